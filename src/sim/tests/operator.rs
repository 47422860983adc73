//! Holds, new settings, retirement and the dead man's switch.

use super::*;
use crate::agent::{Command, Holder, Order, Orders, Setting, Settings, Stamp};

const HELD: Option<Hold> = Some(Hold::Held(Holder::Operator));

fn still(robots: usize) -> Still {
    Still { uniform: true, ..Still::random(&mut TestRng::new(1), robots, 2, Point::zeros()) }
}

fn set(changes: &[(&str, f64)]) -> Order {
    let mut settings = Settings::default();
    changes.iter().for_each(|(key, value)| settings.set(key, *value).unwrap());
    Order::Set(settings)
}

impl Simulation {
    /// A command that names every robot's present incarnation.
    fn command(&self, order: Order, count: u64, author: u32) -> Vec<u8> {
        let mut orders = Orders::default();
        orders.write(order, Stamp { count, author });
        let incarnations = self.run.members().iter().map(|member| member.agent.incarnation()).collect();
        Command { fingerprint: self.run.team.protocol.fingerprint, incarnations, orders }.encode()
    }

    fn agent(&mut self, robot: usize) -> &mut crate::agent::Agent {
        &mut self.run.fleet.members[robot].agent
    }
}

#[test]
fn teammates_guard_on_without_a_held_robot_and_take_it_back_without_a_jump() {
    let still = still(5);
    let faults = json!([{"at": 0.1, "hold": [name(0)]}, {"at": 80, "resume": "all"}]);
    let mut simulation = Simulation::measured(&with(still.description(), json!({"faults": faults})), 0);
    let stopped = simulation.run_for(2).at(0);
    assert!((stopped - still.optimum(0..5)[0].1).norm() > 0.5);
    assert!(simulation.run_for(1590).miss(&still.optimum(1..5)) < 1e-4);
    assert!(simulation.measures().distance < 1e-4);
    assert_eq!((simulation.at(0), simulation.member(0).agent.hold()), (stopped, HELD));

    // From rest at 1 m/s², it covers 0.125 m in half a second, and one tick's worth more.
    assert!((simulation.run_for(18).at(0) - stopped).norm() < 0.14);
    simulation.settle(&still.optimum(0..5), 1e-6, 1000);
}

#[test]
fn a_held_body_stops_where_it_is_and_the_others_keep_clear_of_it() {
    let faults = json!([{"at": 3, "hold": [name(0)]}]);
    let description = with(travellers(&swapping_sides(4), 2), json!({"bodies": {}, "faults": faults}));
    let mut simulation = Simulation::measured(&description, 0);
    let stopped = simulation.run_for(60).member(0).position().unwrap();
    assert!(stopped.x < 3.5);
    assert_eq!(simulation.run_for(600).member(0).position(), Some(stopped));
    assert!(simulation.measures().distance < 1e-6);
    assert!(Summary::of(&simulation.run).min_body_gap.unwrap() >= 0.5);
}

#[test]
fn a_hold_spreads_from_one_robot_through_heavy_loss_and_outlasts_a_restart() {
    let faults = json!([{"at": 4, "restart": name(5)}, {"at": 99, "resume": "all"}]);
    for (seed, kind) in (0..12).zip(["projected_tracking", "quantized_tracking"].into_iter().cycle()) {
        let more = json!({"network": {"loss": 0.5}, "algorithm": {"kind": kind}, "faults": faults});
        let mut simulation = Simulation::unmeasured(&with(circling(10, 1), more), seed);
        let command = simulation.run_for(20).command(Order::Hold(None), 1, 1);
        simulation.agent(0).handle_command(&command).unwrap();
        let stopped = simulation.run_for(40).all();
        assert_eq!(simulation.run_for(100).all(), stopped);
        assert_eq!(simulation.holds(), [HELD; 10]);
    }
}

