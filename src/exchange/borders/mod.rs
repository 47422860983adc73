//! Separation without a clock: each pair of robots agrees on a border, and moves it only by handshake.
//!
//! `pair.rs` has the handshake, `membership.rs` what happens when a teammate falls silent, and `docs/safety.md` the
//! argument.

mod border;
mod membership;
mod note;
mod pair;
mod schedule;

use super::gossip::{Gossip, RobotState};
use super::peer::Peer;
use super::protocol::{Partition, Protocol};
use super::wire::{Dropped, Reader};
use crate::journal::persist;
use crate::math::capsule::Ball;
use crate::math::geometry::Point;
use border::Border;
pub(crate) use membership::Obstruction;
pub(crate) use note::Intent;
use note::{Absentee, Note};
use pair::{Pair, is_later};
pub(super) use schedule::exchange_size;

/// A session is the incarnation plus a multiple of this.
const SESSION_STEP: u32 = 1 << 16;

/// What a robot knows of a teammate.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Teammate<'a> {
    Present(&'a Intent),
    /// It is somewhere in this ball.
    Evicted(Ball),
}

/// One robot's borders with all its teammates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Borders {
    robot: usize,
    session: u32,
    /// Counts the robot's ticks, from 1.
    sequence: u32,
    /// As of its last tick; `None` until it knows where it is.
    intent: Option<Intent>,
    joined: bool,
    veteran: bool,
    /// In the team's order.
    pairs: Vec<Pair>,
    obstruction: Option<Obstruction>,
}
persist!(Borders => Borders { session, sequence, intent, joined, veteran, pairs });

impl Borders {
    /// A teammate that nobody has heard is taken to stand at its start.
    pub(super) fn new(robot: usize, incarnation: u32, starts: impl Iterator<Item = Option<Point>>) -> Self {
        let pair = |(other, start): (usize, Option<Point>)| Pair {
            robot: other,
            proposes: robot < other,
            whereabouts: start.map(|centre| Ball { centre, radius: 0.0 }),
            ..Pair::default()
        };
        let pairs = starts.enumerate().filter(|(other, _)| *other != robot).map(pair).collect();
        Self { robot, session: incarnation, pairs, ..Self::default() }
    }

    /// Checks a note without taking it.
    pub(super) fn check(mut reader: Reader, protocol: &Protocol) -> Result<(), Dropped> {
        Note::read(&mut reader, protocol).map(drop)
    }

    /// Takes a note that `from` wrote. Gives what pairing needs of it, with its session and sequence number.
    pub(super) fn receive(
        &mut self,
        protocol: &Protocol,
        from: usize,
        directly: bool,
        mut reader: Reader,
        now: f64,
    ) -> Option<(RobotState, (u32, u32))> {
        let note = Note::read(&mut reader, protocol).ok()?;
        let absentees = || Absentee::read_all(reader, protocol).flatten();
        let (session, sequence, own) = (self.session, self.sequence, self.intent?.footprint);
        let pair = self.pair_mut(from)?;
        if pair
            .echo
            .is_none_or(|(session, sequence)| session != note.session || is_later(note.sequence, sequence))
        {
            pair.echo = Some((note.session, note.sequence));
        }
        (pair.heard, pair.noteless_since) = (now, None);
        if directly {
            pair.heard_directly = now;
        }
        if pair.session.is_none() {
            pair.status = Some(note.status);
        }
        let echo = note.echo.filter(|(echoed, _)| *echoed == session);
        // One that does not hear this robot will soon take it for dead, however rarely the pair talks otherwise.
        pair.owes_answer |= echo.is_none() || !note.hears;

        let (_, acknowledged) = echo?;
        if !pair.admit(&note, acknowledged, sequence) {
            return None;
        }
        pair.sequence = note.sequence;
        let sticky = protocol.partition == Partition::Majority;
        let is_own = |it: Absentee| it.robot == self.robot && it.session == Some(session);
        if sticky && absentees().any(is_own) {
            self.begin_session(now);
            return None;
        }
        let pair = self.pair_mut(from)?;
        if sticky && pair.suspended {
            return None;
        }
        (pair.status, pair.absentees) = (Some(note.status), membership::hash(absentees()));
        if note.leaving {
            pair.see_off();
            return None;
        }
        if note.hears {
            (pair.confirmed, pair.suspended) = (now, false);
        }
        if pair.suspended {
            pair.whereabouts = Some(note.status.intent.footprint.bounding_ball());
        } else {
            pair.handle_handshake(&note, &own, protocol.separation.unwrap_or(0.0));
            pair.time_round_trip(f64::from(sequence.wrapping_sub(acknowledged)) * protocol.period, protocol);
        }
        absentees().for_each(|it| self.handle_absentee(protocol, &it, note.status.joined, now));

        let Intent { footprint, post, .. } = note.status.intent;
        let (waypoint, body, mark, able) = (footprint.to, footprint.from, note.mark, note.able);
        Some((
            RobotState { waypoint, body, aim: post, speed: 0.0, mark, able },
            (note.session, note.sequence),
        ))
    }

