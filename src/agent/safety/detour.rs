//! A way round whatever blocks the straight one.
//!
//! A blocked robot turns right until it can move, and follows the obstacle until it is nearer its aim than where it
//! was stopped. As all turn the same way, two that meet pass each other. One that gets nowhere tries the other side,
//! for longer each time.

use std::f64::consts::{PI, TAU};

use crate::journal::persist;
use crate::math::geometry::{Point, turned};
use crate::math::set::Set;

/// Directions are tried this many radians apart.
const NOTCH: f64 = PI / 12.0;
/// A move counts as blocked if it gains less than this share of its length.
const BLOCKED: f64 = 0.25;
/// A direction is free if this share of a move along it can be made.
const FREE: f64 = 0.9;
/// With no speed limit, a longer move than this would leave the obstacle rather than follow it.
const MAX_STRIDE: f64 = 0.25;
/// Seconds before the first change of side.
const PATIENCE: f64 = 3.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Detour {
    /// The distance from the aim at which the robot was stopped, while it is going round.
    stopped_at: Option<f64>,
    /// How far it has turned from the straight way.
    turn: f64,
    spent: f64,
    /// Changes of side so far; even means right.
    changes: u32,
}
persist!(Detour => Detour { stopped_at, turn, spent, changes });

/// One tick's question.
pub(super) struct Way<'a> {
    pub(super) here: Point,
    pub(super) aim: Point,
    /// The allowed point that is nearest the aim.
    pub(super) direct: Point,
    pub(super) allowed: &'a Set,
    pub(super) stride: f64,
}

impl Detour {
    /// The next waypoint, if it is not the direct one.
    pub(super) fn find(&mut self, way: &Way, robot: usize, period: f64) -> Option<Point> {
        let distance = (way.aim - way.here).norm();
        let stride = way.stride.min(distance);
        let gain = distance - (way.aim - way.direct).norm();
        if distance - gain < 1e-6 {
            *self = Self::default();
            return None;
        }
        if gain >= BLOCKED * stride.min(MAX_STRIDE)
            && self.stopped_at.is_none_or(|stopped_at| distance <= stopped_at)
        {
            (self.stopped_at, self.turn, self.spent) = (None, 0.0, 0.0);
            return None;
        }
        self.stopped_at.get_or_insert(distance);
        self.spent += period;
        // Robots differ in patience, or mirror images would change sides together for ever.
        let patience = PATIENCE * (1.0 + (robot as f64 * 0.618).fract()) * f64::from(1 + self.changes % 6);
        if self.spent > patience {
            *self = Self { stopped_at: Some(distance), turn: 0.0, spent: 0.0, changes: self.changes + 1 };
        }
        self.follow(way, (way.aim - way.here) / distance, stride.min(MAX_STRIDE))
    }

    /// Leans back towards the obstacle, then turns away from it until the way is free.
    fn follow(&mut self, way: &Way, ahead: Point, stride: f64) -> Option<Point> {
        let side = if self.changes.is_multiple_of(2) { -1.0 } else { 1.0 };
        let mut turn = (self.turn - NOTCH).max(0.0);
        while turn < TAU {
            let heading = swung(&ahead, side * turn);
            let reached = way.allowed.project(&(way.here + heading * stride))?;
            if heading.dot(&(reached - way.here)) >= FREE * stride {
                self.turn = turn;
                return Some(reached);
            }
            turn += NOTCH;
        }
        self.turn = 0.0;
        None
    }
}

/// A unit vector turned to the left, towards the horizontal that is square to it.
fn swung(ahead: &Point, angle: f64) -> Point {
    let level = Point::new(ahead.x, ahead.y, 0.0).try_normalize(1e-6);
    let left = level.map_or(Point::x() * ahead.z.signum(), |level| turned(&level, PI / 2.0));
    ahead * angle.cos() + left * angle.sin()
}
