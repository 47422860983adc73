//! The curvature of a cost, which bounds the step size.

/// Bounds on the three parts of a robot's Hessian, each in units of its own position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Curvature {
    /// Of f in x alone.
    pub(crate) own: f64,
    /// Of f in x and σ.
    pub(crate) cross: f64,
    /// Of f in σ alone.
    pub(crate) coupling: f64,
    /// If the cost is concave along an axis: how far `own` exceeds the largest diagonal entry of the Hessian.
    pub(crate) slack: f64,
}

impl Curvature {
    /// The Lipschitz constant of a robot's gradient, when the trackers amplify its movement by `gain`.
    pub(crate) fn lipschitz(&self, gain: f64) -> f64 {
        self.own + 2.0 * self.cross * gain.sqrt() + self.coupling * gain
    }

    /// A lower bound on that constant, on any graph.
    pub(crate) fn strong_convexity(&self) -> f64 {
        self.own - self.slack - 2.0 * self.cross + self.coupling
    }
}
