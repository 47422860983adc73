//! MCAP, read from front to back, so that a file needs neither its index nor its end.
//!
//! The `mcap` crate's readers load every record whole, camera images included, and allocate whatever length a
//! string claims. So that crate is used only for writing.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read};

use mcap::records::op;

use super::input::{Crc32Reader, Input, array, prefixed};
use super::pending::{Pending, RECORD_COST, load};
use crate::bag::error::StorageError;
use crate::bag::limits::{self, MAX_MESSAGE, MAX_NAME, MAX_RECORD};
use crate::bag::scan::{Declaration, Durability, Handle, Scan};

/// The length of a chunk whose writer stopped before filling it in.
const UNFINISHED: u64 = u64::MAX;
/// A message's channel, sequence number, receive time and send time.
const MESSAGE_HEADER: u64 = 22;

pub(super) fn read(input: &mut dyn Input, scan: &mut Scan) -> Result<(), StorageError> {
    let mut reader =
        Reader { scan, types: HashMap::new(), channels: HashMap::new(), pending: Pending::default() };
    let outcome = reader.file(input);
    if !matches!(outcome, Err(StorageError::Refused(_))) {
        reader.flush()?;
    }
    outcome
}

struct Reader<'s, 'a, 'b> {
    scan: &'s mut Scan<'a, 'b>,
    types: HashMap<u16, String>,
    channels: HashMap<u16, Handle>,
    pending: Pending,
}

