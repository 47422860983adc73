//! Messages that are not yet known to be intact: a checksum or the next record will show it.

use std::io::Read;

use crate::bag::error::StorageError;
use crate::bag::limits::{self, MAX_MESSAGE};
use crate::bag::scan::{Handle, Scan};

/// What a record counts against the budget in addition to its content, so that empty records count too.
pub(super) const RECORD_COST: u64 = 32;

#[derive(Default)]
pub(super) struct Pending {
    messages: Vec<(Handle, i64, Vec<u8>)>,
    bytes: u64,
}

impl Pending {
    pub(super) fn push(&mut self, handle: Handle, time: i64, data: Vec<u8>) {
        self.bytes += 2 * RECORD_COST + data.len() as u64;
        self.messages.push((handle, time, data));
    }

    /// After a power loss a file can end in zeros, which may have begun within the last message.
    pub(super) fn drop_last(&mut self) {
        self.messages.pop();
    }

    /// Whether no more can be held back.
    pub(super) fn is_full(&self) -> bool {
        self.bytes > MAX_MESSAGE
    }

    pub(super) fn flush(&mut self, scan: &mut Scan) -> Result<(), StorageError> {
        self.bytes = 0;
        self.messages.drain(..).try_for_each(|(handle, time, data)| scan.message(handle, time, &data))
    }
}

/// Reads a message, or another part of a file that is needed whole.
pub(super) fn load(input: &mut dyn Read, length: u64) -> Result<Vec<u8>, StorageError> {
    limits::check("a message", length, MAX_MESSAGE)?;
    let mut bytes = vec![0; length as usize];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}
