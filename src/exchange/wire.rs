//! Checked reading and writing of the values in a message. `docs/wire-format.md` has the layout.

use crate::math::geometry::Point;

pub(super) const VERSION: u8 = 1;
/// No estimate or flow is larger than this, so sums of them cannot overflow.
pub(super) const MAX_VALUE: f64 = 1e24;

/// Why a tracker message was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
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
pub(crate) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self) -> Result<&'a [u8; N], Dropped> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(Dropped::Junk)?;
        self.0 = rest;
        Ok(bytes)
    }

    pub(super) fn u8(&mut self) -> Result<u8, Dropped> {
        self.take().map(|[byte]| *byte)
    }

    pub(super) fn bool(&mut self) -> Result<bool, Dropped> {
        self.u8().and_then(|byte| require(byte <= 1, Dropped::Junk).map(|()| byte == 1))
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
