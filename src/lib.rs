//! Cordon coordinates a robot team without a central computer.
//!
//! Most users want the `cordon` command. The library is for bringing your own [`Problem`], and for running an
//! [`Agent`] over a transport of your own.
//!
//! ```
//! let scenario = cordon::Scenario::parse(
//!     "target: {at: [0, 0]}
//! robots:
//!   - {name: east, start: [1, 1], intruder: {at: [4, 0]}}
//!   - {name: west, start: [1, 2], intruder: {at: [-4, 0]}}",
//! )?;
//! let mut simulation = cordon::Simulation::new(&scenario, 0)?;
//! (0..2000).for_each(|_| simulation.step());
//!
//! let (name, waypoint) = simulation.waypoints().next().unwrap();
//! assert_eq!(name, "east");
//! assert!((waypoint - cordon::Point::new(2.0, 0.0, 0.0)).norm() < 1e-6);
//! # Ok::<(), cordon::ScenarioError>(())
//! ```

// The core has items that only the nodes use. The build with them still finds what nobody does.
#![cfg_attr(not(feature = "ros"), allow(dead_code))]

#[doc(hidden)]
pub mod cli;

mod agent;
mod bag;
mod exchange;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod gazebo;
mod journal;
mod math;
mod messages;
mod method;
mod problem;
mod replay;
mod report;
#[cfg(feature = "ros")]
mod ros;
mod scenario;
mod sim;
#[cfg(test)]
mod testing;

pub use agent::Agent;
pub use math::geometry::{Point, Pose};
pub use problem::{Problem, Scene};
pub use scenario::{Scenario, ScenarioError};
pub use sim::Simulation;
