//! Speed, keep-out discs and separation, checked at every tick.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn keep_out(discs: &[(Point, f64)], dimension: usize) -> Value {
    discs
        .iter()
        .map(|(centre, radius)| json!({"keep_out": {"centre": list(centre, dimension), "radius": radius}}))
        .collect()
}

impl Simulation {
    /// One step, after which a speed of 1, a separation of 0.5 and the discs must all have been respected.
    fn safe_step(&mut self, discs: &[(Point, f64)]) {
        let before = self.all();
        let after = self.run_for(1).all();
        let positions: Vec<_> = self.run.members().iter().map(|member| member.position().unwrap()).collect();
        for (robot, position) in positions.iter().enumerate() {
            let context = || format!("robot {robot} at step {}", self.run.step);
            assert!((after[robot] - before[robot]).norm() <= 0.05 + 1e-9, "too fast: {}", context());
            assert!(
                discs.iter().all(|(centre, radius)| (position - centre).norm() >= *radius),
                "in a disc: {}",
                context()
            );
            assert!(
                positions[..robot].iter().all(|other| (position - other).norm() >= 0.5),
                "too near: {}",
                context()
            );
        }
    }

    /// Runs safely until every running robot is at its goal, and gives the seconds that took.
    fn arrive(&mut self, journeys: &[(Point, Point)], discs: &[(Point, f64)], limit: f64) -> f64 {
        let away = |(member, (_, goal)): (&Member, &(Point, Point))| {
            member.running && (member.position().unwrap() - goal).norm() > 0.03
        };
        while self.run.members().iter().zip(journeys).any(away) {
            assert!(self.run.time() < limit, "deadlock: {:?} for {journeys:?} round {discs:?}", self.all());
            self.safe_step(discs);
        }
        self.run.time()
    }
}

#[test]
fn eight_robots_swap_sides_round_a_disc() {
    let (journeys, discs) = (swapping_sides(8), [(Point::zeros(), 1.0)]);
    for bodies in [json!(null), json!({"drive": "holonomic"}), json!({"drive": "differential"})] {
        let description =
            with(travellers(&journeys, 2), json!({"constraints": keep_out(&discs, 2), "bodies": bodies}));
        let slowest = (0..20)
            .map(|seed| Simulation::unmeasured(&description, seed).arrive(&journeys, &discs, 90.0))
            .fold(0.0, f64::max);
        println!("bodies {bodies}: all arrived within {slowest} s");
    }
}

