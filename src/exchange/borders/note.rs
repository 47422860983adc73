//! A note: what one robot tells one teammate, so that the two keep apart. `docs/wire-format.md` has the layout.

use super::border::Border;
use crate::exchange::protocol::Protocol;
use crate::exchange::wire::{Dropped, Reader, require, write_point};
use crate::journal::persist;
use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::{Point, is_plausible};
use crate::math::route::Route;

/// Where a robot is and where it is going.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Intent {
    /// From its body to its waypoint, with its margin.
    pub(crate) footprint: Capsule,
    /// Where it means to stop.
    pub(crate) post: Point,
    /// Empty while it is parked or fixed.
    pub(crate) route: Route,
    /// It holds or is stuck, and so will not make way.
    pub(crate) fixed: bool,
    /// Its route leads through parked robots.
    pub(crate) pushing: bool,
    /// The lower goes first.
    pub(crate) turn: i8,
}
persist!(Intent => Intent { footprint, post, route, fixed, pushing, turn });

/// The part of a note that stands until the next one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Status {
    pub(super) intent: Intent,
    /// The radius of the tether that the sender asks for; 0 for none.
    pub(super) tether: f64,
    /// It has had a border with every teammate that is not evicted, in this session, and so may vote.
    pub(super) joined: bool,
    /// It has joined in some session since it started.
    pub(super) veteran: bool,
    /// The receiver's notes are overdue.
    pub(super) urgent: bool,
    /// They do not come directly.
    pub(super) wants_relay: bool,
    /// A teammate that sends tracker messages and no notes.
    pub(super) outdated: Option<usize>,
}
persist!(Status => Status { intent, tether, joined, veteran, urgent, wants_relay, outdated });

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Note {
    pub(super) session: u32,
    pub(super) sequence: u32,
    /// The session and sequence number of the receiver's last note.
    pub(super) echo: Option<(u32, u32)>,
    /// That note came within the timeout.
    pub(super) hears: bool,
    /// The sender is shutting down.
    pub(super) leaving: bool,
    pub(super) status: Status,
    /// For pairing: whether the sender could take on an intruder, and the one that it marks.
    pub(super) able: bool,
    pub(super) mark: Option<Point>,
    /// From the proposer, as the receiver sees it.
    pub(super) offer: Option<Border>,
    /// To the proposer: the numbers of the last offer heard and of the border obeyed; 0 for none.
    pub(super) answer: (u32, u32),
}

/// A teammate that the sender has suspended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Absentee {
    pub(super) robot: usize,
    pub(super) session: Option<u32>,
    pub(super) evicted: bool,
    pub(super) whereabouts: Option<Ball>,
}

impl Note {
    /// The absentees follow it.
    pub(super) fn write(&self, out: &mut Vec<u8>, dimension: usize) {
        let Status { intent, tether, joined, veteran, urgent, wants_relay, outdated } = self.status;
        let flags = [
            [self.echo.is_some(), self.hears, self.leaving, joined, veteran, urgent, wants_relay],
            [
                outdated.is_some(),
                intent.fixed,
                intent.pushing,
                self.able,
                self.mark.is_some(),
                self.offer.is_some(),
                false,
            ],
        ];
        out.extend(flags.map(pack));
        let ((echo_session, echo_sequence), (heard, obeyed)) = (self.echo.unwrap_or_default(), self.answer);
        let numbers = [self.session, self.sequence, echo_session, echo_sequence, heard, obeyed];
        out.extend(numbers.into_iter().flat_map(u32::to_le_bytes));
        out.extend((outdated.unwrap_or(0) as u16).to_le_bytes());
        out.extend([intent.turn as u8, intent.route.corners().len() as u8]);
        out.extend([intent.footprint.radius, tether].into_iter().flat_map(f64::to_le_bytes));
        let points = [intent.footprint.from, intent.footprint.to, intent.post];
        for point in points.iter().chain(intent.route.corners()).chain(&self.mark) {
            write_point(out, point, dimension);
        }
        if let Some(offer) = &self.offer {
            out.extend(offer.number.to_le_bytes());
            write_point(out, &offer.point, dimension);
            write_point(out, &offer.normal, dimension);
            write_ball(out, offer.own_tether, dimension);
            write_ball(out, offer.their_tether, dimension);
        }
    }

