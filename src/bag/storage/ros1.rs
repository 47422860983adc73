//! ROS 1 bags of format 2.0, read from front to back, so that a file needs neither its index nor its end.
//!
//! The `rosbag` crate maps the file into memory and inflates whole chunks, under no limit.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read};

use super::fields::Fields;
use super::input::{Input, array};
use super::pending::{Pending, RECORD_COST, load};
use super::transcode::Transcoder;
use crate::bag::error::StorageError;
use crate::bag::limits::{self, MAX_NAMES, MAX_RECORD};
use crate::bag::scan::{Declaration, Durability, Handle, Scan};

pub(super) const MAGIC: &[u8] = b"#ROSBAG V2.0\n";

const MESSAGE: u8 = 2;
const BAG_HEADER: u8 = 3;
const CHUNK: u8 = 5;
const CHUNK_INFO: u8 = 6;
const CONNECTION: u8 = 7;

pub(super) fn read(input: &mut dyn Input, scan: &mut Scan) -> Result<(), StorageError> {
    let mut reader =
        Reader { scan, connections: HashMap::new(), pending: Pending::default(), damage: Ok(()) };
    let outcome = reader.file(input);
    if !matches!(outcome, Err(StorageError::Refused(_))) {
        reader.pending.flush(reader.scan)?;
    }
    outcome.and(reader.damage)
}

struct Reader<'s, 'a, 'b> {
    scan: &'s mut Scan<'a, 'b>,
    /// One for each publisher, with a transcoder if its messages are wanted.
    connections: HashMap<u32, (Handle, Option<Transcoder>)>,
    pending: Pending,
    /// Damage that reading went on past.
    damage: Result<(), StorageError>,
}