#[test]
fn robots_that_meet_head_on_pass_each_other() {
    for (robots, loss) in [(2, 0.0), (4, 0.0), (8, 0.0), (16, 0.0), (16, 0.5)] {
        let journeys = swapping_sides(robots);
        Simulation::unmeasured(&with(travellers(&journeys, 2), json!({"network": {"loss": loss}})), 0)
            .arrive(&journeys, &[], 90.0);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_random_crowd_keeps_every_limit_and_arrives(seed: u64, robots in 2..=14_usize, dimension in 2..=3_usize, bodies in 0..3_usize) {
        let rng = &mut TestRng::new(seed);
        let discs: Vec<_> = (0..rng.below(4)).map(|_| (rng.point(dimension, 2.5), rng.between(0.3, 1.2))).collect();
        let mut scatter = || {
            let mut places: Vec<Point> = Vec::new();
            while places.len() < robots {
                let place = rng.point(dimension, 4.5);
                if places.iter().all(|other| (place - other).norm() > 0.7) && discs.iter().all(|(centre, radius)| (place - centre).norm() > radius + 0.05) {
                    places.push(place);
                }
            }
            places
        };
        let journeys: Vec<_> = scatter().into_iter().zip(scatter()).collect();
        let mut constraints = keep_out(&discs, dimension);
        constraints.as_array_mut().unwrap().push(json!({"box": {"min": vec![-5; dimension], "max": vec![5; dimension]}}));
        let more = json!({"constraints": constraints, "bodies": ([json!(null), json!({"drive": "holonomic"}), json!({})][bodies])});
        Simulation::unmeasured(&with(travellers(&journeys, dimension), more), seed).arrive(&journeys, &discs, 180.0);
    }
}

#[test]
fn robots_go_round_one_that_died_and_keep_clear_of_one_that_restarts() {
    let journeys = swapping_sides(6);
    let faults = json!([{"at": 3, "kill": name(0)}, {"at": 3.5, "kill": name(2)}, {"at": 7, "restart": name(2)}, {"at": 7, "restart": name(4)}]);
    for seed in 0..20 {
        Simulation::unmeasured(&with(travellers(&journeys, 2), json!({"faults": faults})), seed).arrive(
            &journeys,
            &[],
            90.0,
        );
    }
}

#[test]
fn two_robots_whose_link_is_cut_are_kept_apart_by_hearsay() {
    let journeys = swapping_sides(4);
    let faults = json!([{"at": 0, "cut": [name(0), name(2)]}]);
    Simulation::unmeasured(&with(travellers(&journeys, 2), json!({"faults": faults})), 0).arrive(
        &journeys,
        &[],
        90.0,
    );
}

#[test]
fn robots_that_want_the_same_point_settle_round_it() {
    let journeys: Vec<_> = swapping_sides(8).into_iter().map(|(start, _)| (start, Point::zeros())).collect();
    let mut simulation = Simulation::unmeasured(&travellers(&journeys, 2), 0);
    (0..1200).for_each(|_| simulation.safe_step(&[]));
    let settled: Vec<_> = simulation.all().into_iter().enumerate().collect();
    assert!(settled.iter().all(|(_, place)| place.norm() < 1.3), "{settled:?}");
    assert!(simulation.run_for(200).miss(&settled) < 0.1);
}

#[test]
fn a_robot_finds_its_way_out_of_a_pocket_and_from_between_disc_and_wall() {
    let journeys = [(xy(-4.0, 0.0), xy(4.0, 0.0))];
    let pocket = [(xy(0.0, 0.0), 1.0), (xy(-1.0, 1.3), 1.0), (xy(-1.0, -1.3), 1.0)];
    let mut constraints = keep_out(&pocket, 2);
    Simulation::unmeasured(&with(travellers(&journeys, 2), json!({"constraints": constraints})), 0)
        .arrive(&journeys, &pocket, 60.0);
    constraints.as_array_mut().unwrap().push(json!({"half_space": {"point": [0, -2], "normal": [0, 1]}}));
    Simulation::unmeasured(&with(travellers(&journeys, 2), json!({"constraints": constraints})), 0)
        .arrive(&journeys, &pocket, 120.0);
}

#[test]
fn a_robot_gets_out_of_the_way_of_a_moving_disc_and_comes_back() {
    for (topic, safety) in [
        (json!(null), json!({"max_speed": 1, "separation": 0.5})),
        (json!("/cart"), json!({"max_speed": 1})),
        (json!(null), json!({})),
    ] {
        let constraints = json!([{"keep_out": {"centre": {"path": [[0, -5, 0], [20, 5, 0]], "topic": topic}, "radius": 1}}]);
        let description = with(
            travellers(&[(Point::zeros(), Point::zeros())], 2),
            json!({"constraints": constraints, "safety": safety}),
        );
        let mut simulation = Simulation::unmeasured(&description, 0);
        for step in 1..=400 {
            assert!(
                (simulation.run_for(1).at(0) - xy(f64::from(step) / 40.0 - 5.0, 0.0)).norm() >= 1.0,
                "step {step}, {safety}"
            );
        }
        assert!(simulation.at(0).norm() < 1e-6, "{safety}");
    }
}

#[test]
fn with_no_speed_limit_a_waypoint_still_goes_round_a_disc() {
    let description = with(
        travellers(&swapping_sides(1), 2),
        json!({"safety": {}, "constraints": keep_out(&[(Point::zeros(), 2.0)], 2)}),
    );
    let mut simulation = Simulation::unmeasured(&description, 0);
    for _ in 0..200 {
        let (from, to) = (simulation.at(0), simulation.run_for(1).at(0));
        assert!((0..=100).all(|part| from.lerp(&to, f64::from(part) / 100.0).norm() >= 2.0));
    }
    assert!(simulation.miss(&[(0, xy(-4.0, 0.0))]) < 1e-6);
}

#[test]
fn separation_holds_with_no_speed_limit() {
    let journeys = swapping_sides(8);
    let mut simulation =
        Simulation::measured(&with(travellers(&journeys, 2), json!({"safety": {"separation": 0.5}})), 0);
    assert!(simulation.run_for(1200).measures().distance < 1e-6);
    assert!(Summary::of(&simulation.run).min_separation.unwrap() >= 0.5);
}

#[test]
fn losing_a_neighbour_does_not_break_the_speed_limit() {
    let still = Still { centre_weight: 100.0, ..Still::random(&mut TestRng::new(1), 3, 2, Point::zeros()) };
    let more = json!({"safety": {"max_speed": 0.1}, "faults": [{"at": 100, "kill": name(0)}]});
    let mut simulation = Simulation::unmeasured(&with(still.description(), more), 0);
    for _ in 0..4000 {
        let before: Vec<_> = simulation.all().into_iter().enumerate().collect();
        assert!(simulation.run_for(1).miss(&before) <= 0.005 + 1e-12);
    }
    assert!(simulation.miss(&still.optimum(1..3)) < 1e-6);
}

#[test]
fn a_waypoint_does_not_run_away_from_a_robot_that_is_stuck() {
    let journeys = [(xy(0.0, 0.0), xy(20.0, 0.0))];
    let more = json!({"bodies": {}, "faults": [{"at": 2, "stick": name(0)}, {"at": 30, "free": name(0)}]});
    let mut simulation = Simulation::unmeasured(&with(travellers(&journeys, 2), more), 0);
    let lead = simulation.run_for(80).at(0) - simulation.member(0).position().unwrap();
    assert!((lead.norm() - 1.0).abs() < 1e-9, "{lead:?}");
    assert!(simulation.run_for(510).member(0).agent.why_holding().unwrap().contains("free to move"));
    // It cannot tell that it is free before its next try, at 43 s.
    simulation.arrive(&journeys, &[], 73.0);
}

#[test]
fn the_showcase_breaks_no_limit() {
    for seed in 0..5 {
        let summary =
            Summary::of(&Simulation::new(&shipped("config/field.yaml"), seed).unwrap().run_for(1600).run);
        assert!(summary.min_separation.unwrap() >= 0.6 && summary.max_violation.unwrap() < 1e-9, "{summary}");
    }
}

#[test]
fn bodies_with_no_speed_limit_go_round_a_disc_and_each_other() {
    let (journeys, discs) = (swapping_sides(4), [(Point::zeros(), 1.0)]);
    for safety in [json!({}), json!({"separation": 0.5}), json!({"separation": 0.5, "max_speed": 3})] {
        let more = json!({"safety": safety, "bodies": {}, "constraints": keep_out(&discs, 2)});
        let mut simulation = Simulation::measured(&with(travellers(&journeys, 2), more), 0);
        assert!(
            (0..1200).all(|_| simulation
                .run_for(1)
                .all()
                .iter()
                .all(|waypoint| (1.0..6.0).contains(&waypoint.norm()))),
            "{safety}"
        );
        assert!(simulation.measures().distance < 1e-6, "{safety}");
    }
}

#[test]
fn robots_that_a_constraint_pushes_together_keep_apart_from_the_first_tick() {
    let journeys = [(xy(-0.251, 0.0), xy(0.0, 0.0)), (xy(0.251, 0.0), xy(0.0, 0.0))];
    let corridor = json!({"constraints": [{"box": {"min": [-0.05, -5], "max": [0.05, 5]}}]});
    let mut simulation = Simulation::unmeasured(&with(travellers(&journeys, 2), corridor), 0);
    (0..100).for_each(|_| simulation.safe_step(&[]));
}

#[test]
fn a_waypoint_on_its_way_into_the_set_does_not_snap_back_to_a_slow_body() {
    let journeys = [(xy(15.0, 3.0), xy(3.0, 5.0)), (xy(9.0, 9.0), xy(8.0, 8.0))];
    let more = json!({
        "constraints": [{"box": {"min": [0, 0], "max": [10, 10]}}],
        "bodies": {"drive": "differential"},
        "faults": [{"at": 0, "kill": "robot_2"}],
    });
    let mut simulation = Simulation::unmeasured(&with(travellers(&journeys, 2), more), 0);
    (0..100).for_each(|_| simulation.safe_step(&[]));
    assert!(simulation.at(0).x < 14.0);
}
