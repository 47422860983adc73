//! How much of the radio channel a team takes.

use super::{Estimate, Exchange, Intent, Protocol, RobotState, report};
use crate::math::geometry::Point;

/// Bytes that Wi-Fi, IP, UDP and DDS add to each delivery.
pub(crate) const DELIVERY_OVERHEAD: usize = 165;

impl Protocol {
    /// The bits per second of a whole team on a good network, while no two robots are near each other.
    pub(crate) fn air_time(&self) -> f64 {
        let (mut exchange, state) =
            (Exchange::new(self, 0, 0, (0..self.robots).map(|_| None)), RobotState::standing(Point::zeros()));
        exchange.use_inboxes();
        exchange.mix(self, 0.0, 0.0);
        exchange.offer(Some(Estimate::default()));
        exchange.announce(state, Intent::default(), 0.0);
        exchange.send(self, &[], 0.0, 0.0);

        // A first message lacks the flows and the relayed gossip.
        let relayed = if self.gossip {
            self.relays().min(self.robots - 1) * super::gossip::entry_size(self.dimension)
        } else {
            0
        };
        let flow = if self.lockstep.is_none() { report::part_size(self.dimension) } else { 0 };
        let size = |robot| {
            exchange.message().len() + relayed + flow * self.graph.heard_by(robot).len() + DELIVERY_OVERHEAD
        };
        let listeners = self.graph.hearers();
        let deliveries =
            |robot: usize| if self.hear_everyone { self.robots - 1 } else { listeners[robot].len() };
        let trackers: usize = (0..self.robots).map(|robot| size(robot) * deliveries(robot)).sum();

        let pairs = self.robots * (self.robots - 1) / 2;
        let both_ways = 2 * DELIVERY_OVERHEAD + super::borders::exchange_size(self);
        let notes = if self.separation.is_some() { pairs * both_ways } else { 0 };
        8.0 * (trackers as f64 / self.period + notes as f64 / self.longest_interval())
    }
}
