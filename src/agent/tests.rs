//! One agent, and the poses that real systems send it.

mod clocks;
mod motion;
mod poses;

use std::f64::consts::FRAC_PI_2;

use super::*;
use crate::Scenario;

/// A lone robot that heads half-way from the target, at the origin, to its intruder.
struct Lone {
    agent: Agent,
    now: f64,
}

impl Lone {
    fn new(robot: &str, more: &str) -> Self {
        let text = format!(
            "{{problem: {{centre_weight: 0}}, target: [0, 0], robots: [{{name: a, {robot}}}], {more}}}"
        );
        Self { agent: Scenario::parse(&text).unwrap().agent("a", 1).unwrap(), now: 0.0 }
    }

    fn source(&self, topic: &str) -> SourceId {
        self.agent.topics().find(|(_, name)| name.ends_with(topic)).unwrap().0
    }

    /// Ticks for `seconds`, hearing the target and `poses` each time, and gives the waypoint.
    fn run(&mut self, seconds: f64, poses: &[(&str, Pose)]) -> Option<[f64; 2]> {
        for _ in 0..(seconds * 20.0) as usize {
            for (topic, pose) in poses.iter().chain(&[("/target/pose", at("map", 0.0, 0.0))]) {
                self.agent.handle_pose(self.source(topic), pose, self.now);
            }
            self.agent.tick(self.now);
            self.now += 0.05;
        }
        self.agent
            .waypoint()
            .map(|waypoint| [waypoint.x, waypoint.y].map(|value| (value * 1e6).round() / 1e6))
    }

    fn why(&self) -> String {
        self.agent.why_holding().unwrap_or_default()
    }
}

fn at(frame: &str, x: f64, y: f64) -> Pose<'_> {
    Pose::new(frame, Point::new(x, y, 0.0))
}

const PLAIN: &str = "start: [1, 1], intruder: {topic: thief}";

#[test]
fn a_pose_in_the_wrong_frame_is_refused_by_name() {
    let mut lone = Lone::new(PLAIN, "");
    assert_eq!(lone.run(3.0, &[("thief", at("camera", 4.0, 0.0))]), Some([1.0, 1.0]));
    assert!(["/a/thief", "`camera`", "`map`"].iter().all(|word| lone.why().contains(word)), "{}", lone.why());
    for frame in ["map", "/map", ""] {
        assert_eq!(Lone::new(PLAIN, "").run(3.0, &[("thief", at(frame, 4.0, 0.0))]), Some([2.0, 0.0]));
    }
}

#[test]
fn a_fixed_transform_takes_a_pose_to_the_teams_frame() {
    let robot = format!(
        "start: [1, 1], intruder: {{topic: thief, transform: {{from: camera, translation: [2, 2], yaw: {FRAC_PI_2}}}}}"
    );
    assert_eq!(Lone::new(&robot, "").run(3.0, &[("thief", at("camera", 4.0, 0.0))]), Some([1.0, 3.0]));
    assert_eq!(Lone::new(&robot, "").run(3.0, &[("thief", at("map", 4.0, 0.0))]), Some([2.0, 0.0]));
    assert_eq!(Lone::new(&robot, "").run(3.0, &[("thief", at("lidar", 4.0, 0.0))]), Some([1.0, 1.0]));
}

#[test]
fn an_occluded_body_is_ignored_and_a_nan_quaternion_is_not() {
    let mut lone = Lone::new(PLAIN, "");
    let seen = Pose { orientation: Some([f64::NAN; 4]), ..at("map", 4.0, 0.0) };
    assert_eq!(lone.run(3.0, &[("thief", seen)]), Some([2.0, 0.0]));
    let occluded = Pose { orientation: Some([0.0; 4]), ..at("map", 0.0, 0.0) };
    assert_eq!(lone.run(3.0, &[("thief", at("map", f64::NAN, 0.0)), ("thief", occluded)]), Some([2.0, 0.0]));
    assert!(lone.why().contains("occluded"));
}

#[test]
fn a_latched_pose_stays_fresh_until_its_publisher_goes() {
    let mut lone = Lone::new(PLAIN, "");
    lone.run(0.05, &[("thief", Pose { latched: true, ..at("map", 4.0, 0.0) })]);
    assert_eq!((lone.run(60.0, &[]), lone.why()), (Some([2.0, 0.0]), String::new()));
    lone.agent.handle_publisher_gone(lone.source("thief"), lone.now);
    lone.run(2.0, &[]);
    assert!(lone.why().contains("/a/thief is stale"));
}

