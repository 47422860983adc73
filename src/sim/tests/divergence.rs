//! Steps set by hand: a warning beforehand, and a hold rather than nonsense.

use super::*;
use crate::agent::Setting;

/// The team that diverges on a perfect network at a step of 0.4.
fn ring_of_ten(step: f64) -> (Still, Value) {
    let still = Still { uniform: true, ..Still::random(&mut TestRng::new(1), 10, 2, Point::zeros()) };
    let description = with(still.description(), json!({"algorithm": {"step": step}}));
    (still, description)
}

fn assert_holds_nearby(description: &Value, reach: f64) {
    assert!(scenario(description).warnings()[0].contains("diverge"));
    let mut simulation = Simulation::unmeasured(description, 0);
    for _ in 0..3000 {
        assert!(simulation.run_for(1).all().iter().all(|waypoint| waypoint.norm() < reach));
    }
    let last = simulation.all();
    assert!(simulation.run_for(1).all().iter().zip(last).all(|(now, last)| (now - last).norm() < 0.01));
    assert!(Summary::of(&simulation.run).failure.unwrap().contains("diverge"));
}

#[test]
fn a_step_just_inside_the_bound_draws_no_warning_and_converges() {
    let (still, description) = ring_of_ten(0.36);
    assert_eq!(scenario(&description).warnings(), [""; 0]);
    Simulation::unmeasured(&description, 0).settle(&still.optimum(0..10), 1e-6, 5000);
}

#[test]
fn a_step_past_the_bound_draws_a_warning_and_ends_in_a_hold() {
    for step in [0.37, 0.4, 0.6, 1.0, 1.3, 5.0, 1e6] {
        assert_holds_nearby(&ring_of_ten(step).1, 60.0);
    }
}

#[test]
fn bouncing_between_the_walls_of_a_box_counts_as_diverging() {
    assert_holds_nearby(
        &with(ring_of_ten(0.6).1, json!({"constraints": [{"box": {"min": [-4, -4], "max": [4, 4]}}]})),
        6.0,
    );
}

#[test]
fn the_placement_step_diverges_on_a_one_way_ring_where_auto_converges() {
    let mut description =
        with(shipped_tree("config/papers/placement.yaml"), json!({"graph": "directed_ring"}));
    assert_holds_nearby(&description, 60.0);
    description["algorithm"]["step"] = "auto".into();
    assert!(Simulation::measured(&description, 0).run_for(3000).measures().distance < 1e-6);
}

#[test]
fn noise_is_not_taken_for_divergence() {
    // Few intruders are near the target, so some steps past the bound for those that are still converge.
    let fails = |step: f64, noise: f64| {
        let description =
            with(circling(10, 3), json!({"algorithm": {"step": step}, "sensors": {"noise": noise}}));
        assert!(scenario(&description).warnings()[0].contains("may diverge"));
        Summary::of(&Simulation::unmeasured(&description, 0).run_for(20_000).run).failure.is_some()
    };
    assert_eq!([0.37, 0.39, 0.42, 0.5].map(|step| fails(step, 0.05)), [false, false, false, true]);
    assert_eq!([0.42, 0.5].map(|step| fails(step, 0.0)), [false, true]);
}

#[test]
fn tuning_ends_a_hold_and_moves_the_team_to_the_new_optimum() {
    let (mut still, description) = ring_of_ten(0.6);
    let mut simulation = Simulation::unmeasured(&description, 0);
    simulation.run_for(500);
    assert!(simulation.run.members().iter().any(|member| member.agent.hold() == Some(Hold::Diverged)));
    for Member { agent, .. } in &mut simulation.run.fleet.members {
        assert!(agent.tune(&[("centre_weight", Setting::Fixed(-1.0))]).is_err());
        assert!(agent.tune(&[("step", Setting::Fixed(f64::NAN))]).is_err());
        agent
            .tune(&[("step", Setting::Auto)])
            .and(agent.tune(&[("centre_weight", Setting::Fixed(40.0))]))
            .unwrap();
    }
    still.centre_weight = 40.0;
    simulation.settle(&still.optimum(0..10), 1e-6, 3000);
}

#[test]
fn an_automatic_step_that_proves_too_long_shortens_itself() {
    let (still, description) = ring_of_ten(0.1);
    let mut scenario = scenario(&with(description, json!({"algorithm": {}})));
    let crate::method::Method::Tracking(method) =
        &mut std::sync::Arc::make_mut(&mut scenario.team).optimizer.method
    else {
        panic!()
    };
    // As if the trackers magnified nothing, which makes the step nearly twice what is stable.
    method.tracker_gain = 1.0;
    let mut simulation = Simulation::new(&scenario, 0).unwrap();
    let worst = (0..3000).map(|_| simulation.run_for(1).miss(&still.optimum(0..10))).fold(0.0, f64::max);
    assert!(
        worst < 1e3 && simulation.miss(&still.optimum(0..10)) < 1e-6,
        "{worst} {}",
        simulation.miss(&still.optimum(0..10))
    );
}

