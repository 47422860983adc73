//! Message definitions in the `ros2msg` encoding, with which a viewer needs no ROS to decode a recording.

use crate::messages::cdr::Kind;

/// Each type's fields.
const TYPES: &[(&str, &[&str])] = &[
    ("builtin_interfaces/Time", &["int32 sec", "uint32 nanosec"]),
    ("geometry_msgs/Point", XYZ),
    ("geometry_msgs/PointStamped", &[HEADER, "geometry_msgs/Point point"]),
    ("geometry_msgs/Pose", &["geometry_msgs/Point position", "geometry_msgs/Quaternion orientation"]),
    ("geometry_msgs/PoseArray", &[HEADER, "geometry_msgs/Pose[] poses"]),
    ("geometry_msgs/PoseStamped", &[HEADER, "geometry_msgs/Pose pose"]),
    ("geometry_msgs/PoseWithCovariance", &["geometry_msgs/Pose pose", "float64[36] covariance"]),
    ("geometry_msgs/PoseWithCovarianceStamped", &[HEADER, "geometry_msgs/PoseWithCovariance pose"]),
    ("geometry_msgs/Quaternion", &["float64 x 0", "float64 y 0", "float64 z 0", "float64 w 1"]),
    ("geometry_msgs/Transform", &["geometry_msgs/Vector3 translation", "geometry_msgs/Quaternion rotation"]),
    ("geometry_msgs/TransformStamped", &[HEADER, CHILD, "geometry_msgs/Transform transform"]),
    ("geometry_msgs/Twist", &["geometry_msgs/Vector3 linear", "geometry_msgs/Vector3 angular"]),
    ("geometry_msgs/TwistWithCovariance", &["geometry_msgs/Twist twist", "float64[36] covariance"]),
    ("geometry_msgs/Vector3", XYZ),
    (
        "nav_msgs/Odometry",
        &[HEADER, CHILD, "geometry_msgs/PoseWithCovariance pose", "geometry_msgs/TwistWithCovariance twist"],
    ),
    (
        "sensor_msgs/NavSatFix",
        &[
            HEADER,
            "sensor_msgs/NavSatStatus status",
            "float64 latitude",
            "float64 longitude",
            "float64 altitude",
            "float64[9] position_covariance",
            "uint8 position_covariance_type",
        ],
    ),
    ("sensor_msgs/NavSatStatus", &["int8 status", "uint16 service"]),
    ("std_msgs/Header", &["builtin_interfaces/Time stamp", "string frame_id"]),
    ("std_msgs/MultiArrayDimension", &["string label", "uint32 size", "uint32 stride"]),
    ("std_msgs/MultiArrayLayout", &["std_msgs/MultiArrayDimension[] dim", "uint32 data_offset"]),
    ("std_msgs/UInt8MultiArray", &["std_msgs/MultiArrayLayout layout", "uint8[] data"]),
    ("tf2_msgs/TFMessage", &["geometry_msgs/TransformStamped[] transforms"]),
];
const HEADER: &str = "std_msgs/Header header";
const CHILD: &str = "string child_frame_id";
const XYZ: &[&str] = &["float64 x", "float64 y", "float64 z"];

/// The fields of a type, whose name has no `/msg`.
pub(super) fn fields(name: &str) -> Option<&'static [&'static str]> {
    TYPES.iter().find(|known| known.0 == name).map(|known| known.1)
}

/// A type's fields, followed by those of every type that it uses.
pub(super) fn definition(kind: Kind) -> String {
    let mut types = Vec::new();
    gather(&kind.name().replace("/msg/", "/"), &mut types);
    let sections = types.iter().enumerate().map(|(index, (name, fields))| {
        let heading = if index == 0 { String::new() } else { format!("{}\nMSG: {name}\n", "=".repeat(80)) };
        heading + &fields.join("\n") + "\n"
    });
    sections.collect()
}

fn gather(name: &str, types: &mut Vec<(&str, &[&str])>) {
    if let Some(found) = TYPES.iter().find(|known| known.0 == name && !types.contains(known)) {
        types.push(*found);
        for field in found.1 {
            gather(field.split(['[', ' ']).next().unwrap_or_default(), types);
        }
    }
}
