//! Poses that are missing, go bad, or come in other units; and which way goals face.

use super::*;
use crate::math::geodesy::WGS84;
use crate::math::geometry::facing;

const MEASURED: &str = "start: [7, 3], odom: {}, intruder: {topic: thief}";

fn latched(pose: Pose) -> Pose {
    Pose { latched: true, ..pose }
}

#[test]
fn a_robot_with_odometry_gives_no_goal_before_its_pose_though_it_has_a_start() {
    let mut lone = Lone::new(MEASURED, "");
    assert_eq!(lone.run(10.0, &[("thief", at("map", 4.0, 0.0))]), None);
    assert!(lone.why().contains("/a/odom"));
}

#[test]
fn a_wild_first_pose_is_given_up_as_soon_as_it_is_outlasted() {
    let mut lone = Lone::new(MEASURED, "safety: {max_speed: 0.22, leash: 1}");
    lone.run(0.1, &[("thief", at("map", 4.0, 0.0)), ("odom", at("map", 5000.0, 0.0))]);
    let [x, _] = lone.run(0.25, &[("thief", at("map", 4.0, 0.0)), ("odom", at("map", 1.0, 0.0))]).unwrap();
    assert!((1.0..1.1).contains(&x), "{x}");
}

#[test]
fn a_latched_input_goes_stale_while_its_poses_are_refused() {
    let (nan, far) = (at("map", f64::NAN, 0.0), [at("map", 4e3, 0.0), at("map", -4e3, 0.0)]);
    for bad in [[nan; 2], [at("odom", 4.0, 0.0); 2], far] {
        let mut lone = Lone::new(PLAIN, "");
        lone.run(3.0, &[("thief", latched(at("map", 4.0, 0.0)))]);
        assert_eq!(lone.run(600.0, &bad.map(|pose| ("thief", latched(pose)))[..]), Some([2.0, 0.0]));
        assert!(lone.why().contains("/a/thief was refused"), "{}", lone.why());
        lone.run(0.05, &[("thief", latched(at("map", 4.0, 0.0)))]);
        assert_eq!((lone.run(9.0, &[]), lone.why()), (Some([2.0, 0.0]), String::new()));
    }
}

#[test]
fn one_latched_pose_is_a_jump_if_nothing_replaces_it() {
    let mut lone = Lone::new(PLAIN, "");
    lone.run(3.0, &[("thief", latched(at("map", 4.0, 0.0)))]);
    lone.run(0.05, &[("thief", latched(at("map", 400.0, 0.0)))]);
    assert_eq!(lone.run(0.9, &[]), Some([2.0, 0.0]));
    assert_eq!((lone.run(3.0, &[]), lone.why()), (Some([200.0, 0.0]), String::new()));
}

#[test]
fn a_kick_beyond_the_top_speed_costs_one_pose() {
    let mut lone = Lone::new(PLAIN, "");
    lone.run(3.0, &[("thief", at("map", 1.0, 0.0))]);
    for tick in 1..40 {
        lone.run(0.05, &[("thief", at("map", 1.0 + 2.0 * f64::from(tick), 0.0))]);
    }
    assert_eq!(lone.agent.input_status(0.0).map(|input| input.refused).sum::<u64>(), 1);
}

#[test]
fn a_second_publisher_is_not_taken_for_noise() {
    let mut lone = Lone::new(PLAIN, "");
    lone.run(3.0, &[("thief", at("map", 4.0, 0.0))]);
    assert_eq!(
        lone.run(9.0, &[("thief", at("map", 4.0, 0.0)), ("thief", at("map", 4.0, 3.0))]),
        Some([2.0, 0.0])
    );
}

#[test]
fn a_fix_is_placed_by_the_origin() {
    // At 45° north, a degree of longitude is 78,846.8 m and one of latitude 111,131.8 m.
    let fix = Pose::new(WGS84, Point::new(11.0001, 45.0001, f64::NAN));
    let mut lone = Lone::new(PLAIN, "origin: {latitude: 45, longitude: 11}");
    let [x, y] = lone.run(3.0, &[("thief", fix)]).unwrap();
    assert!((x - 7.88468 / 2.0).hypot(y - 11.11318 / 2.0) < 1e-4, "{x}, {y}");
    lone.run(3.0, &[("thief", at(WGS84, f64::NAN, f64::NAN))]);
    assert!(lone.why().contains("no fix"), "{}", lone.why());

    let mut lone = Lone::new(PLAIN, "");
    lone.run(1.0, &[("thief", fix)]);
    assert!(lone.why().contains("`origin`"), "{}", lone.why());
}

#[test]
fn a_goal_faces_what_the_scenario_says() {
    // The robot faces 1 rad, and travels from (0, 1) to (0, 2), with the intruder at (0, 4).
    let odom = Pose { orientation: Some(facing(1.0)), ..at("map", 0.0, 1.0) };
    let headings = [("intruder", FRAC_PI_2), ("target", -FRAC_PI_2), ("travel", FRAC_PI_2), ("keep", 1.0)];
    for (heading, yaw) in headings
        .map(|(word, yaw)| (format!("heading: {word}"), Some(yaw)))
        .into_iter()
        .chain([Default::default()])
    {
        let mut lone = Lone::new(MEASURED, &heading);
        lone.run(3.0, &[("thief", at("map", 0.0, 4.0)), ("odom", odom)]);
        assert_eq!(lone.agent.goal_yaw().map(|yaw| yaw as f32), yaw.map(|yaw| yaw as f32), "{heading}");
    }
}

#[test]
fn a_setpoint_goes_back_through_scale_and_axes_with_its_heading() {
    let robot = "odom: {transform: {scale: 0.001, axes: ned}}, intruder: {topic: thief}";
    let mut lone = Lone::new(robot, "heading: intruder");
    let poses = [("thief", at("map", 0.0, 4.0)), ("odom", at("ned", 1000.0, 500.0))];
    assert_eq!(lone.run(0.05, &poses[1..]), Some([0.5, 1.0]));
    lone.run(3.0, &poses);
    // Two metres north, facing north.
    let setpoint = lone.agent.to_odom_frame(&lone.agent.waypoint().unwrap()).unwrap();
    assert!(
        (setpoint.position - Point::x() * 2000.0).norm() < 1e-3
            && setpoint.orientation.unwrap()[2].abs() < 1e-6
    );
}
