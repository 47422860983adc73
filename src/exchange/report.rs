//! The body of a message in averaging that never waits: an estimate, and the flow on each open link.
//!
//! This is most of a simulation's work, so it is compiled once for each dimension D.

use serde::{Deserialize, Serialize};

use super::Share;
use super::wire::{Dropped, MAX_VALUE, Reader, require};

/// A receiver checks this many of a message's flows, its own among them. Checking all of everyone's would make a
/// complete graph cubic.
const BATCH: usize = 5;

/// What a message says to one receiver.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Report {
    pub(super) estimate: Option<Share>,
    /// Zero unless `listed`.
    pub(super) flow: Share,
    /// Whether the sender has a link to the receiver open.
    pub(super) listed: bool,
    /// Whether the sender wants that link itself, and does not just answer a request.
    pub(super) wanted: bool,
    pub(super) degree: u32,
}

impl Report {
    #[inline(always)]
    pub(super) fn read<const D: usize>(body: &[u8], receiver: usize) -> Result<Self, Dropped> {
        let (head, mut entries) = body.split_at_checked(entry_size(D)).ok_or(Dropped::Junk)?;
        let degree = Reader(&head[1 + 16 * D..]).u16()?;
        require(entries.len() == degree * entry_size(D) && head[0] <= 1, Dropped::Junk)?;
        let estimate = Some(read_share::<D>(&head[1..])?).filter(|_| head[0] == 1);
        let mut report = Self { estimate, degree: degree as u32, ..Self::default() };
        while let Some(later) = entries.get(BATCH * entry_size(D)..)
            && Reader(later).u16().is_ok_and(|first| first <= receiver)
        {
            entries = later;
        }
        for entry in entries[..entries.len().min(BATCH * entry_size(D))].chunks_exact(entry_size(D)) {
            let flow = read_share::<D>(&entry[3..])?;
            require(entry[2] <= 1, Dropped::Junk)?;
            if Reader(entry).u16()? == receiver {
                (report.flow, report.listed, report.wanted) = (flow, true, entry[2] == 1);
            }
        }
        Ok(report)
    }
}

/// Writes a body. `flows` gives `degree` of (robot, whether the link is wanted, flow), in rising order of robot.
#[inline(always)]
pub(super) fn write<'a, const D: usize>(
    out: &mut Vec<u8>,
    estimate: Option<&Share>,
    degree: u32,
    flows: impl Iterator<Item = (usize, bool, &'a Share)>,
) {
    let mut entry = [0; entry_size(3)];
    entry[0] = estimate.is_some().into();
    write_share::<D>(&mut entry[1..], estimate.unwrap_or(&Share::default()));
    entry[1 + 16 * D..][..2].copy_from_slice(&(degree as u16).to_le_bytes());
    out.extend_from_slice(&entry[..entry_size(D)]);
    for (robot, wanted, flow) in flows {
        entry[..2].copy_from_slice(&(robot as u16).to_le_bytes());
        entry[2] = wanted.into();
        write_share::<D>(&mut entry[3..], flow);
        out.extend_from_slice(&entry[..entry_size(D)]);
    }
}

/// The head of a body and each of its flows are both three bytes and a share.
const fn entry_size(dimension: usize) -> usize {
    3 + 16 * dimension
}

#[inline(always)]
fn read_share<const D: usize>(bytes: &[u8]) -> Result<Share, Dropped> {
    let (values, _) = bytes[..16 * D].as_chunks();
    let (mut share, mut in_range) = (Share::default(), true);
    for axis in 0..D {
        let (s, y) = (f64::from_le_bytes(values[axis]), f64::from_le_bytes(values[D + axis]));
        (share.s[axis], share.y[axis]) = (s, y);
        in_range &= s.abs() + y.abs() <= MAX_VALUE;
    }
    require(in_range, Dropped::NotFinite).map(|()| share)
}

#[inline(always)]
fn write_share<const D: usize>(bytes: &mut [u8], share: &Share) {
    let (values, _) = bytes[..16 * D].as_chunks_mut();
    for axis in 0..D {
        (values[axis], values[D + axis]) = (share.s[axis].to_le_bytes(), share.y[axis].to_le_bytes());
    }
}
