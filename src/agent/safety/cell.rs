//! A robot's buffered cell: the half-spaces that keep it clear of discs and teammates for one tick.
//!
//! A robot may be anywhere between its measured position and its waypoint, so clearances are between such segments.

use super::Disc;
use crate::exchange::GossipEntry;
use crate::math::geometry::Point;
use crate::math::set::Shape;

/// Keeps rounding on the safe side of a limit.
const MARGIN: f64 = 1e-7;
/// A robot strays from the straight line to its waypoint by at most this share of that line's first metre.
const STRAYING: f64 = 0.15;
/// A disc that approaches is given the room that it covers in this many seconds.
const BERTH_TIME: f64 = 0.6;

/// From where a robot is to where it is going.
#[derive(Clone, Copy)]
pub(super) struct Segment(pub(super) Point, pub(super) Point);

/// The robot may go `room` beyond `from` towards an obstacle, which lies in `direction`.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    from: Point,
    direction: Point,
    room: f64,
}

impl Wall {
    pub(super) fn shape(&self) -> Shape {
        Shape::HalfSpace { point: self.from + self.direction * self.room, normal: -self.direction }
    }

    pub(super) fn admits(&self, point: &Point) -> bool {
        self.direction.dot(&(point - self.from)) <= self.room + MARGIN
    }

    /// `stride` is the longest move of this tick; a robot that is too near is asked for most of it.
    pub(super) fn against_disc(own: Segment, disc: &Disc, stride: f64, period: f64) -> Self {
        let (from, direction, gap) = own.facing(Segment(disc.centre, disc.centre), Point::x());
        let closing = (-direction.dot(&disc.velocity)).max(0.0);
        let room = gap - disc.radius - own.straying() - closing * (period + BERTH_TIME) - MARGIN;
        Self { from, direction, room: room.max(-0.9 * stride) }
    }

    /// `reach` is how far the teammate may be from where it was seen, by the end of this tick.
    ///
    /// Either the robot stays `separation` from everywhere the teammate could be, or it moves away from all of those
    /// places at once. Neither counts on what the teammate does. `apart` is the way to it if the two coincide.
    pub(super) fn against_robot(
        own: Segment,
        seen: &GossipEntry,
        reach: f64,
        separation: f64,
        stride: f64,
        apart: Point,
    ) -> Self {
        let theirs = Segment(seen.state.body, seen.state.waypoint);
        let (from, direction, gap) = own.facing(theirs, apart);
        let reach = reach + own.straying() + theirs.straying();
        let room = gap - separation - reach - MARGIN;
        // Robots that are too near already have nothing to lose by parting.
        let retreat = if gap < separation / 2.0 { 0.5 } else { reach / gap };
        Self { from, direction, room: room.max(-stride * retreat) }
    }
}

impl Segment {
    fn straying(self) -> f64 {
        STRAYING * (self.1 - self.0).norm().min(1.0)
    }

    /// Its point nearest to `other`, the direction from there, and the gap.
    fn facing(self, other: Self, fallback: Point) -> (Point, Point, f64) {
        let (ours, theirs, between) = (self.1 - self.0, other.1 - other.0, other.0 - self.0);
        let (a, b, c) = (ours.norm_squared(), ours.dot(&theirs), theirs.norm_squared());
        let fraction =
            |along: f64, length: f64| if length > 0.0 { (along / length).clamp(0.0, 1.0) } else { 0.0 };
        // Start from the nearest points of the two lines, then settle each end against the other.
        let s = fraction(c * ours.dot(&between) - b * theirs.dot(&between), a * c - b * b);
        let t = fraction(theirs.dot(&(ours * s - between)), c);
        let s = fraction(ours.dot(&(between + theirs * t)), a);
        let offset = between + theirs * t - ours * s;
        (self.0 + ours * s, offset.try_normalize(1e-12).unwrap_or(fallback), offset.norm())
    }
}