    /// Leaves the reader at the absentees, which it has checked.
    pub(super) fn read(reader: &mut Reader, protocol: &Protocol) -> Result<Self, Dropped> {
        let [echoes, hears, leaving, joined, veteran, urgent, wants_relay] = unpack(reader.u8()?);
        let [names, fixed, pushing, able, marks, offers, _] = unpack(reader.u8()?);
        let (session, sequence, echo) = (reader.u32()?, reader.u32()?, (reader.u32()?, reader.u32()?));
        let (answer, outdated) = ((reader.u32()?, reader.u32()?), reader.u16()?);
        let (turn, corners) = (reader.u8()? as i8, usize::from(reader.u8()?));
        let (radius, tether) = (reader.f64()?, reader.f64()?);
        let is_sound = outdated < protocol.robots && corners <= Route::CAPACITY && radius.min(tether) >= 0.0;
        require(is_sound, Dropped::Junk)?;

        let mut point = || read_place(reader, protocol.dimension);
        let (footprint, post) = (Capsule { from: point()?, to: point()?, radius }, point()?);
        let route = (0..corners).map(|_| point()).collect::<Result<_, _>>()?;
        let mark = marks.then(point).transpose()?;
        let offer = offers.then(|| read_border(reader, protocol.dimension)).transpose()?;
        Absentee::read_all(*reader, protocol).try_for_each(|absentee| absentee.map(drop))?;

        let intent = Intent { footprint, post, route, fixed, pushing, turn };
        let outdated = names.then_some(outdated);
        let status = Status { intent, tether, joined, veteran, urgent, wants_relay, outdated };
        Ok(Self {
            session,
            sequence,
            echo: echoes.then_some(echo),
            hears,
            leaving,
            status,
            able,
            mark,
            offer,
            answer,
        })
    }
}

impl Absentee {
    pub(super) fn write(&self, out: &mut Vec<u8>, dimension: usize) {
        out.extend((self.robot as u16).to_le_bytes());
        out.push(pack([self.session.is_some(), self.evicted]));
        out.extend(self.session.unwrap_or(0).to_le_bytes());
        write_ball(out, self.whereabouts, dimension);
    }

    pub(super) fn read_all(
        mut reader: Reader,
        protocol: &Protocol,
    ) -> impl Iterator<Item = Result<Self, Dropped>> {
        let read = |reader: &mut Reader| {
            let (robot, [known, evicted], session) = (reader.u16()?, unpack(reader.u8()?), reader.u32()?);
            require(robot < protocol.robots, Dropped::Junk)?;
            let whereabouts = read_ball(reader, protocol.dimension)?;
            Ok(Self { robot, session: known.then_some(session), evicted, whereabouts })
        };
        std::iter::from_fn(move || reader.end().is_err().then(|| read(&mut reader)))
    }
}

fn pack<const N: usize>(flags: [bool; N]) -> u8 {
    flags.into_iter().rev().fold(0, |byte, flag| byte << 1 | u8::from(flag))
}

fn unpack<const N: usize>(byte: u8) -> [bool; N] {
    std::array::from_fn(|bit| byte >> bit & 1 == 1)
}

fn read_place(reader: &mut Reader, dimension: usize) -> Result<Point, Dropped> {
    let point = reader.point(dimension)?;
    require(is_plausible(&point), Dropped::NotFinite).map(|()| point)
}

fn read_border(reader: &mut Reader, dimension: usize) -> Result<Border, Dropped> {
    let (number, point, normal) = (reader.u32()?, read_place(reader, dimension)?, reader.point(dimension)?);
    require((normal.norm() - 1.0).abs() < 1e-6, Dropped::Junk)?;
    let (own_tether, their_tether) = (read_ball(reader, dimension)?, read_ball(reader, dimension)?);
    Ok(Border { number, point, normal, own_tether, their_tether })
}

fn write_ball(out: &mut Vec<u8>, ball: Option<Ball>, dimension: usize) {
    out.push(ball.is_some().into());
    if let Some(Ball { centre, radius }) = ball {
        write_point(out, &centre, dimension);
        out.extend(radius.to_le_bytes());
    }
}

fn read_ball(reader: &mut Reader, dimension: usize) -> Result<Option<Ball>, Dropped> {
    if !reader.bool()? {
        return Ok(None);
    }
    let (centre, radius) = (read_place(reader, dimension)?, reader.f64()?);
    require(radius >= 0.0, Dropped::Junk).map(|()| Some(Ball { centre, radius }))
}
