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

use super::peer::{Arrival, Peer};
use super::report::{self, Report};
use super::{Dropped, Rules, Share};
use crate::graph::{Graph, Mender, late_weight_factor, metropolis};

/// How quickly a robot with no term of its own takes on the average; slow enough for long delays.
const RELAY_GAIN: f64 = 0.03;
/// A true flow is at most about the team's size times a local term. One this many times larger only circulates.
const FLOW_LIMIT: f64 = 1e5;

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

    /// Takes the body of a message in D dimensions. Once that has proved valid, `admit` says whether it is news.
    #[inline(always)]
    pub(super) fn receive<const D: usize>(
        &mut self,
        slot: usize,
        body: &[u8],
        robot: usize,
        admit: impl FnOnce() -> Arrival,
    ) -> Result<(), Dropped> {
        let (report, link) = (Report::read::<D>(body, robot)?, &mut self.links[slot]);
        match admit() {
            Arrival::Old => return Ok(()),
            Arrival::Restart => (link.flow, link.confirmed) = (Share::default(), None),
            Arrival::News => {}
        }
        (link.report, link.fresh) = (report, true);
        Ok(())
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
        // Weights go by the degree that the neighbours last heard of, so that both ends use the same.
        let (degree, mut open_links, mut inflow) = (self.degree, 0, Share::default());
        for (link, peer) in self.links.iter_mut().zip(peers) {
            let open = peer.live && (link.wanted || link.report.wanted);
            open_links += u32::from(open);
            link.confirmed = open.then(|| link.confirmed.filter(|_| !link.report.listed).unwrap_or(now));
            // A link that works one way only would leak, as the other end keeps no flow.
            let two_way = link.confirmed.is_some_and(|confirmed| now - confirmed <= rules.timeout);
            let fresh = std::mem::take(&mut link.fresh);
            match (&link.report.estimate, &self.sent) {
                (Some(theirs), Some(ours)) if two_way && fresh => {
                    let late = || link.flow.mismatches(&link.report.flow);
                    let weight = if rules.mend {
                        mended_weight(degree, link.report.degree, late())
                    } else if self.late_factor < 1.0 && late() {
                        link.weight * self.late_factor
                    } else {
                        link.weight
                    };
                    link.flow = (link.flow - link.report.flow) * 0.5 + (*theirs - *ours) * weight;
                }
                (Some(_), Some(_)) if two_way => {}
                _ => link.flow = Share::default(),
            }
            inflow += link.flow;
        }
        (self.degree, self.inflow) = (open_links, inflow);
        inflow
    }

    /// Forgets any flow that has grown beyond all reason, which keeps the state bounded whatever has happened.
    pub(super) fn drain(&mut self, robots: usize) {
        let limit = FLOW_LIMIT * robots as f64 * (1.0 + self.sent.unwrap_or_default().size());
        self.links
            .iter_mut()
            .filter(|link| link.flow.size() > limit)
            .for_each(|link| link.flow = Share::default());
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
        let open = self.links.iter().zip(peers).filter(|(link, _)| link.confirmed.is_some());
        let flows = open.map(|(link, peer)| (peer.robot, link.wanted, &link.flow));
        match dimension {
            1 => report::write::<1>(out, self.sent.as_ref(), self.degree, flows),
            2 => report::write::<2>(out, self.sent.as_ref(), self.degree, flows),
            _ => report::write::<3>(out, self.sent.as_ref(), self.degree, flows),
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

/// The Metropolis weight of a link in a graph whose degrees change.
fn mended_weight(degree: u32, other_degree: u32, late: bool) -> f64 {
    let degree = degree.max(1);
    let factor = if late { late_weight_factor(f64::from(degree) * metropolis(degree, 0)) } else { 1.0 };
    metropolis(degree, other_degree) * factor
}
