//! Averaging that never waits, and heals.
//!
//! The trackers are right only while the team's estimates sum to its local terms. So each end of a link keeps the flow
//! F that has crossed it, and an estimate is the local term plus the robot's flows:
//!
//! ```text
//! Fᵢⱼ ← (Fᵢⱼ − Fⱼᵢ) / 2 + aᵢⱼ (zⱼ − zᵢ)
//! ```
//!
//! On a perfect network Fⱼᵢ = −Fᵢⱼ, which makes this the published iteration. On a bad one the first term removes any
//! mismatch between the ends, and forgetting a dead robot's flow takes it out of the average. A mismatch also shows
//! that messages are late, and a robot with many links then trusts them less.

use serde::{Deserialize, Serialize};

use super::peer::Peer;
use super::wire::{Dropped, Reader, require, write_share};
use super::{Rules, Share};
use crate::graph::{Graph, Mender, late_weight_factor, metropolis};

/// How quickly a robot with no term of its own takes on the average; slow enough for long delays.
const RELAY_GAIN: f64 = 0.03;
/// A true flow is at most about the team's size times a local term. One this many times larger only circulates.
const FLOW_LIMIT: f64 = 1e5;

/// A receiver checks this many of a message's flows, its own among them.
const BATCH: usize = 5;

/// What a message says to one receiver.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Report {
    estimate: Option<Share>,
    /// Zero unless `listed`.
    flow: Share,
    /// Whether the sender has a link to the receiver open.
    listed: bool,
    /// Whether the sender wants that link itself, and does not just answer a request.
    wanted: bool,
    degree: u32,
}

impl Report {
    #[inline]
    pub(super) fn read(mut reader: Reader, dimension: usize, receiver: usize) -> Result<Self, Dropped> {
        let has_estimate = flag(reader.u8()?)?;
        let estimate = reader.share(dimension)?;
        let degree = reader.u16()? as u32;
        let mut report = Self { estimate: has_estimate.then_some(estimate), degree, ..Self::default() };
        let size = 3 + 16 * dimension;
        require(reader.0.len() == degree as usize * size, Dropped::Junk)?;
        // Reading everyone's flow in every message would make a complete graph cubic, so skip to the receiver's batch.
        while let Some(later) = reader
            .0
            .get(BATCH * size..)
            .filter(|later| Reader(later).u16().is_ok_and(|first| first <= receiver))
        {
            reader.0 = later;
        }
        let mut batch = Reader(&reader.0[..reader.0.len().min(BATCH * size)]);
        while !batch.0.is_empty() {
            let (robot, wanted, flow) = (batch.u16()?, flag(batch.u8()?)?, batch.share(dimension)?);
            if robot == receiver {
                (report.flow, report.listed, report.wanted) = (flow, true, wanted);
            }
        }
        Ok(report)
    }
}

#[inline]
fn flag(byte: u8) -> Result<bool, Dropped> {
    require(byte <= 1, Dropped::Junk).map(|()| byte == 1)
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Link {
    /// Zero if the graph has no such link.
    weight: f64,
    wanted: bool,
    /// Since when the link has been open, or last confirmed by the other end. `None` while it is closed.
    confirmed: Option<f64>,
    flow: Share,
    report: Report,
    /// Whether `report` is still to be mixed in.
    fresh: bool,
}

/// One robot's links, in the order of its peers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Flows {
    links: Vec<Link>,
    late_factor: f64,
    degree: u32,
    inflow: Share,
    sent: Option<Share>,
    /// What a robot with no local term uses in its place.
    stand_in: Option<Share>,
    #[serde(skip)]
    mender: Mender,
}

impl Flows {
    pub(super) fn new(graph: &Graph, robot: usize, peers: &[Peer], mend: bool) -> Self {
        let link = |peer: &Peer| {
            let weight =
                graph.heard_by(robot).binary_search(&peer.robot).map_or(0.0, |k| graph.weights(robot, 0)[k]);
            Link { weight, wanted: weight > 0.0, ..Link::default() }
        };
        let mender = if mend { Mender::new(graph.robots()) } else { Mender::default() };
        let links = peers.iter().map(link).collect();
        let late_factor = late_weight_factor(graph.weights(robot, 0).iter().sum());
        Self { links, late_factor, degree: 0, inflow: Share::default(), sent: None, stand_in: None, mender }
    }