impl Reader<'_, '_, '_> {
    fn file(&mut self, input: &mut dyn Input) -> Result<(), StorageError> {
        input.skip(MAGIC.len() as u64)?;
        // The file ends with a record for each chunk. The recorder fills in their count when it closes the file.
        let mut chunk_infos = None;
        while chunk_infos != Some(0) {
            let (header, length) = self.record_header(input)?;
            self.pending.flush(self.scan)?;
            match header.fixed("op")? {
                [CHUNK] => {
                    self.chunk(input, &header, length)?;
                    continue;
                }
                [BAG_HEADER] if !matches!(header.text("encryptor"), "" | "rosbag/NoEncryptor") => {
                    return Err(StorageError::refused("the bag is encrypted; run `rosbag decrypt` on it"));
                }
                [BAG_HEADER] if header.fixed("index_pos")? != [0; 8] => {
                    chunk_infos = Some(header.number("chunk_count")?)
                }
                [CHUNK_INFO] => chunk_infos = chunk_infos.map(|left| left - 1),
                _ => {}
            }
            self.record(input, &header, length)?;
        }
        Ok(())
    }

    /// The header of the next record, and the length of its data.
    fn record_header(&mut self, input: &mut dyn Input) -> Result<(Fields, u64), StorageError> {
        let length = u32::from_le_bytes(array(input)?).into();
        if length == 0 {
            self.pending.drop_last();
            return Err(StorageError::truncated());
        } else if length > limits::MAX_MESSAGE {
            return Err(StorageError::damaged("a record is garbled"));
        }
        self.scan.budget.load(RECORD_COST + length)?;
        let header = Fields(load(input, length)?);
        let length = u32::from_le_bytes(array(input)?).into();
        limits::check("a record", length, MAX_RECORD).map(|()| (header, length))
    }

    /// Reads a chunk to its end, even a damaged one, so that the next record can be found.
    fn chunk(&mut self, input: &mut dyn Input, header: &Fields, length: u64) -> Result<(), StorageError> {
        let (compression, size) = (header.text("compression"), header.number("size")?.into());
        limits::check("a chunk", size, MAX_RECORD)?;
        if length == 0 && size == 0 && compression != "none" {
            // The recorder stopped before it filled in the sizes, so this chunk is the rest of the file.
            return self.inflate(input, compression, MAX_RECORD);
        }
        let mut body = input.take(length);
        let outcome = match compression {
            "none" => self.records(&mut body, size),
            _ => self.inflate(&mut body, compression, size),
        };
        let Err(StorageError::Damaged(cause)) = outcome else {
            return outcome.and_then(|()| self.skip_rest(&mut body));
        };
        self.skip_rest(&mut body)?;
        // The chunk is all there, so it is corrupt, and compression spreads one wrong bit over all its messages.
        if compression != "none" {
            self.pending = Pending::default();
        }
        self.damage = Err(StorageError::Damaged(cause));
        Ok(())
    }

    fn skip_rest(&mut self, body: &mut std::io::Take<&mut dyn Input>) -> Result<(), StorageError> {
        let rest = body.limit();
        self.scan.budget.skip(rest)?;
        Ok(body.skip(rest)?)
    }

    fn inflate(&mut self, body: &mut dyn Read, compression: &str, size: u64) -> Result<(), StorageError> {
        let inflated: Box<dyn Read> = match compression {
            "bz2" => Box::new(bzip2::read::BzDecoder::new(body)),
            "lz4" => Box::new(lz4::Decoder::new(body)?),
            _ => {
                return Err(StorageError::refused(
                    "a chunk is compressed with something other than bzip2 or LZ4",
                ));
            }
        };
        let mut inflated = BufReader::new(inflated);
        self.records(&mut inflated, size)?;
        // The decoder tests its checksum at the end.
        if inflated.fill_buf()?.is_empty() {
            Ok(())
        } else {
            Err(StorageError::damaged("a chunk is too long"))
        }
    }

    fn records(&mut self, input: &mut dyn Input, size: u64) -> Result<(), StorageError> {
        let mut input = input.take(size);
        while input.limit() > 0 {
            let (header, length) = self.record_header(&mut input)?;
            if self.pending.is_full() {
                self.pending.flush(self.scan)?;
            }
            self.record(&mut input, &header, length)?;
        }
        Ok(())
    }

    fn record(&mut self, input: &mut dyn Input, header: &Fields, length: u64) -> Result<(), StorageError> {
        self.scan.budget.skip(length)?;
        match header.fixed("op")? {
            [MESSAGE] => self.message(input, header, length),
            [CONNECTION] if !self.connections.contains_key(&header.number("conn")?) => {
                self.scan.budget.load(length.min(limits::MAX_MESSAGE))?;
                self.connection(header, &Fields(load(input, length)?))
            }
            _ => Ok(input.skip(length)?),
        }
    }

    fn connection(&mut self, header: &Fields, about: &Fields) -> Result<(), StorageError> {
        if self.connections.len() == MAX_NAMES {
            return Err(StorageError::refused(format_args!(
                "the publishers are past the limit of {MAX_NAMES}"
            )));
        }
        // The first tf library had its own name for the same layout.
        let type_name =
            Some(about.text("type")).filter(|it| *it != "tf/tfMessage").unwrap_or("tf2_msgs/TFMessage");
        let transcoder = Transcoder::of(type_name);
        let handle = self.scan.declare(&Declaration {
            name: header.text("topic"),
            type_name,
            encoding: if transcoder.is_some() { "cdr" } else { "ros1" },
            durability: Durability::Latched(about.text("latching") == "1"),
        })?;
        self.connections.insert(header.number("conn")?, (handle, transcoder.filter(|_| handle.wanted)));
        Ok(())
    }

    fn message(&mut self, input: &mut dyn Input, header: &Fields, length: u64) -> Result<(), StorageError> {
        let time = u64::from_le_bytes(header.fixed("time")?);
        let time = (time & 0xffff_ffff) as i64 * 1_000_000_000 + (time >> 32) as i64;
        match self.connections.get(&header.number("conn")?) {
            Some((handle, Some(transcoder))) => {
                self.pending.push(*handle, time, transcoder.to_cdr(&load(input, length)?))
            }
            Some((handle, None)) => {
                input.skip(length).map(|()| self.pending.push(*handle, time, Vec::new()))?
            }
            None => input
                .skip(length)
                .map(|()| self.damage = Err(StorageError::damaged("a message has no topic")))?,
        }
        Ok(())
    }
}
