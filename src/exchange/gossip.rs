//! Where every teammate is, spread from robot to robot, for pairing.

use super::peer::Peer;
use super::protocol::Protocol;
use super::wire::{Dropped, Reader, require, write_point};
use crate::journal::persist;
use crate::math::geometry::{Point, is_plausible};

const PRESENT: u8 = 1;
const ABLE: u8 = 2;
const MARKING: u8 = 4;

pub(super) fn entry_size(dimension: usize) -> usize {
    19 + 32 * dimension
}

/// What a robot says of itself. Only nodes of the first release read `aim` and `speed`, to keep clear of this one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RobotState {
    pub(crate) waypoint: Point,
    /// Its measured position; its waypoint if it has no odometry.
    pub(crate) body: Point,
    /// Where its waypoint is heading.
    pub(crate) aim: Point,
    /// Of its waypoint, over the last tick.
    pub(crate) speed: f64,
    /// The intruder that it marks.
    pub(crate) mark: Option<Point>,
    /// Whether it could take on an intruder.
    pub(crate) able: bool,
}
persist!(RobotState => RobotState { waypoint, body, aim, speed, mark, able });

impl RobotState {
    pub(crate) fn standing(place: Point) -> Self {
        Self { waypoint: place, body: place, aim: place, speed: 0.0, mark: None, able: true }
    }
}

/// The newest state known of one robot.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GossipEntry {
    pub(crate) state: RobotState,
    /// The earliest time at which it may have been sent.
    pub(crate) sent: f64,
    /// False once the robot has been silent too long.
    pub(crate) present: bool,
    received: f64,
    /// The sender's incarnation and count. `None` for a place that only the scenario gave.
    origin: Option<(u32, u32)>,
}
persist!(GossipEntry => GossipEntry { state, sent, present, received, origin });

impl GossipEntry {
    fn read(reader: &mut Reader, protocol: &Protocol, now: f64) -> Result<(usize, Self), Dropped> {
        let (robot, origin) = (reader.u16()?, (reader.u32()?, reader.u32()?));
        let (flags, age, speed) = (reader.u8()?, f64::from(reader.f32()?), f64::from(reader.f32()?));
        require(robot < protocol.robots && flags < 2 * MARKING && age >= 0.0 && speed >= 0.0, Dropped::Junk)?;
        let mut point = || {
            let point = reader.point(protocol.dimension)?;
            require(is_plausible(&point), Dropped::NotFinite).map(|()| point)
        };
        let (waypoint, body, aim, mark) = (point()?, point()?, point()?, point()?);
        let mark = (flags & MARKING != 0).then_some(mark);
        let state = RobotState { waypoint, body, aim, speed, mark, able: flags & ABLE != 0 };
        let sent = now - age - protocol.longest_transit();
        Ok((robot, Self { state, sent, present: flags & PRESENT != 0, received: now, origin: Some(origin) }))
    }

    fn write(&self, out: &mut Vec<u8>, robot: usize, dimension: usize, now: f64) {
        let RobotState { waypoint, body, aim, speed, mark, able } = self.state;
        let (incarnation, count) = self.origin.unwrap_or_default();
        out.extend((robot as u16).to_le_bytes());
        out.extend(incarnation.to_le_bytes());
        out.extend(count.to_le_bytes());
        out.push(
            (PRESENT * u8::from(self.present))
                | (ABLE * u8::from(able))
                | (MARKING * u8::from(mark.is_some())),
        );
        out.extend(((now - self.sent).max(0.0) as f32).to_le_bytes());
        out.extend((speed as f32).to_le_bytes());
        for point in [waypoint, body, aim, mark.unwrap_or_default()] {
            write_point(out, &point, dimension);
        }
    }

    fn supersedes(&self, old: &Self) -> bool {
        match (self.origin, old.origin) {
            (Some(new), Some(old)) if new.0 == old.0 => new.1.wrapping_sub(old.1) as i32 > 0,
            (_, Some(_)) => self.sent > old.sent,
            (_, None) => true,
        }
    }
}

