//! Costs that the user wrote as formulas.

use std::cell::RefCell;
use std::sync::Arc;

use super::traits::{Problem, Scene};
use crate::math::formula::Formula;
use crate::math::geometry::Point;

const AXES: [&str; 3] = ["x", "y", "z"];

thread_local! {
    /// The values of the variables, kept so that evaluating does not allocate.
    static VALUES: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

/// One robot's formulas, over [`FormulaProblem::variables`].
pub(crate) struct RobotFormulas {
    pub(crate) cost: Arc<Formula>,
    /// One formula per axis of σ. With none, φ = x.
    pub(crate) phi: Vec<Arc<Formula>>,
    pub(crate) constants: Vec<f64>,
}

/// The formulas of every robot.
pub(crate) struct FormulaProblem {
    pub(crate) robots: Vec<RobotFormulas>,
}

impl FormulaProblem {
    /// The names that a formula can use, in the order of their values.
    pub(crate) fn variables<'a>(
        points: impl Iterator<Item = &'a str>,
        constants: impl Iterator<Item = &'a str>,
    ) -> Vec<String> {
        let vectors = ["sigma", "intruder", "target"].into_iter().chain(points);
        let coordinates = vectors.flat_map(|name| AXES.map(|axis| format!("{name}_{axis}")));
        let scalars = ["t", "i", "n"].into_iter().chain(constants).map(String::from);
        AXES.map(String::from).into_iter().chain(coordinates).chain(scalars).collect()
    }

    fn with_values<T>(
        &self,
        x: &Point,
        sigma: &Point,
        scene: &Scene,
        work: impl FnOnce(&RobotFormulas, &[f64]) -> T,
    ) -> T {
        let own = &self.robots[scene.robot];
        VALUES.with_borrow_mut(|values| {
            values.clear();
            values
                .extend([x, sigma, &scene.intruder, &scene.target].into_iter().chain(scene.points).flatten());
            values.extend([scene.time, (scene.robot + 1) as f64, self.robots.len() as f64]);
            values.extend(&own.constants);
            work(own, values)
        })
    }
}

impl Problem for FormulaProblem {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        self.with_values(x, sigma, scene, |own, values| own.cost.value(values))
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        let gradient = self.with_values(x, sigma, scene, |own, values| own.cost.gradient(values));
        (Point::from_row_slice(&gradient[..3]), Point::from_row_slice(&gradient[3..]))
    }

    fn phi(&self, x: &Point, scene: &Scene) -> Point {
        if self.robots[scene.robot].phi.is_empty() {
            return *x;
        }
        self.with_values(x, &Point::zeros(), scene, |own, values| {
            Point::from_fn(|axis, _| own.phi.get(axis).map_or(0.0, |formula| formula.value(values)))
        })
    }

    fn phi_gradient(&self, x: &Point, y: &Point, scene: &Scene) -> Point {
        if self.robots[scene.robot].phi.is_empty() {
            return *y;
        }
        self.with_values(x, &Point::zeros(), scene, |own, values| {
            own.phi
                .iter()
                .zip(y)
                .map(|(formula, y)| Point::from_row_slice(&formula.gradient(values)[..3]) * *y)
                .sum()
        })
    }
}
