//! One robot's dealings with one teammate: the handshake that moves their border.
//!
//! The robot that comes first in the team proposes, one offer at a time, and obeys both its border and its offer until
//! it hears the answer. The other adopts an offer only if it is already on its side. So at every instant both obey one
//! common plane, whatever was lost or delayed.

use super::border::Border;
use super::note::{Note, Status};
use crate::exchange::protocol::Protocol;
use crate::journal::persist;
use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::Point;

/// Rounding must not make a footprint that touches its plane count as beyond it.
const ROUNDING: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub(super) struct Pair {
    pub(super) robot: usize,
    /// Whether this end makes the offers.
    pub(super) proposes: bool,

    /// The teammate's session that this robot deals with, and its own sequence number when that began.
    pub(super) session: Option<u32>,
    pub(super) since: u32,
    /// Of that session's newest note.
    pub(super) sequence: u32,
    /// The session and sequence number of the last note of any session.
    pub(super) echo: Option<(u32, u32)>,
    pub(super) status: Option<Status>,
    /// A hash of the robots that the teammate has suspended.
    pub(super) absentees: u32,

    pub(super) border: Option<Border>,
    pub(super) offer: Option<Border>,
    /// The number of the last offer heard, and of the border if this session made it.
    pub(super) answer: (u32, u32),

    /// When a note last came; came directly; and showed that the teammate hears this robot.
    pub(super) heard: f64,
    pub(super) heard_directly: f64,
    pub(super) confirmed: f64,
    pub(super) sent: f64,
    pub(super) owes_answer: bool,
    pub(super) round_trip: f64,
    /// Since when it has been sending tracker messages and no notes.
    pub(super) noteless_since: Option<f64>,

    /// It has been silent too long, and its border is frozen.
    pub(super) suspended: bool,
    /// The robot goes on without it, and keeps clear of its whereabouts instead.
    pub(super) evicted: bool,
    pub(super) whereabouts: Option<Ball>,
}
persist!(Pair => Pair {
    session, since, sequence, echo, status, absentees, border, offer, answer, heard, heard_directly, confirmed, sent,
    owes_answer, round_trip, noteless_since, suspended, evicted, whereabouts
});

impl Pair {
    /// Whether a note that echoes this robot's session is the newest of the teammate's current one.
    ///
    /// A session that has ended cannot have heard anything that this robot sent after it met the next one.
    pub(super) fn admit(&mut self, note: &Note, acknowledged: u32, own_sequence: u32) -> bool {
        if self.session == Some(note.session) {
            return is_later(note.sequence, self.sequence);
        }
        if self.session.is_some() && !is_later(acknowledged, self.since) {
            return false;
        }
        // A new session stands where the last one left off: within the border, or else within the offer.
        if self.offer.is_some() {
            self.border = None;
        }
        (self.session, self.since, self.answer) = (Some(note.session), own_sequence, (0, 0));
        self.suspended = false;
        true
    }

    pub(super) fn handle_handshake(&mut self, note: &Note, own: &Capsule, separation: f64) {
        match note.offer {
            _ if self.proposes => self.handle_answer(note.answer),
            Some(offer) => self.handle_offer(offer, own, &note.status.intent.footprint, separation),
            None => {}
        }
    }

    /// A sample includes the time that the teammate waited before it wrote, so the estimate follows the short ones.
    pub(super) fn time_round_trip(&mut self, sample: f64, protocol: &Protocol) {
        let ceiling = if self.round_trip > 0.0 { self.round_trip + protocol.period / 2.0 } else { f64::MAX };
        self.round_trip = (sample + protocol.period).min(ceiling).min(2.0 * protocol.timeout);
    }

    /// The proposer's side: the answer to its offer, if this is one.
    fn handle_answer(&mut self, (heard, obeyed): (u32, u32)) {
        if let Some(offer) = self.offer.take_if(|offer| offer.number == heard)
            && obeyed == offer.number
        {
            (self.border, self.evicted) = (Some(offer), false);
        }
    }

    /// The other side. An offer is judged once, since the proposer stops obeying one that was refused.
    fn handle_offer(&mut self, offer: Border, own: &Capsule, theirs: &Capsule, separation: f64) {
        self.owes_answer = true;
        if offer.number != self.answer.0 {
            self.answer.0 = offer.number;
            if self.may_adopt(&offer, own, theirs, separation) {
                (self.border, self.answer.1, self.evicted) = (Some(offer), offer.number, false);
            }
        }
    }

    /// Makes an offer, unless one is still unanswered. `tether` is the radius of this robot's.
    pub(super) fn propose(&mut self, number: u32, own: &Capsule, tether: f64, separation: f64) {
        let (None, Some(status)) = (self.offer, &self.status) else { return };
        let theirs = &status.intent.footprint;
        let ball =
            |footprint: &Capsule, radius| (radius > 0.0).then_some(Ball { centre: footprint.to, radius });
        let (tethers, (own, theirs)) =
            ((ball(own, tether), ball(theirs, status.tether)), self.judged(own, theirs, separation));
        let offer = Border {
            number,
            own_tether: tethers.0,
            their_tether: tethers.1,
            ..Border::between(&own, &theirs, -Point::x())
        };
        self.offer = self.may_adopt(&offer, &own, &theirs, separation).then_some(offer);
    }

    /// Robots that start too near each other, or are carried there, take a plane that parts them. Gives how much too near.
    fn overlap(&self, own: &Capsule, theirs: &Capsule, separation: f64) -> f64 {
        let is_astray = |border: Border| border.room(own, separation) < -own.radius - ROUNDING;
        // A footprint that is wide only with speed is no reason to push the other robot.
        let gap = own.gap(theirs) + (own.radius - theirs.radius).abs();
        if self.border.is_none_or(is_astray) { (separation - gap).max(0.0) } else { 0.0 }
    }

    /// The two footprints. If they overlap, they are made equally wide, so that each robot gives way by half.
    fn judged(&self, own: &Capsule, theirs: &Capsule, separation: f64) -> (Capsule, Capsule) {
        let radius = own.radius.min(theirs.radius);
        match self.overlap(own, theirs, separation) > 0.0 {
            true => (Capsule { radius, ..*own }, Capsule { radius, ..*theirs }),
            false => (*own, *theirs),
        }
    }

    fn may_adopt(&self, offer: &Border, own: &Capsule, theirs: &Capsule, separation: f64) -> bool {
        let overlap = self.overlap(own, theirs, separation);
        offer.room(&self.judged(own, theirs, separation).0, separation) >= -overlap / 2.0 - ROUNDING
    }

    /// Whether its notes are going to the session that the handshake is with.
    pub(super) fn is_in_session(&self) -> bool {
        !self.suspended && self.session.is_some() && self.session == self.echo.map(|(session, _)| session)
    }

    /// The planes that the robot must keep behind.
    pub(super) fn borders(&self) -> impl Iterator<Item = Border> {
        let released =
            |border: Border| Border { own_tether: border.own_tether.filter(|_| !self.evicted), ..border };
        self.border.into_iter().chain(self.offer).map(released)
    }
}

/// Sequence numbers wrap.
pub(super) fn is_later(number: u32, than: u32) -> bool {
    number.wrapping_sub(than) as i32 > 0
}
