//! `bridge.yaml`, in the keys that `ros_gz_bridge` reads on both Humble and Jazzy.

use serde::Serialize;

use super::release::Release;
use super::spec::WorldSpec;
use crate::scenario::yaml::{self, YamlError};

#[derive(Serialize)]
struct Entry<'a> {
    ros_topic_name: &'a str,
    gz_topic_name: String,
    ros_type_name: String,
    gz_type_name: String,
    direction: &'static str,
}

/// The clock and every model's odometry go to ROS, and velocities come back.
pub(crate) fn bridge(spec: &WorldSpec, release: Release) -> Result<String, YamlError> {
    // Both sides happen to give these three messages the same names.
    let entry = |ros_topic_name, gz_topic_name, package, message, direction| Entry {
        ros_topic_name,
        gz_topic_name,
        ros_type_name: format!("{package}/msg/{message}"),
        gz_type_name: release.message(message),
        direction,
    };
    let mut entries = vec![entry("/clock", "/clock".into(), "rosgraph_msgs", "Clock", "GZ_TO_ROS")];
    for model in &spec.models {
        entries.push(entry(
            &model.odom_topic,
            model.gazebo_odom_topic(),
            "nav_msgs",
            "Odometry",
            "GZ_TO_ROS",
        ));
        if let Some(commands) = &model.cmd_topic {
            entries.push(entry(commands, model.gazebo_cmd_topic(), "geometry_msgs", "Twist", "ROS_TO_GZ"));
        }
    }
    Ok(format!("# Written by `cordon gazebo`, for ros_gz_bridge.\n{}", yaml::to_string(&entries)?))
}
