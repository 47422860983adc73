//! The body of a message in averaging that never waits: an estimate, and the flow on each open link.
//!
//! Every link runs this at every tick, so it is compiled once for each dimension D, and copies nothing twice.

use serde::{Deserialize, Serialize};

use super::Share;
use super::wire::{Dropped, MAX_VALUE, require};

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

/// The parts of a valid body that one receiver needs.
pub(super) struct Body<'a, const D: usize> {
    head: &'a [u8],
    own_flow: Option<&'a [u8]>,
}

impl<'a, const D: usize> Body<'a, D> {
    /// The head and each flow are both three bytes and a share.
    const ENTRY: usize = 3 + 16 * D;

    pub(super) fn read(bytes: &'a [u8], receiver: usize) -> Result<Self, Dropped> {
        let (head, mut flows) = bytes.split_at_checked(Self::ENTRY).ok_or(Dropped::Junk)?;
        require(flows.len() == number(&head[1 + 16 * D..]) * Self::ENTRY && head[0] <= 1, Dropped::Junk)?;
        Self::check_share(&head[1..])?;
        while flows.len() >= (BATCH + 1) * Self::ENTRY && number(&flows[BATCH * Self::ENTRY..]) <= receiver {
            flows = &flows[BATCH * Self::ENTRY..];
        }
        let mut own_flow = None;
        for _ in 0..BATCH {
            let Some((flow, later)) = flows.split_at_checked(Self::ENTRY) else { break };
            Self::check_share(&flow[3..])?;
            require(flow[2] <= 1, Dropped::Junk)?;
            if number(flow) == receiver {
                own_flow = Some(flow);
            }
            flows = later;
        }
        Ok(Self { head, own_flow })
    }

    pub(super) fn report(&self) -> Report {
        Report {
            estimate: (self.head[0] == 1).then(|| Self::share(&self.head[1..])),
            flow: self.own_flow.map_or_else(Share::default, |flow| Self::share(&flow[3..])),
            listed: self.own_flow.is_some(),
            wanted: self.own_flow.is_some_and(|flow| flow[2] == 1),
            degree: number(&self.head[1 + 16 * D..]) as u32,
        }
    }

    /// Begins a body that will have `degree` flows.
    pub(super) fn write_head(out: &mut Vec<u8>, estimate: Option<&Share>, degree: u32) {
        let head = Self::new_entry(out);
        if let Some(estimate) = estimate {
            head[0] = 1;
            Self::write_share(&mut head[1..], estimate);
        }
        head[1 + 16 * D..].copy_from_slice(&(degree as u16).to_le_bytes());
    }

    /// Flows go in rising order of robot.
    pub(super) fn write_flow(out: &mut Vec<u8>, robot: usize, wanted: bool, flow: &Share) {
        let entry = Self::new_entry(out);
        entry[..2].copy_from_slice(&(robot as u16).to_le_bytes());
        entry[2] = wanted.into();
        Self::write_share(&mut entry[3..], flow);
    }

    fn new_entry(out: &mut Vec<u8>) -> &mut [u8] {
        out.extend_from_slice(&[0; 3 + 16 * 3][..Self::ENTRY]);
        let start = out.len() - Self::ENTRY;
        &mut out[start..]
    }

    fn check_share(bytes: &[u8]) -> Result<(), Dropped> {
        let Share { s, y } = Self::share(bytes);
        let in_range =
            (0..D).fold(true, |so_far, axis| so_far & (s[axis].abs() + y[axis].abs() <= MAX_VALUE));
        require(in_range, Dropped::NotFinite)
    }

    fn share(bytes: &[u8]) -> Share {
        let ((values, _), mut share) = (bytes[..16 * D].as_chunks(), Share::default());
        for axis in 0..D {
            (share.s[axis], share.y[axis]) =
                (f64::from_le_bytes(values[axis]), f64::from_le_bytes(values[D + axis]));
        }
        share
    }

    fn write_share(bytes: &mut [u8], share: &Share) {
        let (values, _) = bytes[..16 * D].as_chunks_mut();
        let Share { s, y } = *share;
        for axis in 0..D {
            (values[axis], values[D + axis]) = (s[axis].to_le_bytes(), y[axis].to_le_bytes());
        }
    }
}

/// The robot or the count that `bytes` begin with.
fn number(bytes: &[u8]) -> usize {
    u16::from_le_bytes([bytes[0], bytes[1]]).into()
}
