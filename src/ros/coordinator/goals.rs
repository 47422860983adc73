//! Publishes the waypoint as goals and setpoints for a low-level controller.

use crate::agent::{Agent, Team};
use crate::math::geometry::{Point, Pose};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::publisher::RawPublisher;
use crate::ros::runtime::{Now, Range, Runtime};

const DEPTH: usize = 10;
/// A PX4 autopilot leaves offboard mode unless setpoints come faster than this, per second.
const MIN_SETPOINT_RATE: f64 = 2.0;

pub(super) struct Goals {
    publisher: RawPublisher,
    subscribers: usize,
    throttle: Throttle,
    height: f64,
    setpoints: Option<RawPublisher>,
}

impl Goals {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let mut limit =
            |name, description| runtime.parameters.number(name, 0.0, Range::NotNegative, description);
        let throttle = Throttle {
            interval: limit("goal_interval", "The least time between goals, in seconds.")?,
            dead_band: limit("goal_dead_band", "The least distance between goals, in metres.")?,
            repeat: limit("goal_repeat", "Seconds after which the dead band is waived. 0 is never.")?,
            last: None,
            resend: false,
        };
        let description = "The z of goals in a scenario of one or two dimensions, in metres.";
        let height = runtime.parameters.number("goal_height", 0.0, Range::Any, description)?;

        let description = "A topic that gets every tick's waypoint, in the frame of the robot's odometry.";
        let topic = runtime.parameters.text("setpoint_topic", "", description)?;
        let setpoints =
            (!topic.is_empty()).then(|| RawPublisher::new(runtime, &topic, Kind::PoseStamped, DEPTH));
        if setpoints.is_some() && agent.team().rate <= MIN_SETPOINT_RATE {
            log::warn!("an autopilot needs more than {MIN_SETPOINT_RATE} setpoints a second: raise `rate`");
        }
        let publisher = RawPublisher::new(runtime, Team::GOAL_TOPIC, Kind::PoseStamped, DEPTH)?;
        Ok(Self { publisher, subscribers: 0, throttle, height, setpoints: setpoints.transpose()? })
    }

    pub(super) fn publish(&mut self, agent: &Agent, now: Now) {
        let (Some(pose), team) = (agent.goal(), agent.team()) else { return };
        let mut goal = pose.position;
        if team.world.dimension < 3 {
            goal.z = self.height;
        }
        if self.throttle.admits(goal, now.time) {
            self.publisher.publish(&cdr::encode_pose(now.stamp, &Pose { position: goal, ..pose }));
        }
        if let Some(setpoints) = &self.setpoints {
            let odom = &team.world.sources[team.robots[agent.robot()].odom];
            setpoints.publish(&cdr::encode_pose(now.stamp, &odom.report(&goal, &team.world.frame)));
        }
    }

    /// Resends the goal when a subscriber joins, even if the waypoint has not moved.
    pub(super) fn poll(&mut self) {
        let subscribers = self.publisher.subscribers();
        self.throttle.resend |= subscribers > self.subscribers;
        self.subscribers = subscribers;
    }

    pub(super) fn reset(&mut self) {
        self.throttle.last = None;
    }
}

/// Limits the rate of goals, for a controller that replans on each.
struct Throttle {
    interval: f64,
    dead_band: f64,
    repeat: f64,
    last: Option<(Point, f64)>,
    resend: bool,
}

impl Throttle {
    fn admits(&mut self, goal: Point, now: f64) -> bool {
        let due = self.last.is_none_or(|(last, then)| {
            let overdue = self.repeat > 0.0 && now - then >= self.repeat;
            now - then >= self.interval && ((goal - last).norm() >= self.dead_band || overdue || self.resend)
        });
        if due {
            (self.last, self.resend) = (Some((goal, now)), false);
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which a goal passes, of one offered each second at `x(second)`.
    fn passing(mut throttle: Throttle, x: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..12).map(f64::from).filter(|now| throttle.admits(Point::x() * x(*now), *now)).collect()
    }

    #[test]
    fn goals_wait_for_the_interval_and_the_dead_band_but_not_for_ever() {
        let throttle = |repeat| Throttle { interval: 3.0, dead_band: 1.0, repeat, last: None, resend: false };
        assert_eq!(passing(throttle(0.0), |now| now), [0.0, 3.0, 6.0, 9.0]);
        assert_eq!(passing(throttle(0.0), |now| now / 4.0), [0.0, 4.0, 8.0]);
        assert_eq!(passing(throttle(0.0), |_| 0.0), [0.0]);
        assert_eq!(passing(throttle(5.0), |_| 0.0), [0.0, 5.0, 10.0]);
    }
}
