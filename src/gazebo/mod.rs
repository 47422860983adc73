//! A Gazebo world, and its bridge to ROS 2, written from a scenario.
//!
//! A [`WorldSpec`] says which models there are and which topics they use. The world, the bridge's configuration and
//! `cordon stage` all follow it, so they cannot disagree.

mod bridge;
mod ground;
mod release;
mod spec;
#[cfg(any(feature = "ros", test))]
mod stage;
#[cfg(test)]
mod tests;
mod world;

pub(crate) use bridge::bridge;
pub(crate) use release::Release;
#[cfg(feature = "ros")]
pub(crate) use spec::Model;
pub(crate) use spec::WorldSpec;
pub(crate) use world::world;
