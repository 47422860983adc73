//! What a node asks of an adapter.

use std::time::{Duration, Instant};

use r2r::Node;

use crate::agent::Team;
use crate::math::geometry::Pose;
use crate::ros::runtime::Now;

/// The longest that an exiting node waits for an answer.
const PATIENCE: Duration = Duration::from_secs(2);

/// One tick's waypoint.
pub(in crate::ros::coordinator) struct Command<'a> {
    /// In the team's frame.
    pub(in crate::ros::coordinator) goal: Pose<'a>,
    /// In the frame in which the robot's pose is measured.
    pub(in crate::ros::coordinator) setpoint: Pose<'a>,
    pub(in crate::ros::coordinator) holding: bool,
    /// The team's limit, which the operator may change.
    pub(in crate::ros::coordinator) max_speed: Option<f64>,
}

pub(in crate::ros::coordinator) trait Adapter {
    /// Where the stream of goals goes.
    fn goal_topic(&self) -> &'static str {
        Team::GOAL_TOPIC
    }

    /// The controller does not move for a goal that is this near, in metres.
    fn tolerance(&self) -> f64 {
        0.0
    }

    /// Sees each of the robot's own poses, and says whether the robot can take commands.
    fn is_ready(&mut self, _pose: &Pose) -> bool {
        true
    }

    /// Runs every tick, with a command if there is one.
    fn tick(&mut self, command: Option<&Command>, now: Now);

    /// Follows the graph.
    fn poll(&mut self, _node: &mut Node) {}

    /// What is wrong, and what to do about it.
    fn problem(&self) -> Option<String>;

    /// Forgets the robot, which is in other hands or was put back.
    fn reset(&mut self) {}

    /// Leaves the robot in a safe state. It may block for a few seconds.
    fn release(&mut self, node: &mut Node);
}

/// Spins until `done`, and returns whether that came in time.
pub(super) fn wait(node: &mut Node, mut done: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !done() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        node.spin_once(Duration::from_millis(20));
    }
    true
}
