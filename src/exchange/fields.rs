//! The optional block of tagged fields at the end of a message. A reader skips the tags that it does not know.
//!
//! A field is a tag (u8), a length (u16) and that many bytes. The block ends with the length of its fields (u32), so
//! it is found without reading the body. A flag in the header says that it is there.

use super::wire::{Dropped, Reader};

/// The tag of a note.
pub(super) const NOTE: u8 = 1;
/// The tag of the time that a compact header lacks.
pub(super) const TIME: u8 = 16;
/// The tag of the operator's orders.
pub(super) const ORDERS: u8 = 2;

/// Ends a message with a block if there are any fields, and says whether there are.
pub(super) fn append<'a>(message: &mut Vec<u8>, fields: impl Iterator<Item = (u8, &'a [u8])>) -> bool {
    let start = message.len();
    for (tag, value) in fields {
        message.push(tag);
        message.extend((value.len() as u16).to_le_bytes());
        message.extend_from_slice(value);
    }
    if message.len() > start {
        message.extend(((message.len() - start) as u32).to_le_bytes());
    }
    message.len() > start
}

/// The fields of one message, whose lengths have been checked.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Fields<'a>(&'a [u8]);

impl<'a> Fields<'a> {
    /// Takes the block off the end of a message.
    pub(super) fn split_off(message: &mut Reader<'a>) -> Result<Self, Dropped> {
        let (rest, length) = message.0.split_last_chunk().ok_or(Dropped::Junk)?;
        let start = rest.len().checked_sub(u32::from_le_bytes(*length) as usize).ok_or(Dropped::Junk)?;
        let (body, block) = rest.split_at(start);
        let mut fields = Self(block);
        fields.by_ref().for_each(drop);
        message.0 = body;
        if fields.0.is_empty() { Ok(Self(block)) } else { Err(Dropped::Junk) }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = (u8, Reader<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut reader = Reader(self.0);
        let (tag, length) = (reader.u8().ok()?, reader.u16().ok()?);
        let (value, rest) = reader.0.split_at_checked(length)?;
        self.0 = rest;
        Some((tag, Reader(value)))
    }
}
