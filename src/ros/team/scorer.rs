//! Follows a live team's bodies and holds, for the same figures as a simulation gives.

use r2r::diagnostic_msgs::msg::DiagnosticArray;
use r2r::{Node, QosProfile};

use crate::agent::Team;
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind};
use crate::ros::runtime::Queue;
use crate::sim::{GroundTruth, Tally, least_gap};

/// What begins the reason in a node's diagnostics.
const HOLDING: &str = "holding: ";

struct Robot {
    odometry: Option<Queue<Vec<u8>>>,
    body: Option<Point>,
    /// Why it holds, if it does.
    hold: Option<String>,
}

/// What the monitor knows of a running robot.
pub(super) struct Sighting {
    pub(super) robot: usize,
    pub(super) goal: Option<Point>,
    pub(super) post: Option<Point>,
}

pub(super) struct Scorer {
    robots: Vec<Robot>,
    diagnostics: Queue<DiagnosticArray>,
    last_time: Option<f64>,
    pub(super) tally: Tally,
    pub(super) min_gap: Option<f64>,
}

impl Scorer {
    pub(super) fn new(node: &mut Node, team: &Team) -> r2r::Result<Self> {
        let mut robots = Vec::new();
        for robot in &team.robots {
            let topic = team.topic(robot.odom).filter(|_| team.world.sources[robot.odom].tf_frame.is_none());
            let stream = topic
                .map(|topic| node.subscribe_raw(&topic, Kind::Odometry.name(), QosProfile::sensor_data()));
            robots.push(Robot { odometry: stream.transpose()?.map(Queue::new), body: None, hold: None });
        }
        let diagnostics = Queue::new(node.subscribe("/diagnostics", QosProfile::default().keep_last(100))?);
        Ok(Self { robots, diagnostics, last_time: None, tally: Tally::default(), min_gap: None })
    }

    /// Returns whether any message arrived.
    pub(super) fn receive(&mut self, team: &Team) -> bool {
        let mut any = false;
        for (robot, config) in self.robots.iter_mut().zip(&team.robots) {
            while let Some(message) = robot.odometry.as_mut().and_then(Queue::take) {
                let pose = cdr::decode_pose(Kind::Odometry, &message).ok();
                robot.body =
                    pose.and_then(|it| team.world.accept(config.odom, &it.pose(false)).ok()).or(robot.body);
                any = true;
            }
        }
        while let Some(array) = self.diagnostics.take() {
            for status in array.status {
                if let Some(robot) =
                    status.name.strip_prefix("cordon: ").and_then(|name| team.robot_named(name))
                {
                    let reason = status.message.split("; ").find_map(|note| note.strip_prefix(HOLDING));
                    self.robots[robot].hold = reason.map(String::from);
                }
            }
            any = true;
        }
        any
    }

    /// Counts the time since the last call. A robot without odometry is at its goal.
    pub(super) fn add(&mut self, team: &Team, time: f64, world: &GroundTruth, running: &[Sighting]) {
        let elapsed = self.last_time.replace(time).map_or(0.0, |last| (time - last).max(0.0));
        let mut places: Vec<_> = self.robots.iter().map(|robot| robot.body).collect();
        for &Sighting { robot, goal, post } in running {
            places[robot] = places[robot].or(goal);
            if let Some((place, post)) = places[robot].zip(post) {
                self.tally.add_distance((place - post).norm());
            }
            self.robots[robot].hold.iter().for_each(|reason| self.tally.add_hold(reason, elapsed));
        }
        self.tally.add_guarding(team, world, running.iter().filter_map(|it| places[it.robot]), &[]);
        let gap = least_gap(&mut places.into_iter().flatten().collect::<Vec<_>>());
        self.min_gap = self.min_gap.into_iter().chain(gap).reduce(f64::min);
    }
}
