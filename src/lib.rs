//! Cordon coordinates a robot team without a central computer.

#[doc(hidden)]
pub mod cli;

mod bag;
mod geometry;
mod yaml;

pub use geometry::{Point, Pose};
