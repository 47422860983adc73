//! Who is in the team, and who may go on when some fall silent.
//!
//! A robot *suspends* a silent teammate, which freezes their border. It *evicts* the teammate when it stops obeying that
//! border, and keeps clear of the teammate's whereabouts instead. With `partition: all` it does so at once. With
//! `majority` it waits until most of the members have suspended the same robots. A suspension is for good: a robot that
//! learns of its own begins a new session, and has no vote until it has joined again. So two robots cannot evict each
//! other, as some voter would have had to suspend each before the other.

use super::Borders;
use super::note::{Absentee, Intent};
use super::pair::Pair;
use crate::exchange::protocol::{Partition, Protocol};
use crate::math::capsule::{Ball, Capsule};
use crate::math::hash::fnv1a;

/// Without a tether, a robot that was moving is taken to have gone on for this many more ticks, as notes get lost.
const UNHEARD_TICKS: f64 = 6.0;

/// Why a robot must keep to its borders, or stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Obstruction {
    /// It has no border yet with this teammate.
    Unmet(usize),
    /// Too few of the team are in touch to go on without the rest.
    Minority,
    /// This teammate speaks the protocol of an earlier release.
    Outdated(usize),
}

impl Pair {
    /// Starting a session takes a round trip, so a teammate that is heard gets twice the time to hear back.
    pub(super) fn is_silent(&self, timeout: f64, now: f64) -> bool {
        now - self.heard > timeout || now - self.confirmed > 2.0 * timeout
    }

    /// Whether it has a seat. One that returns gets it back as soon as it may have a border.
    fn is_member(&self) -> bool {
        !self.evicted || (!self.suspended && self.offer.is_some())
    }

    fn tethers(&self) -> Option<Ball> {
        self.borders().filter_map(|border| border.their_tether).reduce(|a, b| a.joined(&b))
    }

    fn last_seen(&self) -> Option<Ball> {
        self.status.map(|status| status.intent.footprint.bounding_ball())
    }

    fn suspend(&mut self, protocol: &Protocol, own: Option<Intent>) {
        let moving = self.status.is_some_and(|status| !status.intent.route.corners().is_empty());
        // Even a parked robot may have set off between two rare notes.
        let between_notes = self.interval(protocol, own.as_ref()) - protocol.period;
        let unheard =
            (between_notes + if moving { UNHEARD_TICKS * protocol.period } else { 0.0 }) * protocol.speed;
        let guess = self.last_seen().map(|ball| Ball { radius: ball.radius + unheard, ..ball });
        (self.suspended, self.whereabouts) = (true, self.tethers().or(guess).or(self.whereabouts));
    }

    /// It is known to stay where it was last seen.
    pub(super) fn see_off(&mut self) {
        (self.suspended, self.evicted, self.whereabouts) =
            (true, true, self.last_seen().or(self.whereabouts));
    }

    pub(super) fn absentee(&self) -> Option<Absentee> {
        let Self { robot, session, evicted, whereabouts, .. } = *self;
        self.suspended.then_some(Absentee { robot, session, evicted, whereabouts })
    }
}

impl Borders {
    /// Suspends and evicts those that have fallen silent.
    pub(super) fn update_membership(&mut self, protocol: &Protocol, now: f64) {
        let is_silent = |pair: &Pair| pair.is_silent(protocol.timeout, now) && pair.noteless_since.is_none();
        let anyway = protocol.partition == Partition::All;
        // A part that could not win the vote suspends nobody, so that it does not disturb the rest when it returns.
        if self.outdated(protocol, now).is_none()
            && self.pairs.iter().any(|pair| !pair.suspended && is_silent(pair))
            && (anyway || self.has_quorum(protocol, now, |pair| now - pair.heard < protocol.timeout * 0.75))
        {
            let silent = self.pairs.iter_mut().filter(|pair| !pair.suspended && is_silent(pair));
            silent.for_each(|pair| pair.suspend(protocol, self.intent));
            if !self.joined {
                // It counts only votes that come later, as those also tell it where the silent are.
                self.pairs.iter_mut().for_each(|pair| pair.absentees = 0);
            }
        }
        if self.pairs.iter().any(|pair| pair.suspended && !pair.evicted) {
            let absentees = hash(self.pairs.iter().filter_map(Pair::absentee));
            if anyway || self.has_quorum(protocol, now, |pair| pair.absentees == absentees) {
                self.pairs.iter_mut().for_each(|pair| pair.evicted |= pair.suspended);
            }
        }
        let Some(footprint) = self.intent.map(|intent| intent.footprint) else { return };
        for pair in self.pairs.iter_mut().filter(|pair| pair.suspended && pair.evicted) {
            // The plane is the only safe way out of the teammate's whereabouts.
            if is_clear(&footprint, pair.whereabouts, protocol) {
                (pair.border, pair.offer) = (None, None);
            }
        }
        self.joined = self.joined || self.may_join(protocol);
        self.veteran |= self.joined;
    }

