//! How sharply a cost bends, which decides how long a step can be.

use nalgebra::Matrix3;

use super::{Cost, Scene};
use crate::math::geometry::Point;

/// Bounds on the three parts of a robot's Hessian, each in units of its own position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Curvature {
    /// Of f in x alone.
    pub(crate) own: f64,
    /// Of f in x and σ.
    pub(crate) cross: f64,
    /// Of f in σ alone.
    pub(crate) coupling: f64,
    /// Where a cost bends down along an axis: how far `own` may be above its steepest upward bend.
    pub(crate) slack: f64,
}

impl Curvature {
    /// Measures any problem near one point, from differences of its gradients.
    pub(super) fn measure(
        problem: &impl Cost,
        x: &Point,
        s: &Point,
        y: &Point,
        scene: &Scene,
        dimension: usize,
    ) -> Self {
        let slopes = |at: &Point, of: &dyn Fn(&Point) -> Point| {
            let base = of(at);
            let mut jacobian = Matrix3::zeros();
            for axis in 0..dimension {
                let nudge = 1e-5 + 1e-9 * at[axis].abs();
                jacobian.set_column(axis, &((of(&(at + Point::ith(axis, nudge))) - base) / nudge));
            }
            jacobian
        };
        let leverage = norm_bound(&slopes(x, &|x| problem.phi(x, scene)));
        let bend = slopes(x, &|x| problem.total_gradient(x, s, y, scene));
        let own = norm_bound(&bend);
        Self {
            own,
            cross: norm_bound(&slopes(s, &|s| problem.gradients(x, s, scene).0)) * leverage,
            coupling: norm_bound(&slopes(s, &|s| problem.gradients(x, s, scene).1)) * leverage * leverage,
            slack: if bend.diagonal().min() < 0.0 { own - bend.diagonal().max() } else { 0.0 },
        }
    }

    /// The lipschitz that a robot meets when the trackers magnify its movement by `gain`.
    pub(crate) fn lipschitz(&self, gain: f64) -> f64 {
        self.own + 2.0 * self.cross * gain.sqrt() + self.coupling * gain
    }

    /// A lipschitz that the robot meets on any graph.
    pub(crate) fn strong_convexity(&self) -> f64 {
        self.own - self.slack - 2.0 * self.cross + self.coupling
    }
}

/// A bound on the spectral norm that is exact for a diagonal matrix.
fn norm_bound(matrix: &Matrix3<f64>) -> f64 {
    let sizes = matrix.abs();
    (sizes.row_sum().max() * sizes.column_sum().max()).sqrt()
}
