//! Compares the goals that a team publishes with the scenario's central optimum.

use std::sync::Arc;

use r2r::{Node, QosProfile};

use super::outcome::{Outcome, RobotOutcome};
use crate::agent::Team;
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind, Stamped};
use crate::ros::runtime::Queue;
use crate::scenario::Scenario;
use crate::sim::{self, GroundTruth, Optimum, Participant};

struct RobotStats {
    queue: Queue<Vec<u8>>,
    running: bool,
    goals: u64,
    last: Option<Point>,
    violation: f64,
}

pub(super) struct Monitor {
    team: Arc<Team>,
    epoch: f64,
    robots: Vec<RobotStats>,
    /// The scenario time of the newest goal.
    time: f64,
}

impl Monitor {
    pub(super) fn new(node: &mut Node, scenario: &Scenario, epoch: f64) -> r2r::Result<Self> {
        let team = Arc::clone(&scenario.team);
        let watch = |robot| {
            let (topic, qos) =
                (team.robot_topic(robot, Team::GOAL_TOPIC), QosProfile::default().keep_last(32));
            let queue = Queue::new(node.subscribe_raw(&topic, Kind::PoseStamped.name(), qos)?);
            Ok(RobotStats { queue, running: true, goals: 0, last: None, violation: 0.0 })
        };
        let robots = (0..team.robots.len()).map(watch).collect::<r2r::Result<_>>()?;
        Ok(Self { team, epoch, robots, time: 0.0 })
    }

    /// Returns whether any goal arrived.
    pub(super) fn receive(&mut self) -> bool {
        let mut any = false;
        for (robot, stats) in self.robots.iter_mut().enumerate() {
            while let Some(message) = stats.queue.take() {
                let Ok(Stamped { stamp, position, .. }) = cdr::decode_pose(Kind::PoseStamped, &message)
                else {
                    continue;
                };
                // A goal is checked against the constraints at the time of its stamp.
                let time = stamp as f64 / 1e9 - self.epoch;
                stats.violation = stats.violation.max(violation(&self.team, robot, &position, time));
                (stats.goals, stats.last) = (stats.goals + 1, Some(position));
                (self.time, any) = (self.time.max(time), true);
            }
        }
        any
    }

    pub(super) fn mark_ended(&mut self, robot: usize) {
        self.robots[robot].running = false;
    }

    pub(super) fn is_anyone_running(&self) -> bool {
        self.robots.iter().any(|robot| robot.running)
    }

    /// The result after `seconds`.
    pub(super) fn outcome(&self, seconds: f64) -> Outcome {
        let robots = self.robots.iter().zip(&self.team.robots).zip(self.distances());
        let robots = robots.map(|((stats, robot), distance)| RobotOutcome {
            name: robot.name.clone(),
            running: stats.running,
            goals: stats.goals,
            goal: stats.last.map(|goal| goal.as_slice()[..self.team.world.dimension].to_vec()),
            distance,
            max_violation: stats.violation,
        });
        Outcome { seconds, robots: robots.collect(), failure: None }
    }

    /// Each running robot's distance from the optimum of those that run.
    fn distances(&self) -> Vec<Option<f64>> {
        let mut distances = vec![None; self.robots.len()];
        // Goals do not tell who has chosen which intruder.
        if self.team.world.intruders.is_some() {
            return distances;
        }
        let world: GroundTruth =
            self.team.world.sources.iter().map(|source| source.scripted(self.time)).collect();
        let running = self.robots.iter().enumerate().filter(|(_, stats)| stats.running);
        let participants = running.filter_map(|(robot, stats)| {
            let intruder = self.team.robots[robot].intruder.and_then(|source| world[source]);
            Some(Participant { robot, waypoint: stats.last?, intruder })
        });
        let mut optimum = Optimum::new(Arc::clone(&self.team));
        optimum.solve(self.time, &world, participants);
        for (participant, best) in optimum.places() {
            distances[participant.robot] = Some((participant.waypoint - best).norm());
        }
        distances
    }
}

/// Leaves out the constraints that the scenario does not script.
fn violation(team: &Team, robot: usize, goal: &Point, time: f64) -> f64 {
    let scripted = |source: usize| team.world.sources[source].scripted(time);
    sim::violation(team, scripted, robot, goal, &team.scripted_set(robot, time))
}
