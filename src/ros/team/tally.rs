//! What a team's robots have published, set against the scenario's central optimum.

use std::sync::Arc;

use r2r::{Node, QosProfile};

use super::outcome::{Outcome, RobotOutcome};
use crate::agent::Team;
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind, Stamped};
use crate::ros::runtime::Mailbox;
use crate::scenario::Scenario;
use crate::sim::{self, GroundTruth, Optimum, Participant};

/// One robot, seen from outside.
struct Watched {
    mailbox: Mailbox<Vec<u8>>,
    running: bool,
    goals: u64,
    last: Option<Point>,
    violation: f64,
}

pub(super) struct Tally {
    team: Arc<Team>,
    epoch: f64,
    robots: Vec<Watched>,
    /// The scenario time of the newest goal.
    time: f64,
}

impl Tally {
    pub(super) fn new(node: &mut Node, scenario: &Scenario, epoch: f64) -> r2r::Result<Self> {
        let team = Arc::clone(&scenario.team);
        let watch = |robot| {
            let (topic, qos) =
                (team.robot_topic(robot, Team::GOAL_TOPIC), QosProfile::default().keep_last(32));
            let mailbox = Mailbox::new(node.subscribe_raw(&topic, Kind::PoseStamped.name(), qos)?);
            Ok(Watched { mailbox, running: true, goals: 0, last: None, violation: 0.0 })
        };
        let robots = (0..team.robots.len()).map(watch).collect::<r2r::Result<_>>()?;
        Ok(Self { team, epoch, robots, time: 0.0 })
    }

    /// Tells whether anything came.
    pub(super) fn receive(&mut self) -> bool {
        let mut any = false;
        for (robot, watched) in self.robots.iter_mut().enumerate() {
            while let Some(message) = watched.mailbox.take() {
                let Ok(Stamped { stamp, position, .. }) = cdr::decode_pose(Kind::PoseStamped, &message)
                else {
                    continue;
                };
                // A goal answers to the constraints as they were when it was stamped.
                let time = stamp as f64 / 1e9 - self.epoch;
                watched.violation = watched.violation.max(violation(&self.team, robot, &position, time));
                (watched.goals, watched.last) = (watched.goals + 1, Some(position));
                (self.time, any) = (self.time.max(time), true);
            }
        }
        any
    }

    pub(super) fn note_death(&mut self, robot: usize) {
        self.robots[robot].running = false;
    }

    pub(super) fn is_anyone_running(&self) -> bool {
        self.robots.iter().any(|robot| robot.running)
    }

    /// How things stand after `seconds`.
    pub(super) fn outcome(&self, seconds: f64) -> Outcome {
        let robots = self.robots.iter().zip(&self.team.robots).zip(self.distances());
        let robots = robots.map(|((watched, robot), distance)| RobotOutcome {
            name: robot.name.clone(),
            running: watched.running,
            goals: watched.goals,
            goal: watched.last.map(|goal| goal.as_slice()[..self.team.world.dimension].to_vec()),
            distance,
            max_violation: watched.violation,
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
        let running = self.robots.iter().enumerate().filter(|(_, watched)| watched.running);
        let participants = running.filter_map(|(robot, watched)| {
            let intruder = self.team.robots[robot].intruder.and_then(|source| world[source]);
            Some(Participant { robot, waypoint: watched.last?, intruder })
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
    sim::violation(
        team,
        |source| team.world.sources[source].scripted(time),
        robot,
        goal,
        &team.scripted_set(robot, time),
    )
}
