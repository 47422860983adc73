//! The header of a tracker message, and checked reading of what follows. `docs/wire-format.md` has the layout.

use serde::{Deserialize, Serialize};

use super::Rules;
use crate::geometry::Point;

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
    #[inline(always)]
    pub(super) fn write(&self, out: &mut Vec<u8>, rules: &Rules, sender: usize) {
        let Some((sequence, time)) = self.stamp else {
            return out.extend([COMPACT | VERSION, compact_tag(rules, sender), self.incarnation as u8]);
        };
        let mut bytes = [0; 20];
        bytes[..8].copy_from_slice(&opening(rules, sender));
        bytes[8..12].copy_from_slice(&self.incarnation.to_le_bytes());
        bytes[12..16].copy_from_slice(&sequence.to_le_bytes());
        bytes[16..].copy_from_slice(&time.to_le_bytes());
        out.extend_from_slice(&bytes);
    }

    #[inline(always)]
    pub(super) fn read(reader: &mut Reader, rules: &Rules, sender: usize) -> Result<Self, Dropped> {
        if !rules.is_compact()
            && let Some(rest) = reader.0.strip_prefix(&opening(rules, sender))
        {
            reader.0 = rest;
            let rest: [u8; 12] = reader.take()?;
            let mut rest = Reader(&rest);
            return Ok(Self { incarnation: rest.u32()?, stamp: Some((rest.u32()?, rest.f32()?)) });
        }
        let (compact, version) = match reader.u8()? {
            FULL => (false, reader.u8()?),
            first if first & 0xF0 == COMPACT => (true, first & 0x0F),
            _ => return Err(Dropped::Junk),
        };
        require(version == VERSION, Dropped::Version(version))?;
        require(compact == rules.is_compact(), Dropped::OtherTeam)?;
        if compact {
            require(reader.u8()? == compact_tag(rules, sender), Dropped::OtherTeam)?;
            return Ok(Self { incarnation: reader.u8()?.into(), stamp: None });
        }
        require(reader.u32()? == rules.fingerprint, Dropped::OtherTeam)?;
        reader.u16().and(Err(Dropped::WrongSender))
    }
}

/// The bytes that every full header of one sender begins with.
#[inline(always)]
fn opening(rules: &Rules, sender: usize) -> [u8; 8] {
    let ([a, b, c, d], [low, high]) = (rules.fingerprint.to_le_bytes(), (sender as u16).to_le_bytes());
    [FULL, VERSION, a, b, c, d, low, high]
}

/// What tells a message from every other of its sender: incarnation and sequence. A compact one has too little.
pub(crate) fn serial(message: &[u8]) -> Option<i64> {
    let bytes = message.get(8..16).filter(|_| message[0] == FULL)?;
    bytes.try_into().ok().map(i64::from_le_bytes)
}

/// One byte that stands for both team and sender.
fn compact_tag(rules: &Rules, sender: usize) -> u8 {
    rules.fingerprint.to_le_bytes().into_iter().fold(sender as u8, u8::wrapping_add)
}

#[inline(always)]
pub(super) fn require(condition: bool, otherwise: Dropped) -> Result<(), Dropped> {
    if condition { Ok(()) } else { Err(otherwise) }
}

#[inline(always)]
pub(super) fn write_point(out: &mut Vec<u8>, point: &Point, dimension: usize) {
    for value in &point.as_slice()[..dimension] {
        out.extend_from_slice(&value.to_le_bytes());
    }
}

/// Takes little-endian values off the front of a message.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl Reader<'_> {
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Dropped> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(Dropped::Junk)?;
        self.0 = rest;
        Ok(*bytes)
    }

    #[inline(always)]
    pub(super) fn u8(&mut self) -> Result<u8, Dropped> {
        self.take().map(u8::from_le_bytes)
    }

    #[inline(always)]
    pub(super) fn u16(&mut self) -> Result<usize, Dropped> {
        self.take().map(|bytes| u16::from_le_bytes(bytes).into())
    }

    #[inline(always)]
    pub(super) fn u32(&mut self) -> Result<u32, Dropped> {
        self.take().map(u32::from_le_bytes)
    }

    #[inline(always)]
    pub(super) fn f32(&mut self) -> Result<f32, Dropped> {
        let value = f32::from_le_bytes(self.take()?);
        require(value.is_finite(), Dropped::NotFinite).map(|()| value)
    }

    #[inline(always)]
    pub(super) fn f64(&mut self) -> Result<f64, Dropped> {
        let value = f64::from_le_bytes(self.take()?);
        require(value.abs() <= MAX_VALUE, Dropped::NotFinite).map(|()| value)
    }

    #[inline(always)]
    pub(super) fn point(&mut self, dimension: usize) -> Result<Point, Dropped> {
        let mut axis = |axis| if axis < dimension { self.f64() } else { Ok(0.0) };
        Ok(Point::new(axis(0)?, axis(1)?, axis(2)?))
    }

    #[inline(always)]
    pub(super) fn end(&self) -> Result<(), Dropped> {
        require(self.0.is_empty(), Dropped::Junk)
    }
}