    /// Forgets every agreement, so that the robot stands until it has new ones.
    fn begin_session(&mut self, now: f64) {
        (self.session, self.joined) = (self.session.wrapping_add(SESSION_STEP), false);
        for pair in &mut self.pairs {
            let Pair { robot, proposes, echo, whereabouts, .. } = *pair;
            let (heard, heard_directly, confirmed) = (now, now, now);
            *pair = Pair {
                robot,
                proposes,
                echo,
                whereabouts,
                heard,
                heard_directly,
                confirmed,
                ..Pair::default()
            };
        }
    }

    /// Begins a tick. `peers` are those whose tracker messages the robot hears.
    pub(super) fn update(&mut self, protocol: &Protocol, peers: &[Peer], gossip: &Gossip, now: f64) {
        self.advance_sequence();
        if self.intent.is_none() {
            // It has sent no note yet, so silence means nothing.
            for pair in &mut self.pairs {
                (pair.heard, pair.heard_directly, pair.confirmed, pair.sent) =
                    (now, now, now, now - protocol.timeout);
            }
        }
        for peer in peers {
            let Some(pair) = self.pair_mut(peer.robot) else { continue };
            // A compact header has only the low byte of the incarnation.
            let noted = pair.echo.is_some_and(|(session, _)| session as u8 == peer.incarnation as u8);
            let noteless = peer.live && gossip.has_located(peer) && !noted;
            pair.noteless_since = noteless.then(|| pair.noteless_since.unwrap_or(now));
        }
        self.update_membership(protocol, now);
        self.obstruction = self.find_obstruction(protocol, now);
    }

    pub(super) fn advance_sequence(&mut self) {
        self.sequence = self.sequence.wrapping_add(1).max(1);
    }

    pub(super) fn announce(&mut self, intent: Intent) {
        self.intent = Some(intent);
    }

    pub(crate) fn obstruction(&self) -> Option<Obstruction> {
        self.obstruction
    }

    /// Every plane and tether that binds the robot.
    pub(crate) fn all(&self) -> impl Iterator<Item = Border> {
        self.pairs.iter().flat_map(Pair::borders)
    }

    /// The teammates whose place is known.
    pub(crate) fn teammates(&self) -> impl Iterator<Item = (usize, Teammate<'_>)> + Clone {
        self.pairs.iter().filter_map(|pair| match pair.evicted {
            true => Some((pair.robot, Teammate::Evicted(pair.whereabouts?))),
            false => Some((pair.robot, Teammate::Present(&pair.status.as_ref()?.intent))),
        })
    }

    fn pair_mut(&mut self, other: usize) -> Option<&mut Pair> {
        self.pairs.get_mut(other - usize::from(other > self.robot)).filter(|pair| pair.robot == other)
    }
}
