//! The written files are checked in tests/python/test_gazebo_files.py, against Gazebo's own parser.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::WorldSpec;
use crate::math::geometry::Point;
use crate::math::geometry::facing;
use crate::scenario::Scenario;

fn spec(rest: &str) -> Result<WorldSpec, String> {
    let scenario =
        Scenario::parse(&format!("version: 1\nproblem: {{kind: surveillance}}\ngraph: complete\n{rest}"));
    WorldSpec::of(&scenario.unwrap().team)
}

fn at(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

#[test]
fn a_scripted_model_catches_up_with_its_script_despite_gravity_and_late_commands() {
    let spec = spec(
        "target: {circle: {centre: [5, 5], radius: 2, period: 20}}\n\
         robots: [{name: a, start: [0, 0], intruder: [1, 1]}]",
    )
    .unwrap();
    let target = spec.models.iter().find(|model| model.name == "target").unwrap();
    let (mut position, mut in_flight) = (at(0.0, 0.0), vec![Point::zeros(); 3]);
    for step in 0..500 {
        let time = f64::from(step) * 0.04;
        let (sin, cos) = (TAU * time / 20.0).sin_cos();
        assert!(time < 5.0 || (position - at(5.0 + 2.0 * cos, 5.0 + 2.0 * sin)).norm() < 0.03, "at {time} s");
        in_flight.push(spec.velocity_command(target, &position, time));
        position += (in_flight.remove(0) - Point::z() * 0.04) * 0.04;
    }
}

#[test]
fn a_far_team_gets_a_near_world_and_its_poses_in_its_own_frames() {
    let spec = spec(&format!(
        "target: [500010, 5000000]\n\
         robots:\n\
         - name: a\n  start: [499990, 5000000]\n  intruder: [500000, 5000000]\n  \
           odom: {{transform: {{from: a/odom, translation: [499990, 5000000], yaw: {FRAC_PI_2}}}}}"
    ))
    .unwrap();
    let robot = &spec.models[0];
    assert_eq!(robot.start, at(-10.0, 0.0));
    assert_eq!(robot.relay_topic.as_deref(), Some("/a/odom"));

    // Three metres north is straight ahead in a frame that faces north.
    let pose =
        spec.sensor_pose(robot, &spec.team_position(robot, &at(-10.0, 3.0), 0.0).unwrap(), facing(0.0));
    assert_eq!((pose.frame, pose.orientation), ("a/odom", Some(facing(-FRAC_PI_2))));
    assert!((pose.position - at(3.0, 0.0)).norm() < 1e-9);
}

#[test]
fn an_intruder_that_is_not_present_is_unseen_and_under_the_ground() {
    let spec = spec(
        "target: [0, 0]\nintruders: [{at: [3, 4], present: [5, 9]}]\nrobots: [{name: a, start: [1, 1]}]",
    )
    .unwrap();
    let intruder = spec.models.last().unwrap();
    assert!(intruder.start.z < -0.5);
    assert!(spec.velocity_command(intruder, &intruder.start, 6.0).z > 0.0);
    let seen = [4.0, 6.0, 10.0].map(|time| spec.team_position(intruder, &at(3.0, 4.0), time));
    assert_eq!(seen, [None, Some(at(3.0, 4.0)), None]);
}

#[test]
fn robots_that_start_in_one_place_are_set_apart() {
    let spec = spec(
        "target: [0, 0]\n\
         robots: {count: 40, start: {min: [2, 2], max: [2, 2]}, intruder: {centre: {min: [0, 0], max: [9, 9]}}}",
    )
    .unwrap();
    let starts: Vec<_> = spec.models[..40].iter().map(|model| model.start).collect();
    assert_eq!((starts[0], spec.warnings.len()), (at(2.0, 2.0), 39));
    for (index, start) in starts.iter().enumerate() {
        assert!(starts[..index].iter().all(|other| (other - start).norm() > 0.24));
        assert!((start - at(2.0, 2.0)).norm() < 4.0);
    }
}

#[test]
fn a_source_with_no_motion_is_left_to_the_user() {
    let spec = spec("target: {topic: /clicked_point}\nrobots: [{name: a, intruder: [1, 1]}]").unwrap();
    assert_eq!(spec.warnings, ["target has no motion, so you must publish /clicked_point yourself"]);
    assert_eq!(spec.models.len(), 2);
}

#[test]
fn what_a_world_cannot_hold_is_refused_by_name() {
    let robot = |name| format!("{{name: {name}, intruder: [1, 1], odom: {{topic: /odom}}}}");
    for (rest, cause) in [
        ("target: [0, 0, 0]\nrobots: [{name: a, intruder: [1, 1, 1]}]".into(), "3-D"),
        ("target: {tf_frame: ball}\nrobots: [{name: a, intruder: [1, 1]}]".into(), "target: "),
        ("target: [0, 0]\nrobots: [{name: a b, intruder: [1, 1]}]".into(), "`a b`"),
        (format!("target: [0, 0]\nrobots: [{}, {}]", robot("a"), robot("b")), "b shares its odometry"),
    ] {
        let error = spec(&rest).err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}
