//! The header of a tracker message.

use super::fields::Fields;
use super::protocol::Protocol;
use super::wire::{Dropped, Reader, VERSION, require};

/// The first byte of a full header. The version follows.
const FULL: u8 = 0xCD;
/// The first byte of a compact header, whose low four bits are the version.
const COMPACT: u8 = 0xE0;
/// Set in the byte that has the version, if the message ends with tagged fields.
const FULL_WITH_FIELDS: u8 = 0x80;
const COMPACT_WITH_FIELDS: u8 = 0x10;

/// Who sent a message, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    /// Differs after a restart.
    pub(super) incarnation: u32,
    /// The sender's sequence number and scenario time. A compact header has neither.
    pub(super) stamp: Option<(u32, f32)>,
}

impl Header {
    pub(super) fn write(&self, out: &mut Vec<u8>, protocol: &Protocol, sender: usize) {
        let Some((sequence, time)) = self.stamp else {
            return out.extend([COMPACT | VERSION, compact_tag(protocol, sender), self.incarnation as u8]);
        };
        out.extend_from_slice(&[FULL, VERSION]);
        out.extend_from_slice(&protocol.fingerprint.to_le_bytes());
        out.extend_from_slice(&(sender as u16).to_le_bytes());
        out.extend_from_slice(
            [self.incarnation, sequence, time.to_bits()].map(u32::to_le_bytes).as_flattened(),
        );
    }

    /// Takes the header off the front of a message, and any tagged fields off its end.
    pub(super) fn read<'a>(
        reader: &mut Reader<'a>,
        protocol: &Protocol,
        sender: usize,
    ) -> Result<(Self, Fields<'a>), Dropped> {
        let (compact, version, flag) = match reader.u8()? {
            FULL => (false, reader.u8()?, FULL_WITH_FIELDS),
            first if first & COMPACT == COMPACT => (true, first & !COMPACT, COMPACT_WITH_FIELDS),
            _ => return Err(Dropped::Junk),
        };
        require(version & !flag == VERSION, Dropped::Version(version & !flag))?;
        require(compact == protocol.is_compact(), Dropped::OtherTeam)?;
        let header = if compact {
            require(reader.u8()? == compact_tag(protocol, sender), Dropped::OtherTeam)?;
            Self { incarnation: reader.u8()?.into(), stamp: None }
        } else {
            require(reader.u32()? == protocol.fingerprint, Dropped::OtherTeam)?;
            require(reader.u16()? == sender, Dropped::WrongSender)?;
            Self { incarnation: reader.u32()?, stamp: Some((reader.u32()?, reader.f32()?)) }
        };
        Ok((header, if version & flag == 0 { Fields::default() } else { Fields::split_off(reader)? }))
    }
}

/// Marks a written message as ending with tagged fields.
pub(super) fn flag_fields(message: &mut [u8]) {
    match message {
        [FULL, version, ..] => *version |= FULL_WITH_FIELDS,
        [first, ..] => *first |= COMPACT_WITH_FIELDS,
        [] => {}
    }
}

/// Identifies a message among those of its sender, by incarnation and sequence number. A compact one has no number.
pub(crate) fn serial(message: &[u8]) -> Option<i64> {
    let bytes = message.get(8..16).filter(|_| message[0] == FULL)?;
    bytes.try_into().ok().map(i64::from_le_bytes)
}

/// A one-byte hash of team and sender.
fn compact_tag(protocol: &Protocol, sender: usize) -> u8 {
    protocol.fingerprint.to_le_bytes().into_iter().fold(sender as u8, u8::wrapping_add)
}
