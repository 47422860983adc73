//! The header of a tracker message, and checked reading of what follows. `docs/wire-format.md` has the layout.

use serde::{Deserialize, Serialize};

use super::Protocol;
use crate::math::geometry::Point;

const VERSION: u8 = 1;
/// The first byte of a full header.
const FULL: u8 = 0xCD;
/// The first byte of a compact header, whose low four bits are the version.
const COMPACT: u8 = 0xE0;
/// No estimate or flow is larger than this, so sums of them cannot overflow.
pub(super) const MAX_VALUE: f64 = 1e24;

/// Why a tracker message was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
pub(crate) enum Dropped {
    #[error("it is not a tracker message")]
    Junk,
    #[error("it holds a number that is not finite or is out of range")]
    NotFinite,
    #[error("it is of format version {0}, and this build speaks version {VERSION}")]
    Version(u8),
    #[error("it is from a team with an incompatible scenario")]
    OtherTeam,
    #[error("it is from another robot than the one whose topic it came on")]
    WrongSender,
}

/// Who sent a message, and when.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Header {
    /// Differs after a restart.
    pub(super) incarnation: u32,
    /// The sender's count of messages and its scenario time. A compact header has neither.
    pub(super) stamp: Option<(u32, f32)>,
}

impl Header {
    pub(super) fn write(&self, out: &mut Vec<u8>, protocol: &Protocol, sender: usize) {
        let Some((sequence, time)) = self.stamp else {
            return out.extend([COMPACT | VERSION, compact_tag(protocol, sender), self.incarnation as u8]);
        };
        let fields = u128::from(opening(protocol, sender))
            | u128::from(self.incarnation) << 64
            | u128::from(sequence) << 96;
        out.extend_from_slice(&fields.to_le_bytes());
        out.extend_from_slice(&time.to_le_bytes());
    }

    pub(super) fn read(reader: &mut Reader, protocol: &Protocol, sender: usize) -> Result<Self, Dropped> {
        let start = *reader;
        if protocol.is_compact() {
            if reader.take() == Ok(&[COMPACT | VERSION, compact_tag(protocol, sender)]) {
                return Ok(Self { incarnation: reader.u8()?.into(), stamp: None });
            }
        } else if reader.take().is_ok_and(|bytes| u64::from_le_bytes(*bytes) == opening(protocol, sender)) {
            let mut rest = Reader(reader.take::<12>()?);
            let (incarnation, sequence, time) = (rest.u32()?, rest.u32()?, f32::from_bits(rest.u32()?));
            require(time.is_finite(), Dropped::NotFinite)?;
            return Ok(Self { incarnation, stamp: Some((sequence, time)) });
        }
        Err(check_opening(start, protocol).err().unwrap_or(Dropped::WrongSender))
    }
}

/// The eight bytes that every full header of one sender begins with.
fn opening(protocol: &Protocol, sender: usize) -> u64 {
    u64::from(FULL) | u64::from(VERSION) << 8 | u64::from(protocol.fingerprint) << 16 | (sender as u64) << 48
}

/// Finds what is wrong with a header that does not begin as it should. If nothing else is, its sender is.
fn check_opening(mut reader: Reader, protocol: &Protocol) -> Result<(), Dropped> {
    let (compact, version) = match reader.u8()? {
        FULL => (false, reader.u8()?),
        first if first & 0xF0 == COMPACT => (true, first & 0x0F),
        _ => return Err(Dropped::Junk),
    };
    require(version == VERSION, Dropped::Version(version))?;
    require(compact == protocol.is_compact(), Dropped::OtherTeam)?;
    if compact {
        return reader.u8().and(Err(Dropped::OtherTeam));
    }
    require(reader.u32()? == protocol.fingerprint, Dropped::OtherTeam)?;
    reader.u16().map(drop)
}

/// What tells a message from every other of its sender: incarnation and sequence. A compact one has too little.
pub(crate) fn serial(message: &[u8]) -> Option<i64> {
    let bytes = message.get(8..16).filter(|_| message[0] == FULL)?;
    bytes.try_into().ok().map(i64::from_le_bytes)
}

/// One byte that stands for both team and sender.
fn compact_tag(protocol: &Protocol, sender: usize) -> u8 {
    protocol.fingerprint.to_le_bytes().into_iter().fold(sender as u8, u8::wrapping_add)
}

pub(super) fn require(condition: bool, otherwise: Dropped) -> Result<(), Dropped> {
    if condition { Ok(()) } else { Err(otherwise) }
}

pub(super) fn write_point(out: &mut Vec<u8>, point: &Point, dimension: usize) {
    for value in &point.as_slice()[..dimension] {
        out.extend_from_slice(&value.to_le_bytes());
    }
}

/// Takes little-endian values off the front of a message.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self) -> Result<&'a [u8; N], Dropped> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(Dropped::Junk)?;
        self.0 = rest;
        Ok(bytes)
    }

    pub(super) fn u8(&mut self) -> Result<u8, Dropped> {
        self.take().map(|[byte]| *byte)
    }

    pub(super) fn u16(&mut self) -> Result<usize, Dropped> {
        self.take().map(|bytes| u16::from_le_bytes(*bytes).into())
    }

    pub(super) fn u32(&mut self) -> Result<u32, Dropped> {
        self.take().map(|bytes| u32::from_le_bytes(*bytes))
    }

    pub(super) fn f32(&mut self) -> Result<f32, Dropped> {
        let value = f32::from_le_bytes(*self.take()?);
        require(value.is_finite(), Dropped::NotFinite).map(|()| value)
    }

    pub(super) fn f64(&mut self) -> Result<f64, Dropped> {
        let value = f64::from_le_bytes(*self.take()?);
        require(value.abs() <= MAX_VALUE, Dropped::NotFinite).map(|()| value)
    }

    pub(super) fn point(&mut self, dimension: usize) -> Result<Point, Dropped> {
        let mut axis = |axis| if axis < dimension { self.f64() } else { Ok(0.0) };
        Ok(Point::new(axis(0)?, axis(1)?, axis(2)?))
    }

    pub(super) fn end(&self) -> Result<(), Dropped> {
        require(self.0.is_empty(), Dropped::Junk)
    }
}
