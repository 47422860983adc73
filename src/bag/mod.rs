//! rosbag2 storage and CDR.

pub(crate) mod cdr;