/// What one robot knows of the whole team, itself included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Gossip {
    entries: Vec<Option<GossipEntry>>,
    /// Whose entry was passed on last.
    cursor: usize,
}
persist!(Gossip => Gossip { entries, cursor });

impl Gossip {
    /// Until they are heard, robots are taken to stand at their starts.
    pub(super) fn new(starts: impl Iterator<Item = Option<Point>>) -> Self {
        let assume = |start| GossipEntry {
            state: RobotState::standing(start),
            sent: 0.0,
            present: true,
            received: 0.0,
            origin: None,
        };
        Self { entries: starts.map(|start| start.map(assume)).collect(), cursor: 0 }
    }

    /// Each robot that has a known place, in the team's order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, &GossipEntry)> {
        self.entries.iter().enumerate().filter_map(|(robot, entry)| Some((robot, entry.as_ref()?)))
    }

    /// Whether a peer has said where it is since it started. A compact header has only the incarnation's low byte.
    pub(super) fn has_located(&self, peer: &Peer) -> bool {
        let origin = self.entries[peer.robot].and_then(|entry| entry.origin);
        origin.is_some_and(|(incarnation, _)| incarnation as u8 == peer.incarnation as u8)
    }

    /// Checks a message's entries, and gives what follows them.
    pub(super) fn check<'a>(mut reader: Reader<'a>, protocol: &Protocol) -> Result<Reader<'a>, Dropped> {
        (0..reader.u8()?).try_for_each(|_| GossipEntry::read(&mut reader, protocol, 0.0).map(drop))?;
        Ok(reader)
    }

    pub(super) fn receive(
        &mut self,
        mut reader: Reader,
        protocol: &Protocol,
        receiver: usize,
        now: f64,
    ) -> Result<(), Dropped> {
        for _ in 0..reader.u8()? {
            let (robot, entry) = GossipEntry::read(&mut reader, protocol, now)?;
            if robot != receiver {
                self.insert(robot, entry);
            }
        }
        Ok(())
    }

    /// Takes what a teammate has said of itself in a note.
    pub(super) fn observe(
        &mut self,
        protocol: &Protocol,
        robot: usize,
        state: RobotState,
        origin: (u32, u32),
        now: f64,
    ) {
        let sent = now - protocol.longest_transit();
        self.insert(robot, GossipEntry { state, sent, present: true, received: now, origin: Some(origin) });
    }

    fn insert(&mut self, robot: usize, entry: GossipEntry) {
        if self.entries[robot].is_none_or(|old| entry.supersedes(&old)) {
            self.entries[robot] = Some(entry);
        }
    }

    pub(super) fn expire(&mut self, protocol: &Protocol, first_tick: f64, now: f64) {
        for entry in self.entries.iter_mut().flatten() {
            if entry.origin.is_none() {
                // It may move at its first tick, as this robot may.
                (entry.sent, entry.received) = (first_tick - protocol.period, first_tick);
            }
            entry.present &= now - entry.received <= protocol.timeout;
        }
    }

    pub(super) fn announce(&mut self, robot: usize, state: RobotState, origin: (u32, u32), now: f64) {
        self.entries[robot] =
            Some(GossipEntry { state, sent: now, present: true, received: now, origin: Some(origin) });
    }

    /// Writes the robot's own entry, and the next few of its teammates' in turn.
    pub(super) fn write(&mut self, out: &mut Vec<u8>, protocol: &Protocol, robot: usize, now: f64) {
        let count_at = out.len();
        out.push(0);
        let (robots, first) = (self.entries.len(), self.cursor + 1);
        let others = (first..first + robots).map(|other| other % robots).filter(|other| *other != robot);
        let heard = |other: usize| Some((other, self.entries[other].filter(|entry| entry.origin.is_some())?));
        for (other, entry) in heard(robot).into_iter().chain(others.filter_map(heard).take(protocol.relays()))
        {
            entry.write(out, other, protocol.dimension, now);
            out[count_at] += 1;
            self.cursor = if other == robot { self.cursor } else { other };
        }
    }
}
