//! Gradients and curvatures, checked against finite differences.

use proptest::prelude::*;

use super::*;
use crate::Scenario;
use crate::math::geometry::Point;
use crate::testing::{TestRng, seeded};

const PROBLEMS: [&str; 6] = [
    "{weighting: uniform, intruder_weight: 3}",
    "{weighting: threat, target_weight: 0.5, max_threat: 4}",
    "{weighting: paper, threat_radius: 2}",
    "{kind: basketball, basket: [3, 1], threat_radius: 3}",
    "{kind: placement, intruder_weight: 2, centre_weight: 3}",
    "{kind: formula, cost: 'sin(x*sigma_y) + (y - intruder_x)^2*sigma_x', phi: ['x*y*t', 'tanh(y - target_x)']}",
];

fn costs(problem: &str) -> Costs {
    let text = format!(
        "{{problem: {problem}, target: [0, 0], robots: [{{name: a, intruder: [1, 1]}}, {{name: b, intruder: [1, 1]}}]}}"
    );
    Scenario::parse(&text).unwrap().team.optimizer.costs.clone()
}

fn numeric_gradient(of: impl Fn(&Point) -> f64, at: &Point) -> Point {
    let delta = |axis| Point::ith(axis, 1e-5);
    Point::from_fn(
        |axis, _| if axis < 2 { (of(&(at + delta(axis))) - of(&(at - delta(axis)))) / 2e-5 } else { 0.0 },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn gradients_are_the_derivatives_of_the_cost_and_of_phi(seed: u64, problem in 0..PROBLEMS.len()) {
        let (costs, rng) = (costs(PROBLEMS[problem]), &mut TestRng::new(seed));
        let [x, sigma, y, intruder, target] = std::array::from_fn(|_| rng.point(2, 5.0));
        let scene = Scene { time: 0.7, robot: 1, intruder, target, points: &[] };
        let (by_x, by_sigma) = costs.gradients(&x, &sigma, &scene);
        prop_assert!((by_x - numeric_gradient(|x| costs.cost(x, &sigma, &scene), &x)).norm() < 1e-6);
        prop_assert!((by_sigma - numeric_gradient(|sigma| costs.cost(&x, sigma, &scene), &sigma)).norm() < 1e-6);
        prop_assert!((costs.phi_gradient(&x, &y, &scene) - numeric_gradient(|x| costs.phi(x, &scene).dot(&y), &x)).norm() < 1e-6);
    }

    #[test]
    fn built_in_curvatures_are_the_measured_ones(seed: u64, problem in 0..PROBLEMS.len() - 1) {
        let (costs, rng) = (costs(PROBLEMS[problem]), &mut TestRng::new(seed));
        let [x, s, y, intruder, target] = std::array::from_fn(|_| rng.point(2, 5.0));
        let scene = Scene { time: 0.0, robot: 0, intruder, target, points: &[] };
        let (stated, measured) = (costs.curvature(&x, &s, &y, &scene), custom::measure_curvature(&costs, &x, &s, &y, &scene, 2));
        let gaps = [stated.own - measured.own, stated.cross - measured.cross, stated.coupling - measured.coupling];
        prop_assert!(gaps.iter().all(|gap| gap.abs() < 1e-5), "{stated:?} {measured:?}");
    }
}
