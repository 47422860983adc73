//! YAML, read into a JSON tree under limits, and written.
//!
//! `serde_yaml` only writes, and no other file names it. As a reader it gives no lines, and holds a whole document
//! in memory before a limit can apply. `libyaml-safer` has the same grammar, and gives one event at a time.

mod comma;
mod document;
mod error;
mod scalar;
#[cfg(test)]
mod tests;
mod tree;

use serde_json::Value;

pub(crate) use document::Document;
pub(crate) use error::{MAX_BYTES, YamlError};
pub(crate) use tree::tree;

/// Reads one document. Refuses NaN, infinities and repeated keys.
pub(crate) fn parse(text: &str) -> Result<Value, YamlError> {
    tree(&Document::parse(text)?)
}

pub(crate) fn to_string(value: &impl serde::Serialize) -> Result<String, YamlError> {
    serde_yaml::to_string(value).map_err(|error| YamlError::new(error.to_string()))
}
