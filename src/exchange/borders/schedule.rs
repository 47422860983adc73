//! When a note is due, and what it says. Near pairs talk at every tick and far ones rarely.

use super::Borders;
use super::note::{Intent, Note, Status};
use super::pair::Pair;
use crate::exchange::gossip::RobotState;
use crate::exchange::outbox::Outbox;
use crate::exchange::protocol::{Partition, Protocol};

/// A pair talks this many times while one robot could close the gap between them.
const NOTES_PER_GAP: f64 = 6.0;
/// A note is overdue after this many intervals.
const OVERDUE: f64 = 1.5;
/// A robot near its post asks for a tether that allows this share of its speed.
const PARKED_SPEED: f64 = 0.3;
/// Any other asks for the speed that would take it there in this many seconds.
const HASTE_TIME: f64 = 0.25;

impl Pair {
    pub(super) fn interval(&self, protocol: &Protocol, own: Option<&Intent>) -> f64 {
        let gap = own.zip(self.status).map(|(own, theirs)| own.footprint.gap(&theirs.intent.footprint));
        let gap = gap.filter(|_| !self.suspended).unwrap_or(f64::MAX) - protocol.separation.unwrap_or(0.0);
        (gap / (NOTES_PER_GAP * protocol.speed)).clamp(protocol.period, protocol.longest_interval())
    }

    /// The radius that lets the robot move freely until the next border but one.
    fn tether(&self, protocol: &Protocol, own: &Intent, interval: f64) -> f64 {
        if protocol.partition == Partition::All {
            return 0.0;
        }
        let Intent { footprint, post, .. } = own;
        let lead = (footprint.to - footprint.from).norm();
        let haste = (post - footprint.to).norm().max(lead) / HASTE_TIME;
        let speed = haste.clamp(PARKED_SPEED * protocol.speed, protocol.speed);
        // A robot slows down near the end of its tether, so there must be more than its footprint to spare.
        2.0 * (lead + footprint.radius)
            + speed * 2.0 * (interval + self.round_trip.max(2.0 * protocol.period))
    }
}

impl Borders {
    /// Puts the notes that are due in the outbox. A robot that is `leaving` tells everyone.
    pub(in crate::exchange) fn send(
        &mut self,
        protocol: &Protocol,
        state: &RobotState,
        leaving: bool,
        outbox: &mut Outbox,
        now: f64,
    ) {
        let Some(intent) = self.intent else { return };
        let outdated = self.found_outdated(protocol, now);
        for slot in 0..self.pairs.len() {
            let pair = &mut self.pairs[slot];
            let interval = pair.interval(protocol, Some(&intent));
            let is_overdue = |since: f64| now - since > OVERDUE * interval + 2.0 * protocol.period;
            let theirs = pair.status.filter(|_| now - pair.heard <= protocol.timeout).unwrap_or_default();
            let (urgent, wants_relay) = (is_overdue(pair.heard), is_overdue(pair.heard_directly));
            // Loss must not pass for a death, so a pair tries hard until the timeout.
            let hurry =
                (urgent || theirs.urgent || pair.border.is_none()) && !pair.is_silent(protocol.timeout, now);
            let wait = match (pair.proposes, pair.offer) {
                _ if leaving || pair.owes_answer || (hurry && !pair.suspended) => 0.0,
                (true, Some(_)) => interval.min(OVERDUE * pair.round_trip + protocol.period),
                (true, None) => interval,
                (false, _) => interval * 1.25,
            };
            if now - pair.sent < wait - protocol.period / 2.0 {
                continue;
            }
            let tether = pair.tether(protocol, &intent, interval);
            if pair.proposes && pair.is_in_session() {
                pair.propose(self.sequence, &intent.footprint, tether, protocol.separation.unwrap_or(0.0));
            }
            (pair.sent, pair.owes_answer) = (now, false);
            let (joined, veteran) = (self.joined, self.veteran);
            let note = Note {
                session: self.session,
                sequence: self.sequence,
                echo: pair.echo,
                hears: now - pair.heard <= protocol.timeout,
                leaving,
                status: Status { intent, tether, joined, veteran, urgent, wants_relay, outdated },
                able: state.able,
                mark: state.mark,
                offer: pair.offer.filter(|_| pair.is_in_session()).map(|offer| offer.flipped()),
                answer: if pair.is_in_session() { pair.answer } else { (0, 0) },
            };
            let to = pair.robot;
            let relay =
                (wants_relay || theirs.wants_relay).then(|| self.next_relay(protocol, to, now)).flatten();
            for hop in [to].into_iter().chain(relay) {
                outbox.push_note([hop, self.robot, to], |out| {
                    note.write(out, protocol.dimension);
                    self.pairs
                        .iter()
                        .filter_map(Pair::absentee)
                        .for_each(|it| it.write(out, protocol.dimension));
                });
            }
        }
    }

    /// A teammate that may be able to pass a note on. Each gets its turn.
    fn next_relay(&self, protocol: &Protocol, to: usize, now: f64) -> Option<usize> {
        let is_linked = |pair: &&Pair| {
            pair.robot != to
                && !pair.suspended
                && pair.echo.is_some()
                && now - pair.heard_directly <= protocol.timeout
        };
        let count = self.pairs.iter().filter(is_linked).count();
        // Multiplying by the golden ratio keeps the choice from falling into step with the schedule.
        let turn = self.sequence.wrapping_add(to as u32).wrapping_mul(0x9E37_79B9) >> 16;
        self.pairs.iter().filter(is_linked).nth((turn as usize).checked_rem(count)?).map(|pair| pair.robot)
    }
}

/// The bytes of an offer and its answer, between two parked robots.
pub(in crate::exchange) fn exchange_size(protocol: &Protocol) -> usize {
    let tether = (protocol.partition == Partition::Majority).then(Default::default);
    let offer = super::Border { own_tether: tether, their_tether: tether, ..Default::default() };
    let mut outbox = Outbox::new(protocol, 0);
    for offer in [Some(offer), None] {
        outbox.push_note([0; 3], |out| Note { offer, ..Note::default() }.write(out, protocol.dimension));
    }
    outbox.messages().map(|(_, message)| message.len()).sum()
}