#[test]
fn a_robot_starts_from_its_odometry_and_waits_for_it_if_it_has_no_start() {
    let mut lone = Lone::new(PLAIN, "");
    assert_eq!(lone.run(1.0, &[]), None);
    assert_eq!(lone.run(0.05, &[("odom", at("map", 7.0, 7.0))]), Some([7.0, 7.0]));

    let mut lone = Lone::new("intruder: {topic: thief}", "");
    assert_eq!(lone.run(5.0, &[("thief", at("map", 4.0, 0.0))]), None);
    assert!(lone.why().contains("/a/odom"));
    assert_eq!(
        lone.run(3.0, &[("thief", at("map", 4.0, 0.0)), ("odom", at("map", 7.0, 7.0))]),
        Some([2.0, 0.0])
    );
}

#[test]
fn a_robot_that_holds_is_still_kept_inside_a_live_constraint() {
    let mut lone = Lone::new(PLAIN, "constraints: [{box: {min: [-9, -9], max: {topic: /corner}}}]");
    assert_eq!(
        lone.run(3.0, &[("thief", at("map", 4.0, 0.0)), ("corner", at("map", 9.0, 9.0))]),
        Some([2.0, 0.0])
    );
    lone.run(3.0, &[("corner", at("map", 9.0, 9.0))]);
    assert_eq!(lone.run(1.2, &[("corner", at("map", 1.5, 9.0))]), Some([1.5, 0.0]));
}

#[test]
fn a_restarted_robot_takes_the_scenarios_time_from_its_teammates() {
    let text = "{target: [0, 0], robots: [{name: a, start: [0, 0], intruder: [0, 0]}, {name: b, start: [0, 0], intruder: [0, 0]}],
        constraints: [{box: {min: {path: [[0, 0, 0], [100, 10, 0]]}, max: [99, 99]}}], algorithm: {lookahead: false}}";
    let [mut old, mut new] = ["a", "b"]
        .map(|name| Lone { agent: Scenario::parse(text).unwrap().agent(name, 1).unwrap(), now: 0.0 });
    new.agent.follow_team_time();
    old.agent.tick(0.0);
    for _ in 0..2 {
        old.agent.tick(50.0);
        new.agent.handle_message(0, old.agent.message(), 0.0);
    }
    assert_eq!(new.run(0.05, &[("intruder/pose", at("map", 0.0, 0.0))]), Some([5.0, 0.0]));
}

#[test]
fn a_robot_that_waits_for_its_intruder_does_so_inside_its_set() {
    let mut lone = Lone::new(PLAIN, "constraints: [{box: {min: [3, 3], max: [9, 9]}}]");
    assert_eq!(lone.run(3.0, &[]), Some([3.0, 3.0]));
    // Its odometry, found late, still says where it starts.
    assert_eq!(lone.run(0.05, &[("odom", at("map", 7.0, 12.0))]), Some([7.0, 9.0]));
}

#[test]
fn a_robot_that_waits_resists_drift_but_not_being_carried() {
    let mut lone = Lone::new(PLAIN, "");
    lone.run(0.05, &[("odom", at("map", 7.0, 7.0))]);
    assert_eq!(lone.run(1.0, &[("odom", at("map", 7.2, 7.0))]), Some([7.0, 7.0]));
    assert_eq!(lone.run(1.2, &[("odom", at("map", 9.0, 7.0))]), Some([9.0, 7.0]));
}

#[test]
fn team_time_does_not_creep_forward_on_the_rounding_of_a_late_clock() {
    let scenario =
        Scenario::parse("target: [0, 0]\nrobots: [{name: a, intruder: [1, 1]}, {name: b, intruder: [1, 1]}]")
            .unwrap();
    let [mut a, mut b] = ["a", "b"].map(|name| scenario.agent(name, 1).unwrap());
    b.follow_team_time();
    // After 100 days, the time in a message is rounded to whole seconds.
    for now in (0..100).map(|tick| 8.64e6 + f64::from(tick) / 20.0) {
        a.tick(now);
        b.handle_message(0, a.message(), now);
    }
    assert_eq!(b.clock.offset, Some(0.0));
}