#[test]
fn a_hold_outlasts_the_restart_of_every_robot_and_a_resume_reaches_one_that_was_off() {
    let faults = json!([
        {"at": 1, "hold": "all"}, {"at": 2, "restart": name(0)}, {"at": 2, "restart": name(1)},
        {"at": 8, "kill": name(0)}, {"at": 9, "resume": "all"}, {"at": 12, "restart": name(0)},
    ]);
    let mut simulation = Simulation::unmeasured(&with(circling(2, 1), json!({"faults": faults})), 0);
    let stopped = simulation.run_for(30).all();
    assert_eq!(simulation.run_for(120).all(), stopped);
    assert_eq!(simulation.holds(), [HELD; 2]);
    assert_eq!(simulation.run_for(110).holds(), [None; 2]);
}

#[test]
fn a_robots_own_hold_comes_back_from_its_teammates_after_a_restart() {
    let faults = json!([{"at": 0, "resume": "all"}, {"at": 2, "restart": name(0)}]);
    let mut simulation = Simulation::unmeasured(&with(circling(3, 1), json!({"faults": faults})), 0);
    simulation.run_for(10).agent(0).hold_itself(true, 500);
    let stopped = simulation.run_for(10).at(0);
    assert_eq!(simulation.run_for(100).at(0), stopped);
    assert_eq!(simulation.holds(), [Some(Hold::Held(Holder::Itself)), None, None]);
}

#[test]
fn two_operators_at_once_leave_one_result_which_a_restarted_robot_catches_up_on() {
    let still = still(6);
    let more = json!({"network": {"loss": 0.3}, "faults": [{"at": 0.5, "kill": name(2)}, {"at": 5, "restart": name(2)}]});
    let mut simulation = Simulation::unmeasured(&with(still.description(), more), 0);
    simulation.run_for(20);
    let first = simulation.command(set(&[("intruder_weight", 0.0), ("max_speed", 0.001)]), 7, 1);
    let second = simulation.command(set(&[("target_weight", 0.0), ("centre_weight", 0.0)]), 7, 2);
    simulation.agent(0).handle_command(&first).unwrap();
    simulation.agent(3).handle_command(&second).unwrap();
    // With only the intruder's weight left, each robot's optimum is its intruder.
    simulation.settle(&still.intruders.iter().copied().enumerate().collect::<Vec<_>>(), 1e-6, 1000);
}

#[test]
fn a_new_speed_limit_and_new_weights_count_in_the_measures() {
    let faults = json!([{"at": 10, "set": {"max_speed": 0.5}}, {"at": 10, "set": {"target_weight": 0, "centre_weight": 0}}]);
    let still = still(3);
    let mut simulation = Simulation::measured(&with(still.description(), json!({"faults": faults})), 0);
    let before = simulation.run_for(200).at(0);
    assert!(((simulation.run_for(20).at(0) - before).norm() - 0.5).abs() < 0.01);
    assert!(simulation.run_for(600).measures().distance < 1e-6);
    assert!((simulation.at(0) - still.intruders[0]).norm() < 1e-6);
}

#[test]
fn a_malformed_invalid_or_replayed_command_changes_nothing() {
    let description = with(
        still(2).description(),
        json!({"faults": [{"at": 1, "restart": name(0)}, {"at": 1, "restart": name(1)}]}),
    );
    let mut simulation = Simulation::unmeasured(&description, 0);
    let hold = simulation.command(Order::Hold(None), 1, 1);
    let damaged = (0..hold.len()).flat_map(|at| {
        let mut flipped = hold.clone();
        flipped[at] ^= 4;
        [flipped, hold[..at].to_vec()]
    });
    let invalid = [
        set(&[("intruder_weight", 0.0), ("target_weight", 0.0)]),
        set(&[("max_speed", f64::NAN)]),
        Order::Hold(Some(2)),
    ];
    let invalid = invalid.map(|order| simulation.command(order, 1, 1));
    for command in damaged.chain(invalid).chain([simulation.command(Order::Hold(None), u64::MAX, 1)]) {
        assert!(simulation.agent(0).handle_command(&command).is_err());
        assert_eq!(simulation.agent(0).orders(), &Orders::default());
    }

    let resume = simulation.command(Order::Resume(None), 2, 1);
    for command in [&hold, &resume, &hold] {
        simulation.agent(0).handle_command(command).unwrap();
    }
    assert_eq!(simulation.run_for(5).holds(), [None; 2]);
    assert!(simulation.run_for(20).agent(0).handle_command(&hold).is_err());
    assert_eq!(simulation.run_for(5).holds(), [None; 2]);
}

