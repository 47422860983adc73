//! Reads one storage file. Its first bytes give the format, whatever its name or the metadata says.

mod fields;
mod input;
mod mcap;
mod pending;
mod ros1;
mod salvage;
mod sqlite;
#[cfg(test)]
mod tests;
mod transcode;

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use super::error::StorageError;
use super::limits::Budget;
use super::scan::{Scan, ZSTD_MAGIC};
use input::{Plain, start_of};

/// How ROS 1 bags began before format 2.0, of 2010.
const OLD_ROS1_MAGIC: &[u8] = b"#ROSRECORD V1";
const LFS_MAGIC: &[u8] = b"version https://git-lfs";

/// Reports every topic and message of a file to `scan`.
pub(super) fn read(path: &Path, scan: &mut Scan) -> Result<(), StorageError> {
    let metadata = path.metadata().map_err(StorageError::refused)?;
    if !metadata.is_file() {
        return Err(StorageError::refused("this is not a regular file"));
    }
    scan.budget = Budget::for_file(metadata.len());
    let mut file = File::open(path).map_err(StorageError::refused)?;
    let start = start_of(&mut file)?;
    file.rewind()?;

    if start.starts_with(::mcap::MAGIC) {
        mcap::read(&mut Plain::new(file, metadata.len()), scan)
    } else if start.starts_with(ros1::MAGIC) {
        ros1::read(&mut Plain::new(file, metadata.len()), scan)
    } else if start.starts_with(sqlite::MAGIC) {
        sqlite::read(path, scan)
    } else if start.starts_with(ZSTD_MAGIC) {
        read_inflated(zstd::Decoder::new(file)?, scan)
    } else {
        Err(unknown(&start))
    }
}

fn read_inflated(mut inflated: impl Read, scan: &mut Scan) -> Result<(), StorageError> {
    let start = start_of(&mut inflated)?;
    let whole = start.as_slice().chain(inflated);
    if start.starts_with(::mcap::MAGIC) {
        mcap::read(&mut BufReader::new(whole), scan)
    } else if start.starts_with(ros1::MAGIC) {
        ros1::read(&mut BufReader::new(whole), scan)
    } else if start.starts_with(sqlite::MAGIC) {
        sqlite::read_inflated(&start, whole, scan)
    } else {
        Err(unknown(&start))
    }
}

fn unknown(start: &[u8]) -> StorageError {
    if start.starts_with(OLD_ROS1_MAGIC) {
        StorageError::refused("this is a ROS 1 bag from before format 2.0; update it with `rosbag fix`")
    } else if start.starts_with(LFS_MAGIC) {
        StorageError::refused("this is a Git LFS pointer; fetch the file with `git lfs pull`")
    } else if start.is_empty() {
        StorageError::Damaged("the file is empty".into())
    } else {
        StorageError::Damaged("the file is not a bag in SQLite, MCAP or the format of ROS 1".into())
    }
}