impl Reader<'_, '_, '_> {
    fn file(&mut self, input: &mut dyn Input) -> Result<(), StorageError> {
        input.skip(mcap::MAGIC.len() as u64)?;
        let mut damage = Ok(());
        loop {
            let (opcode, length) = self.record_header(input)?;
            self.flush()?;
            match opcode {
                op::FOOTER => return damage.and(Ok(input.skip(length + mcap::MAGIC.len() as u64)?)),
                op::CHUNK => match self.chunk(input, length) {
                    Err(StorageError::Damaged(cause)) if length != UNFINISHED => {
                        damage = Err(StorageError::Damaged(cause))
                    }
                    outcome => outcome?,
                },
                _ => self.record(input, opcode, length)?,
            }
        }
    }

    /// The opcode and the length of the next record.
    fn record_header(&mut self, input: &mut dyn Input) -> Result<(u8, u64), StorageError> {
        let [opcode] = array(input)?;
        if opcode == 0 {
            self.pending.drop_last();
            return Err(StorageError::truncated());
        }
        let length = u64::from_le_bytes(array(input)?);
        if (opcode, length) != (op::CHUNK, UNFINISHED) {
            limits::check("a record", length, MAX_RECORD)?;
        }
        self.scan.budget.load(RECORD_COST)?;
        Ok((opcode, length))
    }

    /// Reads a chunk to its end, even a damaged one, so that the next record can be found.
    fn chunk(&mut self, input: &mut dyn Input, length: u64) -> Result<(), StorageError> {
        let mut body = input.take(length);
        let outcome = self.chunk_body(&mut body, length == UNFINISHED);
        if length != UNFINISHED && !matches!(outcome, Err(StorageError::Refused(_))) {
            if outcome.is_err() {
                self.flush()?;
            }
            let rest = body.limit();
            self.scan.budget.skip(rest)?;
            body.skip(rest)?;
        }
        outcome
    }

    fn chunk_body(
        &mut self,
        body: &mut io::Take<&mut dyn Input>,
        unfinished: bool,
    ) -> Result<(), StorageError> {
        let _times: [u8; 16] = array(body)?;
        let size = u64::from_le_bytes(array(body)?);
        let checksum = u32::from_le_bytes(array(body)?);
        let name_length = u32::from_le_bytes(array(body)?);
        self.scan.budget.load(name_length.into())?;
        let compression = load(body, name_length.into())?;
        let _compressed_size: [u8; 8] = array(body)?;

        let size = if unfinished { MAX_RECORD } else { size };
        limits::check("a chunk", size, MAX_RECORD)?;
        let inflated: Box<dyn Read> = match compression.as_slice() {
            b"" if checksum == 0 => return self.records(body, size),
            b"" => Box::new(body.take(size)),
            b"zstd" => Box::new(zstd::Decoder::new(body)?),
            b"lz4" => Box::new(lz4::Decoder::new(body)?),
            _ => {
                return Err(StorageError::refused(
                    "a chunk is compressed with something other than zstd or LZ4",
                ));
            }
        };
        let mut inflated = BufReader::new(Crc32Reader::new(inflated));
        self.records(&mut inflated, size)?;
        if inflated.fill_buf().is_ok_and(|more| !more.is_empty()) {
            return Err(StorageError::refused(format_args!(
                "a chunk inflates past its own limit of {size} bytes"
            )));
        }
        if checksum != 0 && checksum != inflated.into_inner().checksum() {
            self.pending = Pending::default();
            return Err(StorageError::damaged("a chunk fails its checksum"));
        }
        self.flush()
    }

    fn records(&mut self, input: &mut dyn Input, size: u64) -> Result<(), StorageError> {
        let mut input = input.take(size);
        while input.limit() > 0 {
            let (opcode, length) = self.record_header(&mut input)?;
            if self.pending.is_full() {
                self.flush()?;
            }
            self.record(&mut input, opcode, length)?;
        }
        Ok(())
    }

    fn record(&mut self, input: &mut dyn Input, opcode: u8, length: u64) -> Result<(), StorageError> {
        self.scan.budget.skip(length)?;
        match opcode {
            op::MESSAGE => self.message(input, length),
            op::SCHEMA | op::CHANNEL => {
                self.scan.budget.load(length.min(MAX_MESSAGE))?;
                let body = load(input, length)?;
                let outcome = if opcode == op::SCHEMA { self.schema(&body) } else { self.channel(&body) };
                outcome.map_err(|error| match error {
                    StorageError::Damaged(_) => StorageError::damaged("a topic is garbled"),
                    refused => refused,
                })
            }
            _ => Ok(input.skip(length)?),
        }
    }

    fn schema(&mut self, mut body: &[u8]) -> Result<(), StorageError> {
        let id = u16::from_le_bytes(array(&mut body)?);
        // One character too many is enough for the scan to refuse it.
        self.types.insert(id, text(&mut body)?.chars().take(MAX_NAME + 1).collect());
        Ok(())
    }

    fn channel(&mut self, mut body: &[u8]) -> Result<(), StorageError> {
        let (id, schema) = (u16::from_le_bytes(array(&mut body)?), u16::from_le_bytes(array(&mut body)?));
        let (name, encoding, mut pairs) = (text(&mut body)?, text(&mut body)?, prefixed(&mut body)?);
        let mut qos_profiles = "";
        while !pairs.is_empty() {
            if let ("offered_qos_profiles", value) = (text(&mut pairs)?, text(&mut pairs)?) {
                qos_profiles = value;
            }
        }
        let type_name = self.types.get(&schema).map_or("", String::as_str);
        let durability = Durability::Profiles(qos_profiles);
        let handle = self.scan.declare(&Declaration { name, type_name, encoding, durability })?;
        self.channels.insert(id, handle);
        Ok(())
    }

    fn message(&mut self, input: &mut dyn Input, length: u64) -> Result<(), StorageError> {
        let size = length
            .checked_sub(MESSAGE_HEADER)
            .ok_or_else(|| StorageError::damaged("a message is too short"))?;
        let channel = u16::from_le_bytes(array(input)?);
        let _sequence: [u8; 4] = array(input)?;
        let time = i64::from_le_bytes(array(input)?);
        let _sent: [u8; 8] = array(input)?;

        let handle =
            *self.channels.get(&channel).ok_or_else(|| StorageError::damaged("a message has no topic"))?;
        let data = if handle.wanted { load(input, size)? } else { input.skip(size).map(|()| Vec::new())? };
        self.pending.push(handle, time, data);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), StorageError> {
        self.pending.flush(self.scan)
    }
}

fn text<'a>(body: &mut &'a [u8]) -> Result<&'a str, StorageError> {
    str::from_utf8(prefixed(body)?).map_err(StorageError::damaged)
}
