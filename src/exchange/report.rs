//! The body of a message in asynchronous averaging: an estimate, and the flow on each open link.

use super::estimate::Estimate;
use super::wire::{Dropped, Reader, require, write_point};
use crate::journal::persist;

/// A receiver checks this many of a message's flows, including its own. Checking all would make a complete graph cubic.
const CHECKED: usize = 5;

/// What a message says to one receiver.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Report {
    pub(super) estimate: Option<Estimate>,
    /// Zero unless `listed`.
    pub(super) flow: Estimate,
    /// Whether the sender has a link to the receiver open.
    pub(super) listed: bool,
    /// Whether the sender wants that link itself, and does not just answer a request.
    pub(super) wanted: bool,
    pub(super) degree: u32,
}
persist!(Report => Report { estimate, flow, listed, wanted, degree });

impl Report {
    pub(super) fn read(mut reader: Reader, dimension: usize, receiver: usize) -> Result<Self, Dropped> {
        let size = part_size(dimension);
        let mut flows = reader.0.get(size..).ok_or(Dropped::Junk)?;
        let degree = Reader(&reader.0[size - 2..]).u16()?;
        require(flows.len() == degree * size, Dropped::Junk)?;
        let (has_estimate, estimate) = (reader.bool()?, read_estimate(&mut reader, dimension)?);
        let mut report =
            Self { estimate: has_estimate.then_some(estimate), degree: degree as u32, ..Self::default() };

        while let Some(later) = flows.get(CHECKED * size..)
            && Reader(later).u16().is_ok_and(|robot| robot <= receiver)
        {
            flows = later;
        }
        for mut reader in flows.chunks(size).take(CHECKED).map(Reader) {
            let (robot, wanted, flow) =
                (reader.u16()?, reader.bool()?, read_estimate(&mut reader, dimension)?);
            if robot == receiver {
                (report.listed, report.wanted, report.flow) = (true, wanted, flow);
            }
        }
        Ok(report)
    }
}

/// The head and each flow are both three bytes and an estimate.
pub(super) fn part_size(dimension: usize) -> usize {
    3 + 16 * dimension
}

/// Begins a body that will have `degree` flows.
pub(super) fn write_head(out: &mut Vec<u8>, estimate: Option<Estimate>, degree: u32, dimension: usize) {
    out.push(estimate.is_some().into());
    write_estimate(out, &estimate.unwrap_or_default(), dimension);
    out.extend_from_slice(&(degree as u16).to_le_bytes());
}

/// Flows go in rising order of robot.
pub(super) fn write_flow(out: &mut Vec<u8>, robot: usize, wanted: bool, flow: &Estimate, dimension: usize) {
    out.extend_from_slice(&(robot as u16).to_le_bytes());
    out.push(wanted.into());
    write_estimate(out, flow, dimension);
}

fn read_estimate(reader: &mut Reader, dimension: usize) -> Result<Estimate, Dropped> {
    Ok(Estimate { s: reader.point(dimension)?, y: reader.point(dimension)? })
}

fn write_estimate(out: &mut Vec<u8>, estimate: &Estimate, dimension: usize) {
    write_point(out, &estimate.s, dimension);
    write_point(out, &estimate.y, dimension);
}
