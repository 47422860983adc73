//! Cordon coordinates a robot team without a central computer.

#[doc(hidden)]
pub mod cli;

mod bag;
mod formula;
mod geometry;
mod text;
mod track;
mod yaml;

pub use geometry::{Point, Pose};
