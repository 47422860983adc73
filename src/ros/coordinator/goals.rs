//! Publishes the waypoint as goals and setpoints for a low-level controller.

use r2r::Node;

use super::adapters::{self, Adapter, Command};
use super::throttle::Throttle;
use crate::agent::{Agent, Hold, SourceId, Team};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::inputs::Inputs;
use crate::ros::publisher::RawPublisher;
use crate::ros::runtime::{Now, Range, Runtime};
use crate::sim::Reading;

const DEPTH: usize = 10;
/// A PX4 autopilot leaves offboard mode unless setpoints come faster than this, per second.
const MIN_SETPOINT_RATE: f64 = 2.0;

pub(super) struct Goals {
    publisher: RawPublisher,
    subscribers: usize,
    throttle: Throttle,
    held: bool,
    height: f64,
    setpoints: Option<RawPublisher>,
    odom: SourceId,
    adapter: Option<Box<dyn Adapter>>,
    /// Why the robot may never move, with these settings.
    warning: Option<String>,
}

impl Goals {
    pub(super) fn new(runtime: &mut Runtime, agent: &mut Agent) -> Result<Self, RosError> {
        let throttle = Throttle::new(&mut runtime.parameters)?;
        let description = "The z of goals in a scenario of one or two dimensions, in metres.";
        let height = runtime.parameters.number("goal_height", 0.0, Range::Any, description)?;

        let description = "A topic that gets every tick's waypoint, in the frame of the robot's odometry.";
        let topic = runtime.parameters.text("setpoint_topic", "", description)?;
        let setpoints =
            (!topic.is_empty()).then(|| RawPublisher::new(runtime, &topic, Kind::PoseStamped, DEPTH));
        if setpoints.is_some() && agent.team().rate <= MIN_SETPOINT_RATE {
            log::warn!("an autopilot needs more than {MIN_SETPOINT_RATE} setpoints a second: raise `rate`");
        }

        let adapter = adapters::create(runtime, agent.team(), height)?;
        if adapter.is_some() {
            agent.require_odom();
        }
        let team = agent.team();
        let least = adapter.as_ref().map_or(0.0, |adapter| adapter.tolerance()).max(throttle.dead_band);
        let warning = team.limits.leash.filter(|leash| *leash <= least).map(|leash| {
            format!(
                "the leash of {leash} m is within the controller's tolerance or `goal_dead_band`, {least} m, so the \
                 robot may never move: raise `safety.leash`"
            )
        });
        let topic = adapter.as_ref().map_or(Team::GOAL_TOPIC, |adapter| adapter.goal_topic());
        Ok(Self {
            publisher: RawPublisher::new(runtime, topic, Kind::PoseStamped, DEPTH)?,
            subscribers: 0,
            throttle,
            held: false,
            height,
            setpoints: setpoints.transpose()?,
            odom: team.robots[agent.robot()].odom,
            adapter,
            warning,
        })
    }

    /// Whether the agent is to get this reading. It does not get the pose of a robot that cannot follow it yet.
    pub(super) fn admits(&mut self, reading: &Reading) -> bool {
        match (reading, &mut self.adapter) {
            (Reading::Pose { source, pose, .. }, Some(adapter)) if *source == self.odom => {
                adapter.is_ready(pose)
            }
            _ => true,
        }
    }

    pub(super) fn publish(&mut self, agent: &Agent, inputs: &Inputs, now: Now) {
        let held = agent.hold().is_some_and(Hold::is_ordered);
        // A goal that stops the robot cannot wait, however near it is to the last.
        if held && !self.held {
            self.throttle.last = None;
        }
        self.held = held;
        let command = self.command(agent, inputs);
        if let Some(Command { goal, setpoint, .. }) = &command {
            if self.throttle.admits(goal.position, now.time) {
                self.publisher.publish(&cdr::encode_pose(now.stamp, goal));
            }
            if let Some(setpoints) = &self.setpoints {
                setpoints.publish(&cdr::encode_pose(now.stamp, setpoint));
            }
        }
        if let Some(adapter) = &mut self.adapter {
            adapter.tick(command.as_ref(), now);
        }
    }

    fn command<'a>(&self, agent: &'a Agent, inputs: &'a Inputs) -> Option<Command<'a>> {
        let mut goal = agent.goal()?;
        if agent.team().world.dimension < 3 {
            goal.position.z = self.height;
        }
        let setpoint = inputs.revert(self.odom, agent.to_odom_frame(&goal.position)?);
        let (holding, max_speed) =
            (agent.is_standing() && !agent.is_on_trial(), agent.team().limits.max_speed);
        Some(Command { goal, setpoint, holding, max_speed })
    }

    /// Resends the goal when a subscriber joins, even if the waypoint has not moved.
    pub(super) fn poll(&mut self, node: &mut Node) {
        let subscribers = self.publisher.subscribers();
        self.throttle.resend |= subscribers > self.subscribers;
        self.subscribers = subscribers;
        if let Some(adapter) = &mut self.adapter {
            adapter.poll(node);
        }
    }

    pub(super) fn problems(&self) -> impl Iterator<Item = String> {
        self.warning.iter().cloned().chain(self.adapter.iter().filter_map(|adapter| adapter.problem()))
    }

    /// Leaves the robot to another node.
    pub(super) fn stand_by(&mut self, now: Now) {
        self.reset();
        if let Some(adapter) = &mut self.adapter {
            adapter.tick(None, now);
        }
    }

    pub(super) fn reset(&mut self) {
        self.throttle.last = None;
        if let Some(adapter) = &mut self.adapter {
            adapter.reset();
        }
    }

    /// Hands the robot back to its controller, as the node exits.
    pub(super) fn release(&mut self, node: &mut Node) {
        if let Some(adapter) = &mut self.adapter {
            adapter.release(node);
        }
    }
}
