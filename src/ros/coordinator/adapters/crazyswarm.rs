//! Crazyswarm2: a stream on `cmd_full_state` from take-off on, and a landing at the end.
//!
//! A Crazyflie whose stream stops cuts its motors, and one that has a stream ignores `land`. So the stream never
//! pauses, and it is this node that lands the drone.

use std::time::Duration;

use r2r::{Client, Node, Publisher, QosProfile, WrappedTypesupport};

use super::adapter::{Adapter, Command, wait};
use crate::agent::Team;
use crate::math::geometry::{Point, Pose, capped};
use crate::messages::cdr::{Stamped, stacks};
use crate::ros::RosError;
use crate::ros::runtime::{Now, Queue, Runtime, message, service};

const TOPIC: &str = "cmd_full_state";
/// A drone is flying once it is this high, in metres.
const AIRBORNE: f64 = 0.25;
/// The furthest above its first setpoint that a drone is believed to be.
const MAX_DESCENT: f64 = 1.0;
/// How fast a setpoint moves without a `max_speed`, or to reach `goal_height`, in metres per second.
const SPEED: f64 = 0.5;
/// A landing ends this high, in metres, and takes this many seconds more than the descent.
const LANDING_HEIGHT: f32 = 0.04;
const LANDING_MARGIN: f64 = 1.0;
/// How long the last setpoint has to arrive. A drone levels out after 0.5 s without a command.
const HAND_OVER: Duration = Duration::from_millis(100);

message!(FullState, "crazyflie_interfaces/msg/FullState");
service!(Stop(StopRequest, StopResponse), "crazyflie_interfaces/srv/NotifySetpointsStop");
service!(Land(LandRequest, LandResponse), "crazyflie_interfaces/srv/Land");

pub(super) struct Crazyflie {
    publisher: Publisher<FullState>,
    topic: String,
    stop: Client<Stop>,
    land: Client<Land>,
    period: f64,
    /// The drone's measured height, once it is flying.
    height: Option<f64>,
    /// The last that was sent.
    setpoint: Option<Stamped>,
}

impl Crazyflie {
    pub(super) fn new(runtime: &mut Runtime, team: &Team, height: f64) -> Result<Self, RosError> {
        FullState::load().and(Stop::load()).and(Land::load()).map_err(RosError::Input)?;
        let sample = stacks::encode_full_state(0, &Pose::new("", Point::zeros()), &Point::zeros());
        FullState::from_serialized_bytes(&sample).map_err(|_| {
            RosError::input("this Crazyswarm2's FullState has other fields than Cordon knows")
        })?;
        if team.world.dimension < 3 && height < AIRBORNE {
            return Err(RosError::input(format!(
                "a Crazyflie needs a `goal_height` of {AIRBORNE} m or more"
            )));
        }
        let (node, qos) = (&mut runtime.node, QosProfile::services_default);
        Ok(Self {
            publisher: node.create_publisher(TOPIC, QosProfile::default().keep_last(1))?,
            topic: runtime.names.resolve(TOPIC),
            stop: node.create_client("notify_setpoints_stop", qos())?,
            land: node.create_client("land", qos())?,
            period: team.period(),
            height: None,
            setpoint: None,
        })
    }

    /// The way from `here` towards `target` in one tick. The drone's controller takes no jumps.
    fn step(&self, here: &Point, target: &Point, speed: f64) -> Point {
        let (way, climb) = (target - here, speed.max(SPEED) * self.period);
        capped(&Point::new(way.x, way.y, 0.0), speed * self.period) + Point::z() * way.z.clamp(-climb, climb)
    }
}

impl Adapter for Crazyflie {
    fn is_ready(&mut self, pose: &Pose) -> bool {
        if pose.position.z >= AIRBORNE {
            self.height = Some(pose.position.z);
        }
        self.height.is_some()
    }

    fn tick(&mut self, command: Option<&Command>, now: Now) {
        let mut step = Point::zeros();
        if let Some((Command { setpoint: target, max_speed, .. }, height)) = command.zip(self.height) {
            let Pose { frame, position, orientation, .. } = *target;
            let first = Point::new(position.x, position.y, height.min(position.z + MAX_DESCENT));
            let here = self.setpoint.as_ref().map_or(first, |last| last.position);
            step = self.step(&here, &position, max_speed.unwrap_or(SPEED));
            self.setpoint =
                Some(Stamped { stamp: 0, frame: frame.into(), position: here + step, orientation });
        }
        if let Some(setpoint) = &self.setpoint {
            let message = stacks::encode_full_state(now.stamp, &setpoint.pose(false), &(step / self.period));
            // r2r logs a failure.
            let _ = self.publisher.publish(&FullState(message));
        }
    }

    fn problem(&self) -> Option<String> {
        if self.publisher.get_inter_process_subscription_count().unwrap_or(0) == 0 {
            return Some(format!(
                "nothing reads {}: start Crazyswarm2, with a drone of this name",
                self.topic
            ));
        }
        self.height
            .is_none()
            .then(|| format!("the drone's pose counts from a height of {AIRBORNE} m: take off"))
    }

    fn reset(&mut self) {
        (self.height, self.setpoint) = (None, None);
    }

    fn release(&mut self, node: &mut Node) {
        let Some(setpoint) = self.setpoint.take() else { return };
        // A setpoint that overtook the notice would take control again.
        std::thread::sleep(HAND_OVER);
        // The motors are off between the two requests, so the second does not wait for the first.
        let _ = self.stop.request(&StopRequest(stacks::encode_stop(HAND_OVER.as_millis() as u32)));
        let seconds = setpoint.position.z.abs() / SPEED + LANDING_MARGIN;
        let mut landing =
            Queue::reply(self.land.request(&LandRequest(stacks::encode_land(LANDING_HEIGHT, seconds))));
        match wait(node, || landing.take().is_some()) {
            true => log::info!("landing"),
            false => log::error!("Crazyswarm2 has not confirmed the landing: the drone may fall"),
        }
    }
}