#[test]
fn an_automatic_step_suits_costs_that_are_flat_in_places() {
    for cost in ["sqrt(1 + (x - 3)^2)", "abs(x - 3)", "(x - 3)^4", "x - 3*ln(x)", "exp(x - 3) - x"] {
        let description =
            json!({"problem": {"kind": "formula", "cost": cost}, "robots": [{"name": "a", "start": [20]}]});
        let mut simulation = Simulation::unmeasured(&description, 0);
        let furthest =
            (0..2000).map(|_| simulation.run_for(1).miss(&[(0, xy(3.0, 0.0))])).fold(0.0, f64::max);
        assert!(
            furthest < 2.0 * 17.0 && (simulation.at(0).x - 3.0).abs() < 1e-2,
            "{cost}: {furthest} {}",
            simulation.at(0).x
        );
    }
}

#[test]
fn a_consensus_step_that_is_too_long_draws_a_warning_and_flings_nobody() {
    let description =
        with(ring_of_ten(0.1).1, json!({"algorithm": {"kind": "pseudoconvex_consensus", "step": 5}}));
    assert!(scenario(&description).warnings()[0].contains("will diverge"));
    let mut simulation = Simulation::unmeasured(&description, 0);
    assert!((0..2000).all(|_| simulation.run_for(1).all().iter().all(|waypoint| waypoint.norm() < 100.0)));
}

#[test]
fn a_robot_holds_where_its_gradient_is_not_defined_whatever_set_it_is_in() {
    let sets = [
        json!([]),
        json!([{"box": {"min": [-5, -5], "max": [5, 5]}}]),
        json!([{"box": {"min": [-5, -5], "max": [5, 5]}}, {"ball": {"centre": [0, 0], "radius": 6}}]),
    ];
    for (constraints, kind) in
        sets.iter().flat_map(|set| ["projected_tracking", "pseudoconvex_consensus"].map(|kind| (set, kind)))
    {
        // The intruder passes the robot at the third tick, and the root is then of a negative number.
        let description = json!({
            "problem": {"kind": "formula", "cost": "sqrt(x - intruder_x) + (y - 1)^2"},
            "algorithm": {"kind": kind, "step": 0.1, "lookahead": false},
            "constraints": constraints,
            "robots": [{"name": "a", "start": [1, 1], "intruder": {"path": [[0.05, 0, 0], [0.1, 3, 0]], "max_speed": 100}}],
        });
        let mut simulation = Simulation::unmeasured(&description, 0);
        let before = simulation.run_for(2).at(0);
        assert_eq!(simulation.run_for(10).at(0), before, "{kind} in {constraints}");
        assert_eq!(simulation.member(0).agent.hold(), Some(Hold::NotFinite), "{kind} in {constraints}");
    }
}

#[test]
fn an_infinite_gradient_does_not_send_a_robot_to_a_wall() {
    let description = json!({
        "problem": {"kind": "formula", "cost": "(x - 1)^2 - sqrt(x)"},
        "algorithm": {"step": 0.1, "lookahead": false},
        "constraints": [{"box": {"min": [0], "max": [100]}}],
        "robots": [{"name": "a", "start": [0]}],
    });
    let mut simulation = Simulation::measured(&description, 0);
    assert_eq!(simulation.run_for(3).at(0), Point::zeros());
    assert_eq!((simulation.member(0).agent.hold(), simulation.regret()), (Some(Hold::NotFinite), None));
}

#[test]
fn a_robot_whose_cost_is_undefined_at_its_own_place_joins_once_it_knows_the_teams() {
    let robots: Vec<_> =
        [-1, 6, 7].iter().map(|x| json!({"name": format!("at_{x}"), "start": [x]})).collect();
    let problem = json!({"kind": "formula", "cost": "(x - 4)^2 + (sqrt(sigma_x) - 2)^2"});
    let mut simulation = Simulation::unmeasured(&json!({"problem": problem, "robots": robots}), 0);
    simulation.settle(&[0, 1, 2].map(|robot| (robot, xy(4.0, 0.0))), 1e-6, 2000);
}

#[test]
fn a_cost_that_bends_down_is_no_reason_to_hold() {
    let description = json!({
        "problem": {"kind": "formula", "cost": "(x - 3)^2 + 5 * exp(-4 * x^2)"},
        "algorithm": {"step": 0.2},
        "robots": [{"name": "a", "start": [0]}],
    });
    Simulation::unmeasured(&description, 0).settle(&[(0, xy(3.0, 0.0))], 1e-6, 1000);
}

#[test]
fn a_step_that_must_overshoot_across_a_slanted_valley_is_not_taken() {
    let description = json!({
        "problem": {"kind": "formula", "cost": "(x + y - 2)^2"},
        "algorithm": {"step": 1.9},
        "robots": [{"name": "a", "start": [0, 0]}],
    });
    let mut simulation = Simulation::unmeasured(&description, 0);
    assert_eq!(simulation.run_for(5).at(0), Point::zeros());
    assert_eq!(simulation.member(0).agent.hold(), Some(Hold::StepTooLarge));
}
