//! The waypoint, in the form and at the pace that a low-level controller wants.

use crate::agent::{Agent, Team};
use crate::math::geometry::{Point, Pose};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::outlet::Outlet;
use crate::ros::runtime::{Moment, Range, Runtime};

const DEPTH: usize = 10;
/// A PX4 autopilot leaves offboard mode unless setpoints come faster than this, per second.
const LEAST_SETPOINT_RATE: f64 = 2.0;

pub(super) struct Goals {
    outlet: Outlet,
    subscribers: usize,
    gate: Gate,
    height: f64,
    setpoints: Option<Outlet>,
}

impl Goals {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let mut limit = |name, about| runtime.parameters.number(name, 0.0, Range::NotNegative, about);
        let gate = Gate {
            interval: limit("goal_interval", "The least time between goals, in seconds.")?,
            dead_band: limit("goal_dead_band", "The least distance between goals, in metres.")?,
            repeat: limit("goal_repeat", "Seconds after which the dead band is waived. 0 is never.")?,
            last: None,
            owed: false,
        };
        let about = "The z of goals in a scenario of one or two dimensions, in metres.";
        let height = runtime.parameters.number("goal_height", 0.0, Range::Any, about)?;

        let about = "A topic that gets every tick's waypoint, in the frame of the robot's odometry.";
        let topic = runtime.parameters.text("setpoint_topic", "", about)?;
        let setpoints = (!topic.is_empty()).then(|| Outlet::new(runtime, &topic, Kind::PoseStamped, DEPTH));
        if setpoints.is_some() && agent.team().rate <= LEAST_SETPOINT_RATE {
            log::warn!("an autopilot needs more than {LEAST_SETPOINT_RATE} setpoints a second: raise `rate`");
        }
        let outlet = Outlet::new(runtime, Team::GOAL_TOPIC, Kind::PoseStamped, DEPTH)?;
        Ok(Self { outlet, subscribers: 0, gate, height, setpoints: setpoints.transpose()? })
    }

    pub(super) fn send(&mut self, agent: &Agent, now: Moment) {
        let (Some(mut goal), team) = (agent.waypoint(), agent.team()) else { return };
        if team.world.dimension < 3 {
            goal.z = self.height;
        }
        if self.gate.admits(goal, now.time) {
            self.outlet.send(&cdr::encode_pose(now.stamp, &Pose::new(&team.world.frame, goal)));
        }
        if let Some(setpoints) = &self.setpoints {
            let odom = &team.world.sources[team.robots[agent.robot()].odom];
            setpoints.send(&cdr::encode_pose(now.stamp, &odom.report(&goal, &team.world.frame)));
        }
    }

    /// A controller that starts late needs a goal, even if the waypoint has come to rest.
    pub(super) fn tend(&mut self) {
        let subscribers = self.outlet.subscribers();
        self.gate.owed |= subscribers > self.subscribers;
        self.subscribers = subscribers;
    }

    pub(super) fn forget(&mut self) {
        self.gate.last = None;
    }
}

/// Thins out goals, for a controller that plans anew on each.
struct Gate {
    interval: f64,
    dead_band: f64,
    repeat: f64,
    last: Option<(Point, f64)>,
    owed: bool,
}

impl Gate {
    fn admits(&mut self, goal: Point, now: f64) -> bool {
        let due = self.last.is_none_or(|(last, then)| {
            let overdue = self.repeat > 0.0 && now - then >= self.repeat;
            now - then >= self.interval && ((goal - last).norm() >= self.dead_band || overdue || self.owed)
        });
        if due {
            (self.last, self.owed) = (Some((goal, now)), false);
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which a goal passes, of one offered each second at `x(second)`.
    fn passing(mut gate: Gate, x: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..12).map(f64::from).filter(|now| gate.admits(Point::x() * x(*now), *now)).collect()
    }

    #[test]
    fn goals_wait_for_the_interval_and_the_dead_band_but_not_for_ever() {
        let gate = |repeat| Gate { interval: 3.0, dead_band: 1.0, repeat, last: None, owed: false };
        assert_eq!(passing(gate(0.0), |now| now), [0.0, 3.0, 6.0, 9.0]);
        assert_eq!(passing(gate(0.0), |now| now / 4.0), [0.0, 4.0, 8.0]);
        assert_eq!(passing(gate(0.0), |_| 0.0), [0.0]);
        assert_eq!(passing(gate(5.0), |_| 0.0), [0.0, 5.0, 10.0]);
    }
}
