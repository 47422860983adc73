//! A Gazebo world, and its bridge to ROS 2, written from a scenario.
//!
//! A [`Cast`] says which models there are and which topics they use. The world, the bridge's configuration and
//! `cordon stage` all follow it, so they cannot disagree.

mod bridge;
mod cast;
mod ground;
#[cfg(any(feature = "ros", test))]
mod script;
#[cfg(test)]
mod tests;
mod world;

pub(crate) use bridge::bridge;
pub(crate) use cast::Cast;
#[cfg(feature = "ros")]
pub(crate) use cast::Model;
pub(crate) use world::world;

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
    fn plugin(self, file: &str, class: &str) -> String {
        let (files, classes) = match self {
            Self::Harmonic => ("gz-sim", "gz::sim"),
            Self::Fortress => ("ignition-gazebo", "ignition::gazebo"),
        };
        format!(r#"filename="{files}-{file}-system" name="{classes}::systems::{class}""#)
    }

    fn message(self, name: &str) -> String {
        match self {
            Self::Harmonic => format!("gz.msgs.{name}"),
            Self::Fortress => format!("ignition.msgs.{name}"),
        }
    }
}
