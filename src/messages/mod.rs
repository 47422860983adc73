//! ROS message layouts and the TF tree, shared by the nodes, bags and replay.

pub(crate) mod cdr;
#[cfg(test)]
pub(crate) mod mutation;
pub(crate) mod tf;

use crate::agent::{Role, Source};
use cdr::Kind;

/// The types of message in which a source can come.
pub(crate) fn kinds_of(source: &Source) -> &'static [Kind] {
    match source.role {
        Role::Detections => &[Kind::PoseArray],
        _ if source.tf_frame.is_some() => &[Kind::Transforms],
        _ => &Kind::POSES,
    }
}
