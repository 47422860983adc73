//! Poses that cannot be right, and fast or noisy ones that are.

use super::*;

/// Two robots whose posts are half-way to their intruders: at (2, 0) and (-2, 0), times `scale`.
fn pair(scale: f64) -> Value {
    let robot = |name, side: f64| json!({"name": name, "start": [side * scale, 0], "intruder": [4.0 * side * scale, 0]});
    json!({"problem": {"centre_weight": 0}, "target": [0, 0], "robots": [robot("a", 1.0), robot("b", -1.0)]})
}

fn glitch(topic: &str, offset: f64, seconds: f64) -> Value {
    json!({"faults": [{"at": 15, "glitch": {"topic": topic, "offset": [offset, 0], "seconds": seconds}}]})
}

fn refused(simulation: &Simulation) -> u64 {
    let inputs = simulation.run.members().iter().flat_map(|member| member.agent.input_status(0.0));
    inputs.map(|input| input.refused).sum()
}

/// The furthest that a waypoint moves from just before the glitch until 5 s after it, and the poses refused.
fn upset(description: &Value) -> (f64, u64) {
    let mut simulation = Simulation::unmeasured(description, 0);
    let before: Vec<_> = simulation.run_for(299).all().into_iter().enumerate().collect();
    ((0..100).map(|_| simulation.run_for(1).miss(&before)).fold(0.0, f64::max), refused(&simulation))
}

#[test]
fn a_glitch_on_any_input_moves_no_waypoint_from_a_table_top_to_a_pitch() {
    for (scale, offset) in [(0.1, 0.3), (1.0, 2.0), (1.0, 4000.0), (12.0, 5.0)] {
        let corner = json!({"at": [3.0 * scale, scale], "topic": "/corner"});
        let more =
            json!({"bodies": {"max_speed": 5}, "constraints": [{"box": {"min": [-99, -9], "max": corner}}]});
        for (topic, readers) in [("/a/intruder/pose", 1), ("/target/pose", 2), ("/a/odom", 1), ("/corner", 2)]
        {
            for (seconds, samples) in [(0.05, 1), (0.9, 18)] {
                let (moved, refused) =
                    upset(&with(with(pair(scale), more.clone()), glitch(topic, -offset, seconds)));
                assert!(moved < 1e-6, "{topic} at scale {scale} for {seconds} s: {moved} m");
                assert_eq!(refused, samples * readers, "{topic} at scale {scale} for {seconds} s");
            }
        }
    }
}

fn detected(intruders: Value) -> Value {
    let robots = json!([{"name": "a", "start": [1, 0]}, {"name": "b", "start": [-1, 0]}]);
    with(pair(1.0), json!({"robots": robots, "intruders": intruders, "detections": {}}))
}

#[test]
fn a_wild_detection_is_not_marked_even_by_a_spare_robot() {
    for seconds in [0.05, 0.9] {
        let (moved, refused) = upset(&with(detected(json!([[4, 0]])), glitch("/detections", 100.0, seconds)));
        assert!(moved < 1e-6 && refused > 0, "{moved} m, and {refused} refused");
    }
}

#[test]
fn a_new_intruder_is_marked_once_it_persists() {
    let mut simulation =
        Simulation::unmeasured(&detected(json!([[4, 0], {"at": [-4, 0], "present": [5, 99]}])), 0);
    assert_eq!(simulation.run_for(119).member(1).agent.mark(), None);
    simulation.settle(&[(0, xy(2.0, 0.0)), (1, xy(-2.0, 0.0))], 1e-6, 300);
}

#[test]
fn a_jump_that_persists_is_followed_without_overshoot_or_a_hold() {
    let mut simulation = Simulation::unmeasured(&with(pair(1.0), glitch("/a/intruder/pose", 16.0, 99.0)), 0);
    simulation.run_for(300);
    for _ in 0..40 {
        assert!(simulation.run_for(1).at(0).x < 10.0 + 1e-6 && simulation.member(0).agent.hold().is_none());
    }
    assert!(simulation.miss(&[(0, xy(10.0, 0.0))]) < 1e-3);
}

#[test]
fn a_robot_that_is_relocalised_holds_and_then_starts_from_its_new_pose() {
    let more = json!({"bodies": {}, "safety": {"max_speed": 0.22, "leash": 1}});
    let mut simulation =
        Simulation::unmeasured(&with(with(pair(1.0), more), glitch("/a/odom", 50.0, 1.1)), 0);
    assert!(simulation.run_for(315).member(0).agent.why_holding().unwrap().contains("/a/odom was refused"));
    assert!((simulation.run_for(7).at(0) - xy(52.0, 0.0)).norm() < 0.1, "{}", simulation.at(0));
}

#[test]
fn max_speed_overrides_the_default_both_ways() {
    for (max_speed, offset, expected) in [(1000, 30.0, 0), (1, 0.2, 1)] {
        let mut description = with(pair(1.0), glitch("/a/intruder/pose", offset, 0.05));
        assert_eq!(upset(&description).1, 1 - expected);
        description["robots"][0]["intruder"] = json!({"at": [4, 0], "max_speed": max_speed});
        assert_eq!(upset(&description).1, expected);
    }
}

#[test]
fn a_sprinter_and_a_kicked_ball_pass_at_any_rate_and_noise() {
    let sprinter = json!({"path": [[5, 4, 0], [8, 40, 0], [11, 4, 0]]});
    let ball = json!({"path": [[12, -20, 0], [13, -20, 35]]});
    for (rate, noise) in [(1, 0.0), (5, 0.1), (20, 0.0), (20, 0.3)] {
        let mut own = pair(5.0);
        (own["robots"][0]["intruder"], own["target"]) = (sprinter.clone(), ball.clone());
        for description in [own, detected(json!([sprinter, ball]))] {
            let sensors = json!({"sensors": {"rate": rate, "noise": noise}});
            let mut simulation = Simulation::unmeasured(&with(description.clone(), sensors), 1);
            assert_eq!(refused(simulation.run_for(1200)), 0, "{rate} Hz and {noise} m in {description}");
        }
    }
}

#[test]
fn noise_of_metres_is_learnt_within_a_second() {
    let mut simulation = Simulation::unmeasured(&with(pair(1.0), json!({"sensors": {"noise": 2}})), 0);
    let at_first = refused(simulation.run_for(20));
    assert_eq!(refused(simulation.run_for(2000)), at_first);
}

#[test]
fn a_robot_without_a_body_is_believed_to_be_at_its_waypoint() {
    let mut description = pair(10.0);
    description["robots"][0]["odom"] = json!({});
    let mut simulation = Simulation::unmeasured(&description, 0);
    assert_eq!(refused(simulation.run_for(100)), 0);
    assert!(simulation.miss(&[(0, xy(20.0, 0.0))]) < 1e-6);
}

#[test]
fn a_glitch_needs_a_topic_that_is_read() {
    let error =
        Scenario::parse(&with(pair(1.0), glitch("/nobody", 1.0, 1.0)).to_string()).err().unwrap().to_string();
    assert!(error.contains("no robot reads /nobody") && error.contains("/a/odom"), "{error}");
}