    /// Two robots that return at once may each have heard that the other is evicted. But a teammate takes one of them
    /// back first, and the other then finds that it disagrees with that teammate.
    fn may_join(&self, protocol: &Protocol) -> bool {
        let absentees = hash(self.pairs.iter().filter_map(Pair::absentee));
        let all_agree = self.pairs.iter().all(|pair| pair.suspended || pair.absentees == absentees);
        let is_absent = |pair: &Pair| protocol.partition == Partition::All || (pair.suspended && all_agree);
        self.pairs.iter().all(|pair| pair.border.is_some() || (pair.evicted && is_absent(pair)))
    }

    /// Evicts a silent teammate without a vote, on the operator's word.
    pub(in crate::exchange) fn retire(&mut self, protocol: &Protocol, robot: usize, now: f64) {
        let own = self.intent;
        let Some(pair) = self.pair_mut(robot).filter(|pair| pair.is_silent(protocol.timeout, now)) else {
            return;
        };
        if !pair.suspended {
            pair.suspend(protocol, own);
        }
        pair.evicted = true;
    }

    /// Takes what a teammate says of a robot that it has suspended. One that has `joined` knows better than one that has not.
    pub(super) fn handle_absentee(
        &mut self,
        protocol: &Protocol,
        absentee: &Absentee,
        joined: bool,
        now: f64,
    ) {
        if absentee.evicted {
            self.handle_eviction(protocol, absentee, now);
        }
        let is_joining = !self.joined && protocol.partition == Partition::Majority;
        let is_unknown = |pair: &&mut Pair| is_joining && pair.suspended && pair.border.is_none();
        if let Some(pair) = self.pair_mut(absentee.robot).filter(is_unknown) {
            // Of two that have not joined, either may have the promise and the other a guess.
            let own = pair.whereabouts.filter(|_| !joined || absentee.whereabouts.is_none());
            pair.whereabouts = own.into_iter().chain(absentee.whereabouts).reduce(|a, b| a.joined(&b));
        }
    }

    /// Takes over an eviction that a teammate knows of, which is how a robot that starts learns of the dead.
    fn handle_eviction(&mut self, protocol: &Protocol, absentee: &Absentee, now: f64) {
        let own = self.intent;
        let Some(pair) = self.pair_mut(absentee.robot) else { return };
        let is_news = match protocol.partition {
            Partition::Majority => pair.session.is_none() || pair.session == absentee.session,
            Partition::All => pair.status.is_none() || pair.is_silent(protocol.timeout, now),
        };
        if !is_news {
            return;
        }
        if !pair.suspended {
            pair.suspend(protocol, own);
        }
        let tighter = |own: Ball| absentee.whereabouts.is_some_and(|theirs| theirs.radius < own.radius);
        let may_change = own.is_none_or(|it| is_clear(&it.footprint, absentee.whereabouts, protocol));
        if (pair.session.is_none() && !pair.evicted) || (may_change && pair.whereabouts.is_none_or(tighter)) {
            pair.whereabouts = absentee.whereabouts.or(pair.whereabouts);
        }
        (pair.evicted, pair.session) = (true, pair.session.or(absentee.session));
    }

