//! Notices a robot that is stuck, and one that drives without getting anywhere.

use super::request::Request;
use crate::journal::persist;
use crate::math::geometry::Point;

/// A robot that is on its way has stalled if it moves less than this many metres in this many seconds.
const STALL: (f64, f64) = (0.05, 4.0);
/// A robot may drive this many times the length of its route, and this many metres more.
const ALLOWANCE: (f64, f64) = (2.0, 25.0);
/// A post that has moved this many metres begins a new journey, as does being parked for this many seconds.
const NEW_JOURNEY: (f64, f64) = (0.5, 15.0);

#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    /// Where the method wanted the robot when the journey began, and the metres that it has left to drive.
    wanted: Point,
    allowance: Option<f64>,
    /// A hash of the teammates that were absent then.
    surroundings: u32,
    pub(super) last: Point,
    /// Where it last made headway, and the seconds that it has tried since. Holds do not count.
    anchor: Point,
    idle: f64,
    parked_for: f64,
    pub(super) stalled: bool,
}
persist!(Progress => Progress { wanted, allowance, surroundings, last, anchor, idle, parked_for, stalled });

impl Progress {
    /// `waiting` is whether the robot is where its route ends.
    pub(super) fn update(&mut self, request: &Request, waiting: bool, parked: bool) {
        let Request { here, period, holding, .. } = *request;
        let driven = (here - std::mem::replace(&mut self.last, here)).norm();
        if holding {
            return;
        }
        self.allowance = self.allowance.map(|allowance| allowance - driven);
        // Noise in the pose is no headway.
        let (body, headway) = (request.body.unwrap_or(here), STALL.0 + 2.0 * request.margin());
        self.idle += period;
        if waiting || (body - self.anchor).norm() > headway {
            (self.anchor, self.idle) = (body, 0.0);
        }
        self.stalled = self.idle > STALL.1.max(2.0 * headway / request.limits.stride(1.0));
        self.parked_for = if parked { self.parked_for + period } else { 0.0 };
        if self.parked_for > NEW_JOURNEY.1 {
            self.allowance = None;
        }
    }

    /// Grants a new allowance if things have changed. `length` is that of the route if no teammate were in the way.
    pub(super) fn renew(&mut self, wanted: Point, surroundings: u32, length: f64) {
        if self.allowance.is_none()
            || (wanted - self.wanted).norm() > NEW_JOURNEY.0
            || surroundings != self.surroundings
        {
            (self.wanted, self.surroundings) = (wanted, surroundings);
            self.allowance = Some(ALLOWANCE.0 * length + ALLOWANCE.1);
        }
    }

    /// In a still world the allowance is not renewed, which is why every team comes to rest.
    pub(super) fn has_given_up(&self) -> bool {
        self.allowance.is_some_and(|allowance| allowance < 0.0)
    }
}
