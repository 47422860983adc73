//! What a robot does when its own pose jumps, or does not answer its goals.

use super::clock::Time;
use super::inputs::Tolerance;
use super::{Agent, Hold, Phase};

/// The controller is unknown. This allows for a planner such as Nav2, which stops 0.25 m short and goes round walls.
const CONTROLLER: Tolerance = Tolerance { goal: 0.3, delay: 2.5, detour: Some(3.0) };

impl Agent {
    /// Starts again from the robot's pose, if that has jumped for good.
    pub(super) fn follow_jump(&mut self) {
        if let Some(body) = self.inputs.take_own_jump() {
            (self.waypoint, self.facing.from) = (Some(body), None);
            self.optimizer.restart(body);
            self.monitor.iter_mut().for_each(|monitor| monitor.restart());
        }
    }

    /// Stops a robot that runs away from its waypoint, or whose pose is frozen.
    pub(super) fn supervise(&mut self, time: &Time) {
        let (Some(monitor), Some(waypoint)) = (&mut self.monitor, self.waypoint) else { return };
        let Some((pose, scatter)) = self.inputs.odom().own_pose() else { return };
        let is_judged = self.inputs.odom().fresh && !self.operator.was_held;
        if self.under_way && is_judged {
            let goal =
                self.team.limits.leash.map_or(CONTROLLER.goal, |leash| CONTROLLER.goal.min(0.9 * leash));
            monitor.watch(pose, scatter, &waypoint, &Tolerance { goal, ..CONTROLLER }, time.now);
        }
        // Whatever is wrong with a pose, a controller that is told to be at it stands still.
        if monitor.must_stop(time.now) {
            self.waypoint = Some(pose.position);
        }
        if let Some(alarm) = monitor.alarm().filter(|_| is_judged) {
            self.phase = Phase::Holding(Hold::Stopped(alarm));
        }
    }

    /// Whether a robot that was stopped is being tried again. It still counts as holding, but has to be driven.
    pub(crate) fn is_on_trial(&self) -> bool {
        matches!(self.phase, Phase::Holding(Hold::Stopped(_)))
            && self.monitor.as_ref().is_some_and(|it| !it.must_stop(self.clock.last_tick))
    }

    /// Its own pose is a recording, which cannot answer its goals.
    pub(crate) fn run_open_loop(&mut self) {
        self.monitor = None;
    }
}
