//! Checks that a robot's pose answers its commands, and says when to stop the robot.
//!
//! A robot that stands cannot show that the fault has passed. So it is tried again, briefly, after waits that double.

use crate::journal::persist;
use crate::math::geometry::Point;

/// Motion is judged over stretches of at least this many seconds.
const STRETCH: f64 = 0.5;
/// A robot that keeps less than this share of its speed from one stretch to the next is braking, not fleeing.
const BRAKING: f64 = 0.9;
/// Delay and inertia do not explain this many stretches in the wrong direction.
const WRONG_STRETCHES: u32 = 3;
/// Metres that a robot may lose if it has no reason for a detour. Gaining as much clears it of suspicion.
const SLIP: f64 = 0.3;
/// Seconds until a stopped robot is first tried again.
const FIRST_WAIT: f64 = 5.0;
/// Seconds for which a robot that ran away must behave before the alarm ends.
const TRIAL: f64 = 3.0;

/// Why a robot is stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Alarm {
    Runaway,
    Frozen,
}

impl Alarm {
    /// What is wrong with the pose on `topic`, and what to do.
    pub(crate) fn explain(self, topic: &str) -> String {
        match self {
            Self::Runaway => format!(
                "the robot moves against its commands, by {topic}; check that this is its own body, and check its \
                 heading and `transform`"
            ),
            Self::Frozen => format!(
                "the pose on {topic} is frozen while the robot is driven; check the pose's source, and that the \
                 robot is free to move"
            ),
        }
    }
}

/// What is ordinary for a controller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// It may rest this many metres from its goal.
    pub(crate) goal: f64,
    /// It may take this many seconds to get going.
    pub(crate) delay: f64,
    /// It may go this many metres away from its goal, or as far as the goal is. `None` if it drives straight.
    pub(crate) detour: Option<f64>,
}

/// The newest believed pose of a robot.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct OwnPose {
    pub(crate) position: Point,
    pub(crate) yaw: Option<f64>,
    pub(crate) received: f64,
}
persist!(OwnPose => OwnPose { position, yaw, received });

/// The motion since a pose.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    from: OwnPose,
    /// The sum of the unit vectors towards the goal, and their number.
    bearings: Point,
    ticks: f64,
    speed_before: f64,
}
persist!(Stretch => Stretch { from, bearings, ticks, speed_before });

#[derive(Clone, Debug, Default)]
pub(crate) struct MotionMonitor {
    last: Option<OwnPose>,
    /// Until the pose has changed once, the controller may simply not be on.
    has_moved: bool,
    stalled_since: Option<f64>,
    stretch: Stretch,
    /// Metres lost against the goal, over how many stretches, and how far the goal was before that.
    lost: f64,
    wrong_stretches: u32,
    gap: f64,
    /// While the robot is under suspicion: the metres that it has gained.
    gained: Option<f64>,
    /// Stops since it last proved itself.
    stops: u32,
    /// During an alarm: when the robot is tried again, and which alarm it is.
    retry_at: Option<f64>,
    frozen: bool,
}
persist!(MotionMonitor => MotionMonitor {
    last, has_moved, stalled_since, stretch, lost, wrong_stretches, gap, gained, stops, retry_at, frozen
});

impl MotionMonitor {
    /// It stands while the robot is tried again.
    pub(crate) fn alarm(&self) -> Option<Alarm> {
        self.retry_at.map(|_| if self.frozen { Alarm::Frozen } else { Alarm::Runaway })
    }

    pub(crate) fn must_stop(&self, now: f64) -> bool {
        self.retry_at.is_some_and(|retry_at| now < retry_at)
    }

    /// Starts again after a jump of the pose. The new pose may be another robot's, so no detour is allowed at first.
    pub(crate) fn restart(&mut self) {
        *self = Self { has_moved: self.has_moved, gained: Some(0.0), ..Self::default() };
    }

    /// Takes one tick's pose and goal. `scatter` is how far noise moves the pose, in metres.
    pub(crate) fn watch(
        &mut self,
        pose: OwnPose,
        scatter: f64,
        goal: &Point,
        tolerance: &Tolerance,
        now: f64,
    ) {
        let last = self.last.replace(pose);
        let moved = last.is_some_and(|last| (last.position, last.yaw) != (pose.position, pose.yaw));
        self.has_moved |= moved;
        if self.frozen && moved {
            (self.retry_at, self.frozen, self.stops) = (None, false, 0);
        } else if !self.frozen {
            self.retry_at.take_if(|retry_at| now > *retry_at + TRIAL);
        }
        if last.is_none() || self.must_stop(now) {
            (self.stretch, self.stalled_since) = (Stretch { from: pose, ..Stretch::default() }, None);
            return;
        }

        let ahead = goal - pose.position;
        let stalled = self.has_moved && !moved && ahead.norm() > tolerance.goal;
        self.stalled_since = stalled.then(|| self.stalled_since.unwrap_or(now));
        // It takes a new pose that repeats the old: silence is how a localiser says that the robot stands.
        let patience = if self.frozen { tolerance.delay / 2.0 } else { tolerance.delay };
        if self.stalled_since.is_some_and(|since| pose.received - since > patience) {
            return self.stop(Alarm::Frozen, now);
        }

        self.measure_progress(pose, &ahead);
        // Afterwards, since noise in a stretch's last pose always points away from the goal, and would add up.
        self.stretch.bearings += ahead.try_normalize(1e-9).unwrap_or_default();
        self.stretch.ticks += 1.0;
        let detour = tolerance.detour.filter(|_| self.gained.is_none()).map(|detour| detour.max(self.gap));
        // One that has just run away starts from rest, so inertia is no excuse.
        let lasting = self.wrong_stretches >= WRONG_STRETCHES || self.retry_at.is_some();
        if lasting && self.lost > detour.unwrap_or(SLIP) + scatter / 2.0 {
            self.stop(Alarm::Runaway, now);
        }
    }

    fn measure_progress(&mut self, pose: OwnPose, ahead: &Point) {
        let Stretch { from, bearings, ticks, speed_before } = self.stretch;
        let (step, elapsed) = (pose.position - from.position, pose.received - from.received);
        if elapsed < STRETCH {
            return;
        }
        let (progress, speed) = (step.dot(&bearings) / ticks.max(1.0), step.norm() / elapsed);
        self.stretch = Stretch { from: pose, speed_before: speed, ..Stretch::default() };
        if progress < 0.0 && speed < BRAKING * speed_before {
            return;
        }
        self.lost = (self.lost - progress).max(0.0);
        if self.lost == 0.0 {
            (self.wrong_stretches, self.gap) = (0, ahead.norm());
        }
        self.wrong_stretches = self.wrong_stretches.saturating_add(u32::from(progress < 0.0));
        self.gained = self.gained.map(|gained| gained + progress);
        if self.gained.take_if(|gained| *gained > SLIP).is_some() {
            (self.retry_at, self.stops) = (None, 0);
        }
    }

    fn stop(&mut self, alarm: Alarm, now: f64) {
        self.retry_at = Some(now + FIRST_WAIT * f64::from(self.stops).exp2());
        (self.frozen, self.stops) = (alarm == Alarm::Frozen, self.stops.saturating_add(1));
        (self.lost, self.wrong_stretches) = (0.0, 0);
        if alarm == Alarm::Runaway {
            self.gained = Some(0.0);
        }
    }
}
