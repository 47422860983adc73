//! The graphs that have a name.

use super::Edge;

/// A pattern of links over the robots, in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Topology {
    Ring,
    /// A ring, and from each robot a link across it. The golden section keeps paths short at every size.
    Mesh,
    Line,
    Complete,
    /// The first robot is the hub.
    Star,
    /// Each robot is heard by the next.
    OneWayRing,
}

impl Topology {
    /// Its one-way links; a two-way link is two of them.
    pub(crate) fn edges(self, robots: usize) -> Vec<Edge> {
        let line = (1..robots).map(|robot| Edge::new(robot - 1, robot));
        let ring = line.clone().chain((robots > 1).then(|| Edge::new(robots - 1, 0)));
        let both_ways = |edge: Edge| [edge, edge.reversed()];
        match self {
            Self::Ring => ring.flat_map(both_ways).collect(),
            Self::Mesh => {
                let hop = (0.382 * robots as f64).round() as usize;
                let across =
                    (0..robots).filter(|_| hop > 1).map(|robot| Edge::new(robot, (robot + hop) % robots));
                ring.chain(across).flat_map(both_ways).collect()
            }
            Self::Line => line.flat_map(both_ways).collect(),
            Self::Complete => {
                (0..robots).flat_map(|a| (0..a).map(move |b| Edge::new(a, b))).flat_map(both_ways).collect()
            }
            Self::Star => (1..robots).map(|robot| Edge::new(0, robot)).flat_map(both_ways).collect(),
            Self::OneWayRing => ring.collect(),
        }
    }
}
