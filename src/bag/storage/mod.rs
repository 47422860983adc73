//! Reads one storage file. Its first bytes give the format, whatever its name or the metadata says.

mod input;
mod mcap;
mod salvage;
mod sqlite;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use super::error::StorageError;
use super::limits::Budget;
use super::scan::{Scan, ZSTD_MAGIC};
use input::{Plain, start_of};

const ROS1_MAGIC: &[u8] = b"#ROSBAG V";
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
    } else if start.starts_with(sqlite::MAGIC) {
        sqlite::read_inflated(&start, whole, scan)
    } else {
        Err(unknown(&start))
    }
}

fn unknown(start: &[u8]) -> StorageError {
    if start.starts_with(ROS1_MAGIC) {
        StorageError::refused(
            "this is a ROS 1 bag; convert it to ROS 2 with `rosbags-convert`, from `pip install rosbags`",
        )
    } else if start.starts_with(LFS_MAGIC) {
        StorageError::refused("this is a Git LFS pointer; fetch the file with `git lfs pull`")
    } else if start.is_empty() {
        StorageError::Damaged("the file is empty".into())
    } else {
        StorageError::Damaged("the file is not a bag in SQLite or MCAP".into())
    }
}
