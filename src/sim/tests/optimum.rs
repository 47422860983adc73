//! The central optimum and the regret, held against Clarabel.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use super::*;
use crate::math::set::Shape;
use crate::testing::{seeded, solve_with_clarabel};

fn written(shape: &Shape, dimension: usize) -> Value {
    let list = |point| list(point, dimension);
    match shape {
        Shape::Box { min, max } => json!({"box": {"min": list(min), "max": list(max)}}),
        Shape::Ball { centre, radius } => json!({"ball": {"centre": list(centre), "radius": radius}}),
        Shape::HalfSpace { point, normal } => {
            json!({"half_space": {"point": list(point), "normal": list(normal)}})
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_optimum_is_clarabels_and_the_team_reaches_it(seed: u64, robots in 1..=8_usize, dimension in 1..=3_usize) {
        let rng = &mut TestRng::new(seed);
        let still = Still { centre_weight: rng.between(0.0, 100.0), ..Still::random(rng, robots, dimension, Point::zeros()) };
        let inside = rng.point(dimension, 2.0);
        let common = rng.shape_around(&inside, dimension);
        let shapes: Vec<_> = (0..robots).map(|_| vec![common, rng.shape_around(&inside, dimension)]).collect();
        let mut description = with(still.description(), json!({"constraints": [written(&common, dimension)]}));
        (0..robots).for_each(|robot| description["robots"][robot]["constraints"] = json!([written(&shapes[robot][1], dimension)]));

        // With the target at the origin, the cost is Σ (‖x‖² − p · x) + centre_weight/2 ‖σ‖², plus a constant.
        let coupling = |a: usize, b: usize| still.centre_weight * still.beta(a) * still.beta(b) / (robots * robots) as f64;
        let p = DMatrix::from_fn(3 * robots, 3 * robots, |a, b| 2.0 * f64::from(a == b) + f64::from(a % 3 == b % 3) * coupling(a / 3, b / 3));
        let q = DVector::from_fn(3 * robots, |k, _| -still.intruders[k / 3][k % 3]);
        let cost = |points: &[Point]| {
            let x = DVector::from_iterator(3 * robots, points.iter().flatten().copied());
            (&p * &x / 2.0 + &q).dot(&x)
        };
        let theirs = solve_with_clarabel(&p, &q, &shapes).unwrap();

        let mut simulation = Simulation::measured(&description, 0);
        let ours: Vec<_> = simulation.run.evaluator.as_ref().unwrap().optimum.places().map(|(_, best)| *best).collect();
        // An interior-point solver is accurate in the cost, and only to the root of that in the points.
        prop_assert!((cost(&ours) - cost(&theirs)).abs() < 1e-7, "{} {}", cost(&ours), cost(&theirs));
        prop_assert!((simulation.regret().unwrap() - (cost(&still.starts) - cost(&theirs))).abs() < 1e-5);
        Simulation::unmeasured(&description, 0).settle(&ours.into_iter().enumerate().collect::<Vec<_>>(), 1e-6, 10_000);
        prop_assert!(simulation.run_for(1).measures().violation < 1e-9);
    }
}

#[test]
fn violation_is_the_distance_outside_the_set() {
    let robots = json!([{"name": "a", "start": [7, 8], "intruder": [0, 0]}]);
    let description =
        json!({"target": [0, 0], "robots": robots, "constraints": [{"box": {"min": [0, 0], "max": [4, 4]}}]});
    assert_eq!(Simulation::measured(&description, 0).measures().violation, 5.0);
}

#[test]
fn the_optimum_is_found_on_the_edge_of_where_the_cost_is_defined() {
    let description = json!({
        "problem": {"kind": "formula", "cost": "(x + 1)^2 + x^2.5 + (y - target_y)^2 / 50"},
        "target": {"path": [[0, 0, 0], [10, 0, 20]]},
        "constraints": [{"box": {"min": [0, 0], "max": [100, 100]}}],
        "safety": {"max_speed": 0.1},
        "robots": [{"name": "a", "start": [5, 5]}],
    });
    let mut simulation = Simulation::measured(&description, 0);
    for step in 1..=200 {
        let distance = simulation.run_for(1).measures().distance;
        assert!((distance - simulation.miss(&[(0, xy(0.0, 0.1 * f64::from(step)))])).abs() < 1e-6, "{step}");
    }
}

#[test]
fn a_violation_counts_even_where_the_optimum_is_not_found() {
    let description = json!({
        "problem": {"kind": "formula", "cost": "sqrt(x)"},
        "algorithm": {"keep_feasible": false},
        "constraints": [{"box": {"min": [-2], "max": [-1]}}],
        "robots": [{"name": "a", "start": [-5]}],
    });
    let summary = Summary::of(&Simulation::measured(&description, 0).run_for(3).run);
    assert_eq!((summary.mean_regret, summary.max_violation), (None, Some(3.0)));
}
