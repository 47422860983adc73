use super::*;
use crate::messages::mutation::mutants;

/// A `PointStamped` at 2.000000003 s in `map`, laid out by hand from the CDR specification.
fn point_message(little: bool) -> Vec<u8> {
    let word = |value: u32| if little { value.to_le_bytes() } else { value.to_be_bytes() };
    let real = |value: f64| if little { value.to_le_bytes() } else { value.to_be_bytes() };
    let header = [[0, little.into(), 0, 0], word(2), word(3), word(4), *b"map\0"];
    [header.concat(), [1.5, -2.0, 0.25].map(real).concat()].concat()
}

#[test]
fn both_byte_orders_give_the_same_point() {
    for little in [true, false] {
        let position = Point::new(1.5, -2.0, 0.25);
        let expected = Stamped { stamp: 2_000_000_003, frame: "map".into(), position, orientation: None };
        assert_eq!(decode_pose(Kind::PointStamped, &point_message(little)).unwrap(), expected);
    }
}

#[test]
fn a_pose_is_a_point_followed_by_a_quaternion() {
    let expected = [point_message(true), NO_TURN.map(f64::to_le_bytes).concat()].concat();
    assert_eq!(encode_pose(2_000_000_003, &Pose::new("map", Point::new(1.5, -2.0, 0.25))), expected);
}

#[test]
fn what_is_encoded_decodes_whatever_the_padding() {
    for frame in ["", "a", "odom", "robot_1/odom"] {
        let pose = Pose { orientation: Some([0.5; 4]), ..Pose::new(frame, Point::new(1.0, 2.0, 3.0)) };
        let odometry = decode_pose(Kind::Odometry, &encode_odometry(-1, &pose)).unwrap();
        assert_eq!(odometry.pose(false), Pose { stamp: -1, ..pose });

        let transforms = decode_transforms(&encode_transform(7, "base", &pose)).unwrap();
        assert_eq!(
            (transforms[0].child.as_str(), transforms[0].pose.pose(false)),
            ("base", Pose { stamp: 7, ..pose })
        );

        let positions = vec![pose.position, Point::zeros()];
        let detections = decode_detections(&encode_detections(7, frame, &positions)).unwrap();
        assert_eq!(detections, Detections { stamp: 7, frame: frame.into(), positions });
    }
    assert_eq!(decode_bytes(&encode_bytes(b"abc")).unwrap(), b"abc");
}

#[test]
fn a_length_is_not_trusted() {
    let mut message = point_message(true);
    message[12..16].fill(0xff);
    assert!(matches!(decode_pose(Kind::PointStamped, &message), Err(CdrError::Short)));

    let mut message = encode_bytes(b"abc");
    message[12] = 4;
    assert!(matches!(decode_bytes(&message), Err(CdrError::Short)));
}

#[test]
fn type_names_are_known_with_and_without_msg() {
    assert_eq!(Kind::named("nav_msgs/Odometry"), Some(Kind::Odometry));
    assert_eq!(Kind::named("nav_msgs/msg/Odometry"), Some(Kind::Odometry));
    assert_eq!(Kind::named("nav_msgs/msg/Path"), None);
}

#[test]
fn a_mutated_message_never_decodes_to_more_than_it_holds() {
    let pose = Pose::new("odom", Point::new(1.0, 2.0, 3.0));
    let sound = [
        point_message(false),
        encode_odometry(5, &pose),
        encode_detections(5, "map", &[pose.position; 3]),
        encode_transform(5, "base", &pose),
        encode_bytes(b"entry"),
    ];
    let (mut decoded, mut refused) = (0, 0);
    for mutant in sound.iter().flat_map(|message| mutants(message, 4000)) {
        let sizes = Kind::POSES.map(|kind| decode_pose(kind, &mutant).map(|pose| 24 + pose.frame.len()));
        for size in sizes.into_iter().chain([
            decode_detections(&mutant).map(|detections| 56 * detections.positions.len()),
            decode_transforms(&mutant).map(|transforms| 72 * transforms.len()),
            decode_bytes(&mutant).map(|data| 16 + data.len()),
        ]) {
            assert!(size.as_ref().map_or(true, |&size| size <= mutant.len()), "{mutant:?}");
            *(if size.is_ok() { &mut decoded } else { &mut refused }) += 1;
        }
    }
    assert!(decoded > 1000 && refused > 1000);
}
