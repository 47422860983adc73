//! Compares the goals that a team publishes with the scenario's central optimum.

use std::sync::Arc;

use r2r::{Node, QosProfile};

use super::outcome::{Outcome, RobotOutcome};
use super::scorer::{Scorer, Sighting};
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
    scorer: Scorer,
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
        let scorer = Scorer::new(node, &team)?;
        Ok(Self { team, epoch, robots, scorer, time: 0.0 })
    }

    /// Returns whether any message arrived.
    pub(super) fn receive(&mut self) -> bool {
        let mut any = self.scorer.receive(&self.team);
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

    /// Adds this moment to the figures, once the nodes have started.
    pub(super) fn score(&mut self, time: f64) {
        if self.robots.iter().any(|stats| stats.goals > 0) {
            let world = self.world(time);
            let robots = self.robots.iter().zip(self.posts(time, &world)).enumerate();
            let running = robots.filter(|(_, (stats, _))| stats.running);
            let running: Vec<_> =
                running.map(|(robot, (stats, post))| Sighting { robot, goal: stats.last, post }).collect();
            self.scorer.add(&self.team, time, &world, &running);
        }
    }

    pub(super) fn mark_ended(&mut self, robot: usize) {
        self.robots[robot].running = false;
    }

    pub(super) fn is_anyone_running(&self) -> bool {
        self.robots.iter().any(|robot| robot.running)
    }

    /// The result after `seconds`.
    pub(super) fn outcome(&self, seconds: f64) -> Outcome {
        let robots =
            self.robots.iter().zip(&self.team.robots).zip(self.posts(self.time, &self.world(self.time)));
        let robots = robots.map(|((stats, robot), post)| RobotOutcome {
            name: robot.name.clone(),
            running: stats.running,
            goals: stats.goals,
            goal: stats.last.map(|goal| goal.as_slice()[..self.team.world.dimension].to_vec()),
            distance: stats.last.zip(post).map(|(goal, post)| (goal - post).norm()),
            max_violation: stats.violation,
        });
        let (answer, min_body_gap) = (self.scorer.tally.answer(&self.team), self.scorer.min_gap);
        Outcome { seconds, answer, min_body_gap, robots: robots.collect(), failure: None }
    }

    fn world(&self, time: f64) -> GroundTruth {
        self.team.world.sources.iter().map(|source| source.scripted(time)).collect()
    }

    /// Each running robot's place in the optimum of those that run.
    fn posts(&self, time: f64, world: &GroundTruth) -> Vec<Option<Point>> {
        let mut posts = vec![None; self.robots.len()];
        // Goals do not tell who has chosen which intruder.
        if self.team.world.intruders.is_some() {
            return posts;
        }
        let running = self.robots.iter().enumerate().filter(|(_, stats)| stats.running);
        let participants = running.filter_map(|(robot, stats)| {
            let intruder = self.team.robots[robot].intruder.and_then(|source| world[source]);
            Some(Participant { robot, waypoint: stats.last?, intruder })
        });
        let mut optimum = Optimum::new(Arc::clone(&self.team));
        optimum.solve(time, world, participants);
        for (participant, best) in optimum.places() {
            posts[participant.robot] = Some(*best);
        }
        posts
    }
}

/// Leaves out the constraints that the scenario does not script.
fn violation(team: &Team, robot: usize, goal: &Point, time: f64) -> f64 {
    let scripted = |source: usize| team.world.sources[source].scripted(time);
    sim::violation(team, scripted, robot, goal, &team.scripted_set(robot, time))
}
