//! The Gazebo releases that a world can be written for.

/// The releases differ in the names of their plugins and messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Release {
    /// Gazebo 8, which goes with ROS 2 Jazzy
    #[default]
    Harmonic,
    /// Gazebo 6, which goes with ROS 2 Humble
    Fortress,
}

impl Release {
    /// The attributes of the `<plugin>` that loads a system.
    pub(super) fn plugin(self, file: &str, class: &str) -> String {
        let (files, classes) = match self {
            Self::Harmonic => ("gz-sim", "gz::sim"),
            Self::Fortress => ("ignition-gazebo", "ignition::gazebo"),
        };
        format!(r#"filename="{files}-{file}-system" name="{classes}::systems::{class}""#)
    }

    pub(super) fn message(self, name: &str) -> String {
        match self {
            Self::Harmonic => format!("gz.msgs.{name}"),
            Self::Fortress => format!("ignition.msgs.{name}"),
        }
    }
}
