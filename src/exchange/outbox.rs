//! Messages for one teammate each. They travel alone, or as tagged fields of the tracker message.

use std::ops::Range;

use super::protocol::Protocol;
use super::wire::{Dropped, Reader, VERSION, require};

/// The first byte of a note that travels alone.
pub(super) const NOTE: u8 = 0xCE;
/// Its header: that byte, the version, the fingerprint and the sender.
const HEADER: usize = 8;

/// The notes of one tick. Its memory is reused.
#[derive(Clone, Debug, Default)]
pub(super) struct Outbox {
    header: [u8; HEADER],
    bytes: Vec<u8>,
    notes: Vec<(usize, Range<usize>)>,
}

impl Outbox {
    pub(super) fn new(protocol: &Protocol, robot: usize) -> Self {
        let ([a, b, c, d], [low, high]) = (protocol.fingerprint.to_le_bytes(), (robot as u16).to_le_bytes());
        let notes = if protocol.separation.is_some() { 4 * protocol.robots } else { 0 };
        let header = [NOTE, VERSION, a, b, c, d, low, high];
        Self { header, bytes: Vec::with_capacity(400 * notes.min(64)), notes: Vec::with_capacity(notes) }
    }

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.notes.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.notes.len()
    }

    /// The address is the next hop, the writer and the reader.
    pub(super) fn push_note(&mut self, address: [usize; 3], write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len();
        self.bytes.extend(self.header);
        self.bytes.extend(address.into_iter().flat_map(|robot| (robot as u16).to_le_bytes()));
        write(&mut self.bytes);
        self.notes.push((address[0], start..self.bytes.len()));
    }

    /// Each note as a message, with its next hop.
    pub(super) fn messages(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.notes.iter().map(|(hop, range)| (*hop, &self.bytes[range.clone()]))
    }

    /// Each note as the value of a tagged field.
    pub(super) fn fields(&self) -> impl Iterator<Item = &[u8]> {
        self.messages().map(|(_, message)| &message[HEADER..])
    }
}

/// Who sent a note that came alone, by its own account.
pub(crate) fn note_sender(message: &[u8]) -> Option<usize> {
    Reader(message.get(HEADER - 2..).filter(|_| message[0] == NOTE)?).u16().ok()
}

/// Takes the header off a note that came alone.
pub(super) fn read_header(reader: &mut Reader, protocol: &Protocol, sender: usize) -> Result<(), Dropped> {
    let (_, version) = (reader.u8()?, reader.u8()?);
    require(version == VERSION, Dropped::Version(version))?;
    require(reader.u32()? == protocol.fingerprint, Dropped::OtherTeam)?;
    require(reader.u16()? == sender, Dropped::WrongSender)
}

pub(super) fn read_address(reader: &mut Reader, protocol: &Protocol) -> Result<[usize; 3], Dropped> {
    let address = [reader.u16()?, reader.u16()?, reader.u16()?];
    require(address.iter().all(|robot| *robot < protocol.robots), Dropped::Junk).map(|()| address)
}
