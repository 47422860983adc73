//! TF, for the nodes and replay alike.

mod frames;
mod locator;
#[cfg(test)]
mod tests;

pub(crate) use frames::{Frames, Trees};
pub(crate) use locator::{Located, Locator, STATIC_SUFFIX};