#[test]
fn a_robot_can_hold_itself_but_not_undo_the_operators_hold() {
    let faults = json!([{"at": 1, "resume": "all"}, {"at": 2, "restart": name(0)}, {"at": 4, "hold": "all"}]);
    let mut simulation = Simulation::unmeasured(&with(still(2).description(), json!({"faults": faults})), 0);
    // It starts held, with a clock so far behind that the old `resume` seems later.
    simulation.run_for(40).agent(0).hold_itself(true, 0);
    assert_eq!(simulation.run_for(20).holds(), [Some(Hold::Held(Holder::Itself)), None]);
    simulation.agent(0).hold_itself(false, 0);
    assert_eq!(simulation.run_for(5).holds(), [None; 2]);
    simulation.run_for(20).agent(0).hold_itself(false, 0);
    assert_eq!(simulation.run_for(5).holds(), [HELD; 2]);
}

#[test]
fn a_minority_goes_on_once_the_dead_are_retired_and_takes_them_back() {
    let safety = json!({"max_speed": 1, "separation": 0.5, "partition": "majority"});
    let faults = json!([
        {"at": 1, "kill": name(0)}, {"at": 1, "kill": name(1)}, {"at": 8, "retire": [name(0), name(1)]},
        {"at": 25, "restart": name(0)}, {"at": 25, "restart": name(1)},
    ]);
    let description = with(travellers(&swapping_sides(3), 2), json!({"safety": safety, "faults": faults}));
    let mut simulation = Simulation::measured(&description, 0);
    assert_eq!(simulation.apart_until(7.0).holds(), [Some(Hold::Minority)]);
    simulation.apart_until(24.0).assert_arrived();
    simulation.apart_until(50.0).assert_arrived();
    assert_eq!(simulation.agent(2).orders().retired().count(), 0);
}

#[test]
fn robots_hold_while_the_heartbeat_is_missing() {
    let more = json!({"operator": {"timeout": 1}, "faults": [{"at": 2, "heartbeat": false}, {"at": 5, "heartbeat": true}]});
    let mut simulation = Simulation::unmeasured(&with(circling(3, 1), more), 0);
    assert_eq!(simulation.run_for(59).holds(), [None; 3]);
    let stopped = simulation.run_for(3).all();
    assert_eq!(simulation.holds(), [Some(Hold::NoHeartbeat); 3]);
    assert_eq!(simulation.run_for(38).all(), stopped);
    assert_eq!(simulation.run_for(1).holds(), [None; 3]);
}

#[test]
fn a_robot_that_restarts_held_and_releases_itself_stays_in_the_operators_hold() {
    let faults = json!([{"at": 1, "hold": "all"}, {"at": 2, "restart": name(0)}]);
    let mut simulation = Simulation::unmeasured(&with(still(2).description(), json!({"faults": faults})), 0);
    simulation.run_for(40).agent(0).hold_itself(true, 1 << 40);
    simulation.run_for(20).agent(0).hold_itself(false, 1 << 41);
    assert_eq!(simulation.run_for(20).holds(), [HELD; 2]);
}