    /// Whether this robot and the teammates for which `agrees` holds are most of the members. The first breaks a tie.
    fn has_quorum(&self, protocol: &Protocol, now: f64, agrees: impl Fn(&Pair) -> bool) -> bool {
        let in_touch = |pair: &Pair| !pair.suspended && !pair.is_silent(protocol.timeout, now);
        let veterans =
            self.pairs.iter().any(|pair| in_touch(pair) && pair.status.is_some_and(|it| it.veteran));
        // When a whole team starts, nobody has joined yet.
        let cold_start = !self.veteran && !veterans;
        let votes = |pair: &Pair| {
            in_touch(pair)
                && agrees(pair)
                && pair.session.and(pair.status).is_some_and(|it| it.joined || cold_start)
        };
        let members = || self.pairs.iter().filter(|pair| pair.is_member());
        let own_vote = self.joined || cold_start;
        let (ayes, seats) =
            (members().filter(|pair| votes(pair)).count() + usize::from(own_vote), members().count() + 1);
        let first_agrees = members().next().filter(|pair| pair.robot < self.robot).map_or(own_vote, votes);
        2 * ayes > seats || (2 * ayes == seats && first_agrees && !cold_start)
    }

    /// A teammate that this robot itself has found to send no notes.
    pub(super) fn found_outdated(&self, protocol: &Protocol, now: f64) -> Option<usize> {
        let is_outdated =
            |pair: &&Pair| pair.noteless_since.is_some_and(|since| now - since > protocol.timeout / 2.0);
        self.pairs.iter().find(is_outdated).map(|pair| pair.robot)
    }

    fn outdated(&self, protocol: &Protocol, now: f64) -> Option<usize> {
        let in_touch = self.pairs.iter().filter(|pair| now - pair.heard <= protocol.timeout);
        let named = in_touch.filter_map(|pair| pair.status?.outdated).find(|robot| *robot != self.robot);
        self.found_outdated(protocol, now).or(named)
    }

    pub(super) fn find_obstruction(&self, protocol: &Protocol, now: f64) -> Option<Obstruction> {
        let cut_off =
            self.missing(protocol, now).next().is_some() && !self.has_quorum(protocol, now, |_| true);
        let minority =
            (cut_off && protocol.partition == Partition::Majority).then_some(Obstruction::Minority);
        self.outdated(protocol, now)
            .map(Obstruction::Outdated)
            .or(minority)
            .or(self.unmet(protocol).map(Obstruction::Unmet))
    }

    pub(crate) fn heard(&self, protocol: &Protocol, now: f64) -> impl Iterator<Item = usize> {
        let is_heard = move |pair: &&Pair| pair.echo.is_some() && now - pair.heard <= protocol.timeout;
        self.pairs.iter().filter(is_heard).map(|pair| pair.robot)
    }

    /// The members that have fallen silent.
    pub(crate) fn missing(&self, protocol: &Protocol, now: f64) -> impl Iterator<Item = usize> {
        let is_missing =
            move |pair: &&Pair| !pair.evicted && (pair.suspended || pair.is_silent(protocol.timeout, now));
        self.pairs.iter().filter(is_missing).map(|pair| pair.robot)
    }

    /// Whether there is a teammate that nothing keeps the robot apart from.
    pub(crate) fn must_stand(&self, protocol: &Protocol) -> bool {
        match self.obstruction {
            Some(Obstruction::Minority) => self.unmet(protocol).is_some(),
            other => other.is_some(),
        }
    }

    fn unmet(&self, protocol: &Protocol) -> Option<usize> {
        let footprint = self.intent.unwrap_or_default().footprint;
        let is_avoided = |pair: &Pair| {
            pair.evicted
                && (protocol.partition == Partition::All
                    || (self.joined
                        && is_clear(&footprint.grown(-footprint.radius), pair.whereabouts, protocol)))
        };
        self.pairs.iter().find(|pair| pair.border.is_none() && !is_avoided(pair)).map(|pair| pair.robot)
    }
}

fn is_clear(footprint: &Capsule, whereabouts: Option<Ball>, protocol: &Protocol) -> bool {
    whereabouts.is_none_or(|ball| footprint.gap(&ball.into()) >= protocol.separation.unwrap_or(0.0))
}

/// Two robots with the same hash have suspended the same teammates.
pub(super) fn hash(absentees: impl Iterator<Item = Absentee>) -> u32 {
    fnv1a(absentees.flat_map(|absentee| (absentee.robot as u16).to_le_bytes()))
}
