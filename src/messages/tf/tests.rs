use super::Frames;
use crate::math::geometry::Point;
use crate::messages::cdr::{Stamped, Transform};

const STRAIGHT: [f64; 4] = [0.0, 0.0, 0.0, 1.0];
/// A quarter rotation to the left, not normalised.
const LEFT: [f64; 4] = [0.0, 0.0, 1.0, 1.0];

fn link(parent: &str, child: &str, [x, y]: [f64; 2], rotation: [f64; 4]) -> Transform {
    let position = Point::new(x, y, 0.0);
    Transform {
        child: child.into(),
        pose: Stamped { stamp: 0, frame: parent.into(), position, orientation: Some(rotation) },
    }
}

fn robot() -> Frames {
    let mut frames = Frames::default();
    frames.insert(link("earth", "map", [100.0, 0.0], LEFT), Some(0.0));
    frames.insert(link("/map", "odom", [10.0, 0.0], LEFT), Some(1.0));
    frames.insert(link("odom", "base", [2.0, 0.0], LEFT), Some(2.0));
    frames.insert(link("base", "/mast", [1.0, 0.0], STRAIGHT), None);
    frames
}

fn assert_at(frames: &Frames, frame: &str, child: &str, [x, y]: [f64; 2]) {
    let position = frames.lookup(frame, child).unwrap().pose.position;
    assert!((position - Point::new(x, y, 0.0)).norm() < 1e-12, "{child} in {frame} is at {position}");
}

#[test]
fn a_chain_is_followed_down_up_and_across() {
    let mut frames = robot();
    frames.insert(link("earth", "tower", [100.0, 5.0], STRAIGHT), None);
    assert_at(&frames, "map", "mast", [9.0, 2.0]);
    assert_at(&frames, "mast", "map", [9.0, 2.0]);
    assert_at(&frames, "base", "odom", [0.0, 2.0]);
    assert_at(&frames, "map", "tower", [5.0, 0.0]);
    assert!(frames.lookup("map", "elsewhere").is_none());
}

#[test]
fn only_the_nearest_moving_link_makes_a_new_pose() {
    let mut frames = robot();
    let before = frames.lookup("map", "mast").unwrap();
    assert_eq!(before.oldest, Some(1.0));
    frames.insert(link("map", "odom", [10.0, 1.0], LEFT), Some(3.0));
    assert_eq!(frames.lookup("map", "mast").unwrap().update, before.update);
    frames.insert(link("odom", "base", [2.0, 0.0], LEFT), Some(4.0));
    assert_ne!(frames.lookup("map", "mast").unwrap().update, before.update);
    assert_eq!(frames.lookup("base", "mast").unwrap().oldest, None);
}

#[test]
fn what_motion_capture_marks_as_unknown_stays_so() {
    let mut frames = robot();
    frames.insert(link("odom", "base", [2.0, 0.0], [f64::NAN; 4]), Some(3.0));
    assert_at(&frames, "map", "base", [10.0, 2.0]);
    frames.insert(link("odom", "base", [0.0, 0.0], [0.0; 4]), Some(4.0));
    assert_eq!(frames.lookup("map", "mast").unwrap().pose.orientation, Some([0.0; 4]));
}

#[test]
fn a_missing_or_stopped_link_is_named() {
    let frames = robot();
    assert_eq!(frames.gap("world", "mast", 0.0), "no transform joins `world` to `earth`, the root of `mast`");
    assert_eq!(frames.gap("map", "mast", 1.5), "the transform from `map` to `odom` has stopped");
}

#[test]
fn a_loop_leads_nowhere() {
    let mut frames = robot();
    frames.insert(link("mast", "odom", [0.0, 0.0], STRAIGHT), Some(3.0));
    assert!(frames.lookup("map", "base").is_none());
}
