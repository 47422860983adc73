//! The messages of a damaged database, taken straight from its pages.
//!
//! SQLite reaches rows through a tree whose branches lie all over the file, so cutting off the second half
//! can hide the first. Here every leaf is visited in turn, as laid out in SQLite's "Database File Format".

use std::collections::HashMap;
use std::fs::File;
use std::os::unix::fs::FileExt;

use crate::bag::error::StorageError;
use crate::bag::limits::{self, MAX_MESSAGE};
use crate::bag::scan::{Handle, Scan};

/// What a row counts against the budget, in addition to its content.
pub(super) const ROW_COST: u64 = 32;
const TABLE_LEAF: u8 = 13;

/// What the start of a database says of its pages.
pub(super) struct Header {
    page_size: u64,
    /// The part of a page that holds content.
    usable: u64,
    pages: u64,
}

impl Header {
    pub(super) fn parse(start: &[u8]) -> Result<Self, StorageError> {
        let field = |at: usize, length: usize| {
            start.get(at..at + length).map(unsigned).ok_or_else(StorageError::truncated)
        };
        let page_size = match field(16, 2)? {
            1 => 65_536,
            size if size >= 512 && size.is_power_of_two() => size,
            _ => return Err(StorageError::damaged("its header is garbled")),
        };
        Ok(Self { page_size, usable: page_size - field(20, 1)?, pages: field(28, 4)? })
    }

    /// How long the file should be.
    pub(super) fn size(&self) -> u64 {
        self.page_size * self.pages
    }

    /// How much of a row of this size lies in its leaf. The rest is in a chain of overflow pages.
    fn local(&self, size: u64) -> u64 {
        let (least, most) = ((self.usable - 12) * 32 / 255 - 23, self.usable - 35);
        if size <= most {
            return size;
        }
        Some(least + (size - least) % (self.usable - 4)).filter(|&local| local <= most).unwrap_or(least)
    }
}

/// Reports the whole rows of the table `messages` that come after `last_row`.
pub(super) fn messages(
    file: &File,
    header: &Header,
    topics: &HashMap<i64, Handle>,
    last_row: i64,
    scan: &mut Scan,
) -> Result<(), StorageError> {
    let mut page = vec![0; header.page_size as usize];
    let mut number = 1;
    loop {
        number += 1;
        let Some(length) = read_page(file, number, &mut page) else { return Ok(()) };
        let page = &page[..length];
        for row in cells(page).filter_map(|cell| Row::parse(cell, header)).filter(|row| row.id > last_row) {
            let Some(&handle) = topics.get(&row.topic) else { continue };
            scan.budget.load(ROW_COST)?;
            scan.budget.skip(row.overflow)?;
            if handle.wanted {
                limits::check("a message", row.overflow, MAX_MESSAGE)?;
            }
            if let Some(data) = row.data(file, header, handle.wanted) {
                scan.message(handle, row.time, &data)?;
            }
        }
    }
}

/// Fills `page` as far as the file goes, and tells how far that is. The first page has the number 1.
fn read_page(file: &File, number: u64, page: &mut [u8]) -> Option<usize> {
    file.read_at(page, number.checked_sub(1)? * page.len() as u64).ok().filter(|&length| length > 0)
}

/// If the page is a leaf of a table, the page from each of its rows onwards.
fn cells(page: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (count, pointers) = match page {
        [TABLE_LEAF, _, _, high, low, _, _, _, pointers @ ..] => {
            (u16::from_be_bytes([*high, *low]), pointers)
        }
        _ => (0, page),
    };
    pointers.chunks_exact(2).take(count.into()).filter_map(|pointer| page.get(unsigned(pointer) as usize..))
}

/// A row with the columns of a message, which no other table of a bag has: its id, two integers and a blob.
struct Row<'a> {
    id: i64,
    topic: i64,
    time: i64,
    start: &'a [u8],
    /// How many bytes follow `start` in overflow pages, and the first of those pages.
    overflow: u64,
    next_page: u64,
}

impl<'a> Row<'a> {
    fn parse(mut cell: &'a [u8], header: &Header) -> Option<Self> {
        let (size, id) = (varint(&mut cell)?, varint(&mut cell)? as i64);
        let (mut record, after) = cell.split_at_checked(header.local(size) as usize)?;
        let overflow = size - record.len() as u64;
        let next_page = if overflow > 0 { unsigned(after.get(..4)?) } else { 0 };

        let types_length = usize::from(*record.split_off_first()?).checked_sub(1)?;
        let mut types = record.split_off(..types_length)?;
        let [0, topic, time, blob] = [(); 4].map(|()| varint(&mut types).unwrap_or(u64::MAX)) else {
            return None;
        };
        let (topic, time) = (integer(topic, &mut record)?, integer(time, &mut record)?);
        let fits =
            types.is_empty() && blob % 2 == 0 && blob.checked_sub(12)? / 2 == record.len() as u64 + overflow;
        fits.then_some(Self { id, topic, time, start: record, overflow, next_page })
    }

    /// The blob, or an empty one if it is not wanted. `None` if part of it is lost.
    fn data(&self, file: &File, header: &Header, wanted: bool) -> Option<Vec<u8>> {
        let mut data = if wanted { self.start.to_vec() } else { Vec::new() };
        let (mut left, mut next, mut page) = (self.overflow, self.next_page, Vec::new());
        while left > 0 {
            page.resize(header.page_size as usize, 0);
            let length = read_page(file, next, &mut page)?;
            let (link, content) = page[..length].split_at_checked(4)?;
            let content = content.get(..left.min(header.usable - 4) as usize)?;
            if wanted {
                data.extend_from_slice(content);
            }
            (left, next) = (left - content.len() as u64, unsigned(link));
        }
        Some(data)
    }
}

fn unsigned(big_endian: &[u8]) -> u64 {
    big_endian.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// Takes up to eight bytes of seven bits, each but the last with its top bit set, and a ninth of eight.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}

/// Takes an integer of the given serial type.
fn integer(serial_type: u64, bytes: &mut &[u8]) -> Option<i64> {
    let length = match serial_type {
        1..=4 => serial_type as usize,
        5 => 6,
        6 => 8,
        8 | 9 => return Some(serial_type as i64 - 8),
        _ => return None,
    };
    let unused_bits = 64 - 8 * length;
    Some(((unsigned(bytes.split_off(..length)?) << unused_bits) as i64) >> unused_bits)
}
