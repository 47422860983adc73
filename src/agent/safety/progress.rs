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
    last: Point,
    /// Where and when it last made headway.
    anchor: Point,
    moved: f64,
    /// When it was last not parked.
    unparked: f64,
    pub(super) stalled: bool,
}
persist!(Progress => Progress { wanted, allowance, surroundings, last, anchor, moved, unparked, stalled });

impl Progress {
    /// `waiting` is whether the robot is where its route ends.
    pub(super) fn update(&mut self, request: &Request, waiting: bool, parked: bool) {
        let Request { here, now, holding, .. } = *request;
        if holding {
            return self.pause(request);
        }
        // Noise in the pose is no headway.
        let headway = STALL.0 + 2.0 * request.margin();
        let driven = (here - std::mem::replace(&mut self.last, here)).norm();
        self.allowance = self.allowance.map(|allowance| allowance - driven);
        let body = request.body.unwrap_or(here);
        if waiting || (body - self.anchor).norm() > headway {
            (self.anchor, self.moved) = (body, now);
        }
        self.stalled = now - self.moved > STALL.1.max(2.0 * headway / request.limits.stride(1.0));
        if !parked {
            self.unparked = now;
        } else if now - self.unparked > NEW_JOURNEY.1 {
            self.allowance = None;
        }
    }

    /// For a tick in which the robot may not follow its route. That is no headway, and no stall either.
    pub(super) fn pause(&mut self, request: &Request) {
        (self.last, self.unparked) = (request.here, request.now);
        self.moved = (self.moved + request.period).min(request.now);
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