#[test]
fn noise_or_an_offset_in_its_pose_does_not_walk_a_held_robot_away() {
    let glitch = json!({"at": 4, "glitch": {"topic": "/robot_1/odom", "offset": [0.7, 0], "seconds": 60}});
    for (noise, more) in [(0.3, None), (0.0, Some(glitch))] {
        let faults: Value = [json!({"at": 3, "hold": "all"})].into_iter().chain(more).collect();
        let more =
            json!({"bodies": {"drive": "holonomic"}, "sensors": {"own_noise": noise}, "faults": faults});
        let mut simulation = Simulation::unmeasured(&with(travellers(&swapping_sides(2), 2), more), 0);
        // By then, the offset has been taken for a relocalisation.
        let stopped = simulation.run_for(120).all();
        assert_eq!(simulation.run_for(1000).all(), stopped);
        assert_eq!(simulation.holds(), [HELD; 2]);
    }
}

#[test]
fn a_held_robot_that_is_carried_off_takes_its_waypoint_along() {
    let more = json!({"bodies": {}, "faults": [{"at": 2, "hold": "all"}, {"at": 2, "stick": name(0)}]});
    let mut simulation = Simulation::unmeasured(&with(travellers(&swapping_sides(2), 2), more), 0);
    for _ in 0..200 {
        simulation.run_for(1).run.fleet.members[0].body.as_mut().unwrap().position.y += 0.02;
    }
    assert!((simulation.run_for(20).at(0) - simulation.member(0).position().unwrap()).norm() <= 1.0);
}

#[test]
fn a_long_hold_is_not_taken_for_a_blocked_way() {
    let more = json!({"bodies": {}, "faults": [{"at": 2, "hold": "all"}, {"at": 12, "resume": "all"}]});
    let mut simulation = Simulation::unmeasured(&with(travellers(&swapping_sides(2), 2), more), 0);
    simulation.run_for(241);
    assert!((0..40).all(|_| simulation.run_for(1).holds() == [None; 2]));
}

#[test]
fn a_lower_speed_limit_slows_a_body_whose_waypoint_is_far_ahead() {
    let more =
        json!({"safety": {}, "bodies": {"max_speed": 2}, "faults": [{"at": 1, "set": {"max_speed": 0.1}}]});
    let mut simulation =
        Simulation::unmeasured(&with(travellers(&[(xy(0.0, 0.0), xy(30.0, 0.0))], 2), more), 0);
    let before = simulation.run_for(40).member(0).position().unwrap();
    let driven = (simulation.run_for(200).member(0).position().unwrap() - before).norm();
    assert!((0.5..1.1).contains(&driven), "{driven} m in 10 s");
}

#[test]
fn a_set_replaces_a_robots_own_tuning_even_if_it_repeats_the_last() {
    let still = still(2);
    let mut simulation = Simulation::unmeasured(&still.description(), 0);
    for count in [1, 2] {
        simulation.agent(0).tune(&[("centre_weight", Setting::Fixed(5.0))]).unwrap();
        let command = simulation.command(set(&[("target_weight", 0.0), ("centre_weight", 0.0)]), count, 1);
        simulation.agent(0).handle_command(&command).unwrap();
        assert!((simulation.run_for(400).at(0) - still.intruders[0]).norm() < 1e-6);
    }
}

#[test]
fn weights_with_which_the_method_may_diverge_are_refused() {
    for algorithm in [json!({"step": 0.01}), json!({"kind": "unbalanced_consensus"})] {
        let more = json!({"algorithm": algorithm, "faults": [{"at": 1, "set": {"target_weight": 1000}}]});
        let refusal = Scenario::parse(&with(still(3).description(), more).to_string()).err().unwrap();
        assert!(refusal.to_string().contains("may diverge"), "{refusal}");
    }
}

#[test]
fn a_disc_that_runs_over_a_held_robot_counts_as_a_violation() {
    let disc = json!({"keep_out": {"centre": {"path": [[0, 0, -5], [10, 0, 5]]}, "radius": 1}});
    let more = json!({"constraints": [disc], "faults": [{"at": 0, "hold": "all"}]});
    let mut simulation = Simulation::measured(&with(travellers(&[(xy(0.0, 0.0), xy(0.0, 0.0))], 2), more), 0);
    assert!((Summary::of(&simulation.run_for(200).run).max_violation.unwrap() - 1.0).abs() < 1e-9);
}