    #[inline]
    pub(super) fn receive(&mut self, slot: usize, report: Report, restarted: bool) {
        let link = &mut self.links[slot];
        if restarted {
            (link.flow, link.confirmed) = (Share::default(), None);
        }
        (link.report, link.fresh) = (report, true);
    }

    /// Wants links across the gaps that silent robots leave. `peers` are all of the robot's teammates.
    pub(super) fn mend(&mut self, graph: &Graph, robot: usize, peers: &[Peer]) {
        let slot = |other: usize| other - usize::from(other > robot);
        self.links.iter_mut().for_each(|link| link.wanted = link.weight > 0.0);
        self.mender.mend(
            graph,
            robot,
            |other| !peers[slot(other)].live,
            |other| self.links[slot(other)].wanted = true,
        );
    }

    /// Takes in the messages that have come, and gives the sum of the flows.
    #[inline]
    pub(super) fn mix(&mut self, rules: &Rules, peers: &[Peer], now: f64) -> Share {
        self.degree = 0;
        for (link, peer) in self.links.iter_mut().zip(peers) {
            let open = peer.live && (link.wanted || link.report.wanted);
            link.confirmed = link.confirmed.filter(|_| !link.report.listed).or(Some(now)).filter(|_| open);
            self.degree += u32::from(open);
        }
        let mended_sum = || f64::from(self.degree) * metropolis(self.degree, 0);
        let late_factor = if rules.mend { late_weight_factor(mended_sum()) } else { self.late_factor };
        let mut inflow = Share::default();
        for link in &mut self.links {
            // A link that works one way only would leak, as the other end keeps no flow.
            let two_way = link.confirmed.is_some_and(|confirmed| now - confirmed <= rules.timeout);
            let fresh = std::mem::take(&mut link.fresh);
            match (&link.report.estimate, &self.sent) {
                (Some(theirs), Some(ours)) if two_way && fresh => {
                    let weight =
                        if rules.mend { metropolis(self.degree, link.report.degree) } else { link.weight };
                    let weight = if link.flow + link.report.flow == Share::default() {
                        weight
                    } else {
                        weight * late_factor
                    };
                    link.flow = (link.flow - link.report.flow) * 0.5 + (*theirs - *ours) * weight;
                    if link.flow.size()
                        > FLOW_LIMIT * rules.robots as f64 * (1.0 + ours.size() + theirs.size())
                    {
                        link.flow = Share::default();
                    }
                }
                (Some(_), Some(_)) if two_way => {}
                _ => link.flow = Share::default(),
            }
            inflow += link.flow;
        }
        self.inflow = inflow;
        inflow
    }

    /// Sets the estimate to send. A robot that has none passes the average along without adding to it.
    #[inline]
    pub(super) fn offer(&mut self, estimate: Option<Share>) {
        if estimate.is_some() {
            (self.sent, self.stand_in) = (estimate, None);
            return;
        }
        // The stand-in drifts until no flow is needed, and then it equals the average.
        let drifted = self.stand_in.map(|stand_in| stand_in + self.inflow * RELAY_GAIN);
        self.stand_in = drifted.or_else(|| self.estimates().next());
        self.sent = self.stand_in.map(|stand_in| stand_in + self.inflow);
    }

    #[inline]
    pub(super) fn write(&self, out: &mut Vec<u8>, peers: &[Peer], dimension: usize) {
        out.push(self.sent.is_some().into());
        write_share(out, &self.sent.unwrap_or_default(), dimension);
        out.extend_from_slice(&(self.degree as u16).to_le_bytes());
        for (link, peer) in self.links.iter().zip(peers).filter(|(link, _)| link.confirmed.is_some()) {
            let [low, high] = (peer.robot as u16).to_le_bytes();
            out.extend_from_slice(&[low, high, link.wanted.into()]);
            write_share(out, &link.flow, dimension);
        }
    }

    /// Whether the link to a peer carries flow.
    pub(super) fn is_open(&self, slot: usize) -> bool {
        self.links[slot].confirmed.is_some() && self.links[slot].report.listed
    }

    /// The latest estimates of the neighbours whose links are open.
    pub(super) fn estimates(&self) -> impl Iterator<Item = Share> {
        self.links.iter().filter(|link| link.confirmed.is_some()).filter_map(|link| link.report.estimate)
    }

    #[cfg(test)]
    pub(super) fn largest_flow(&self) -> f64 {
        self.links.iter().map(|link| link.flow.size()).fold(0.0, f64::max)
    }
}
