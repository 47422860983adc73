//! Asynchronous averaging, which never waits for a neighbour and recovers from loss.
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

use super::estimate::{Estimate, Round};
use super::peer::{Arrival, Peer};
use super::protocol::Protocol;
use super::report::{self, Report};
use crate::journal::persist;
use crate::math::graph::{Graph, LinkRepair, late_weight_factor, metropolis};

/// How quickly a robot with no term of its own takes on the average; slow enough for long delays.
const RELAY_GAIN: f64 = 0.03;
/// A true flow is at most about the team's size times a local term. One this many times larger is a fault.
const FLOW_LIMIT: f64 = 1e5;

#[derive(Clone, Debug, Default)]
struct Link {
    /// Zero if the graph has no such link.
    weight: f64,
    wanted: bool,
    /// Since when the link has been open, or last confirmed by the other end. `None` while it is closed.
    confirmed: Option<f64>,
    flow: Estimate,
    report: Report,
    /// Whether `report` is still to be mixed in.
    fresh: bool,
}
persist!(Link => Link { wanted, confirmed, flow, report, fresh });

impl Link {
    /// The weight is reduced while the ends disagree on the flow. In a graph that mends, it follows their degrees.
    fn weight_now(&self, protocol: &Protocol, late_factor: f64, degree: u32) -> f64 {
        let (late, degree) = (self.flow.mismatches(&self.report.flow), degree.max(1));
        match (protocol.mend, late) {
            (false, false) => self.weight,
            (false, true) => self.weight * late_factor,
            (true, false) => metropolis(degree, self.report.degree),
            (true, true) => {
                metropolis(degree, self.report.degree)
                    * late_weight_factor(f64::from(degree) * metropolis(degree, 0))
            }
        }
    }
}

/// One robot's links, in the order of its peers.
#[derive(Clone, Debug)]
pub(super) struct Flows {
    links: Vec<Link>,
    late_factor: f64,
    degree: u32,
    inflow: Estimate,
    sent: Option<Estimate>,
    /// What a robot with no local term uses in its place.
    stand_in: Option<Estimate>,
    repair: LinkRepair,
}
persist!(Flows => Flows { links, degree, sent, stand_in });

impl Flows {
    pub(super) fn new(graph: &Graph, robot: usize, peers: &[Peer], mend: bool) -> Self {
        let link = |peer: &Peer| {
            let weight =
                graph.heard_by(robot).binary_search(&peer.robot).map_or(0.0, |k| graph.weights(robot, 0)[k]);
            Link { weight, wanted: weight > 0.0, ..Link::default() }
        };
        let repair = if mend { LinkRepair::new(graph.robots()) } else { LinkRepair::default() };
        let links = peers.iter().map(link).collect();
        let late_factor = late_weight_factor(graph.weights(robot, 0).iter().sum());
        Self {
            links,
            late_factor,
            degree: 0,
            inflow: Estimate::default(),
            sent: None,
            stand_in: None,
            repair,
        }
    }

    pub(super) fn receive(&mut self, slot: usize, report: Report, arrival: Arrival) {
        let link = &mut self.links[slot];
        match arrival {
            Arrival::Old => return,
            Arrival::Restart => (link.flow, link.confirmed) = (Estimate::default(), None),
            Arrival::New => {}
        }
        (link.report, link.fresh) = (report, true);
    }

    /// Wants links across the gaps that silent robots leave. `peers` are all of the robot's teammates.
    pub(super) fn mend(&mut self, graph: &Graph, robot: usize, peers: &[Peer]) {
        let slot = |other: usize| other - usize::from(other > robot);
        self.links.iter_mut().for_each(|link| link.wanted = link.weight > 0.0);
        self.repair.mend(
            graph,
            robot,
            |other| !peers[slot(other)].live,
            |other| self.links[slot(other)].wanted = true,
        );
    }

    /// Takes in the messages that have come.
    pub(super) fn mix(&mut self, protocol: &Protocol, peers: &[Peer], now: f64) {
        // Weights go by the degree that the neighbours last heard of, so that both ends use the same.
        let (degree, mut open_links, mut inflow) = (self.degree, 0, Estimate::default());
        let adaptive = protocol.mend || self.late_factor < 1.0;
        for (link, peer) in self.links.iter_mut().zip(peers) {
            let open = peer.live && (link.wanted || link.report.wanted);
            open_links += u32::from(open);
            link.confirmed = open.then(|| link.confirmed.filter(|_| !link.report.listed).unwrap_or(now));
            // A link that works one way only would leak, as the other end keeps no flow.
            let two_way = link.confirmed.is_some_and(|confirmed| now - confirmed <= protocol.timeout);
            let fresh = std::mem::take(&mut link.fresh);
            link.flow = match (&link.report.estimate, &self.sent) {
                (Some(theirs), Some(ours)) if two_way && fresh => {
                    let weight = if adaptive {
                        link.weight_now(protocol, self.late_factor, degree)
                    } else {
                        link.weight
                    };
                    (link.flow - link.report.flow) * 0.5 + (*theirs - *ours) * weight
                }
                (Some(_), Some(_)) if two_way => link.flow,
                _ => Estimate::default(),
            };
            inflow += link.flow;
        }
        (self.degree, self.inflow) = (open_links, inflow);
    }

    pub(super) fn round(&self) -> Round {
        Round { inflow: self.inflow, ..Round::default() }
    }

    /// Resets any flow that is implausibly large, which keeps the state bounded.
    pub(super) fn reset_runaway_flows(&mut self, robots: usize) {
        let limit = FLOW_LIMIT * robots as f64 * (1.0 + self.sent.unwrap_or_default().size());
        self.links
            .iter_mut()
            .filter(|link| link.flow.size() > limit)
            .for_each(|link| link.flow = Estimate::default());
    }

    /// Sets the estimate to send. A robot that has none passes the average along without adding to it.
    pub(super) fn offer(&mut self, estimate: Option<Estimate>) {
        if estimate.is_some() {
            (self.sent, self.stand_in) = (estimate, None);
            return;
        }
        // The stand-in drifts until no flow is needed, and then it equals the average.
        let drifted = self.stand_in.map(|stand_in| stand_in + self.inflow * RELAY_GAIN);
        self.stand_in = drifted.or_else(|| self.estimates().next());
        self.sent = self.stand_in.map(|stand_in| stand_in + self.inflow);
    }

    /// Offers no estimate, and lets its last local term fade, so that the others feel no jolt.
    pub(super) fn withdraw(&mut self) {
        self.stand_in = self.stand_in.or(self.sent.map(|sent| sent - self.inflow));
        self.offer(None);
    }

    pub(super) fn write(&self, out: &mut Vec<u8>, peers: &[Peer], dimension: usize) {
        report::write_head(out, self.sent, self.degree, dimension);
        for (link, peer) in self.links.iter().zip(peers) {
            if link.confirmed.is_some() {
                report::write_flow(out, peer.robot, link.wanted, &link.flow, dimension);
            }
        }
    }

    /// Whether the link to a peer carries flow.
    pub(super) fn is_open(&self, slot: usize) -> bool {
        self.links[slot].confirmed.is_some() && self.links[slot].report.listed
    }

    /// The latest estimates of the neighbours whose links are open.
    pub(super) fn estimates(&self) -> impl Iterator<Item = Estimate> {
        self.links.iter().filter(|link| link.confirmed.is_some()).filter_map(|link| link.report.estimate)
    }

    #[cfg(test)]
    pub(super) fn largest_flow(&self) -> f64 {
        self.links.iter().map(|link| link.flow.size()).fold(0.0, f64::max)
    }
}
