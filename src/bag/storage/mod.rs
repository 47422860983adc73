//! One storage file, told apart by its first bytes and not by its name or by the metadata.

mod input;
mod mcap;
mod salvage;
mod sqlite;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use super::error::Stop;
use super::limits::Allowance;
use super::scan::{Scan, ZSTD_MAGIC};
use input::Plain;

const ROS1_MAGIC: &[u8] = b"#ROSBAG V";
const LFS_MAGIC: &[u8] = b"version https://git-lfs";

/// Reports every topic and message of a file to `scan`.
pub(super) fn read(path: &Path, scan: &mut Scan) -> Result<(), Stop> {
    let about = path.metadata().map_err(Stop::refused)?;
    if !about.is_file() {
        return Err(Stop::refused("this is not a regular file"));
    }
    scan.allowance = Allowance::for_file(about.len());
    let mut file = File::open(path).map_err(Stop::refused)?;
    let start = start_of(&mut file)?;
    file.rewind()?;

    if start.starts_with(::mcap::MAGIC) {
        mcap::read(&mut Plain::new(file, about.len()), scan)
    } else if start.starts_with(sqlite::MAGIC) {
        sqlite::read(path, scan)
    } else if start.starts_with(ZSTD_MAGIC) {
        read_inflated(zstd::Decoder::new(file)?, scan)
    } else {
        Err(unknown(&start))
    }
}

fn read_inflated(mut inflated: impl Read, scan: &mut Scan) -> Result<(), Stop> {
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

/// As much as the header of a database takes.
fn start_of(input: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(salvage::HEADER_BYTES).read_to_end(&mut start)?;
    Ok(start)
}

fn unknown(start: &[u8]) -> Stop {
    if start.starts_with(ROS1_MAGIC) {
        Stop::refused(
            "this is a ROS 1 bag; convert it to ROS 2 with `rosbags-convert`, from `pip install rosbags`",
        )
    } else if start.starts_with(LFS_MAGIC) {
        Stop::refused("this is a Git LFS pointer; fetch the file with `git lfs pull`")
    } else if start.is_empty() {
        Stop::Damaged("the file is empty".into())
    } else {
        Stop::Damaged("the file is not a bag in SQLite or MCAP".into())
    }
}
