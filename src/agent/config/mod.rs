//! What every robot knows before it starts: a validated scenario, in one part for each stage of the tick.

mod constraint;
mod source;
mod world;

use super::optimizer::OptimizerConfig;
use super::safety::Limits;
use crate::exchange::Protocol;
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::Costs;
pub(crate) use constraint::{Constraint, Region, fill_set};
pub(crate) use source::{Rejection, Role, Source, SourceId, Timeout};
pub(crate) use world::{Intruders, World};

/// What a goal faces.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Heading {
    /// The intruder that the robot marks.
    Intruder,
    /// The way that the waypoint last moved.
    Travel,
    /// The target.
    Target,
    /// The way that the robot already faces.
    Keep,
}

/// One member of the team.
#[derive(Clone, Debug)]
pub(crate) struct Robot {
    pub(crate) name: String,
    pub(crate) start: Option<Point>,
    pub(crate) intruder: Option<SourceId>,
    pub(crate) odom: SourceId,
    /// Whether it waits for its odometry before it starts.
    pub(crate) needs_odom: bool,
    /// The constraints on this robot alone.
    pub(crate) constraints: Vec<Constraint>,
}

#[derive(Clone)]
pub(crate) struct Team {
    /// Ticks per second.
    pub(crate) rate: f64,
    pub(crate) robots: Vec<Robot>,
    pub(crate) world: World,
    pub(crate) protocol: Protocol,
    pub(crate) optimizer: OptimizerConfig,
    pub(crate) limits: Limits,
    /// Seconds without a heartbeat after which robots hold.
    pub(crate) operator_timeout: Option<f64>,
    /// Without one, goals face along x.
    pub(crate) heading: Option<Heading>,
}

impl Team {
    /// Where the target is read, unless the scenario says otherwise.
    pub(crate) const TARGET_TOPIC: &str = "/target/pose";
    /// A robot's own topics, in its namespace.
    pub(crate) const GOAL_TOPIC: &str = "goal_pose";
    /// Takes the place of the goal topic for Nav2, which starts a new navigation for every message on that.
    pub(crate) const GOAL_UPDATE_TOPIC: &str = "goal_update";
    pub(crate) const TRACKER_TOPIC: &str = "tracker";
    pub(crate) const INBOX_TOPIC: &str = "inbox";
    pub(crate) const JOURNAL_TOPIC: &str = "journal";

    pub(crate) fn period(&self) -> f64 {
        self.protocol.period
    }

    pub(crate) fn robot_named(&self, name: &str) -> Option<usize> {
        self.robots.iter().position(|robot| robot.name == name)
    }

    /// The diagonal of the box round the places where robots, intruders and target start.
    pub(crate) fn initial_extent(&self) -> f64 {
        let actors = self.world.sources.iter().filter(|source| source.role != Role::Landmark);
        let places = actors
            .filter_map(|source| source.scripted(0.0))
            .chain(self.robots.iter().filter_map(|robot| robot.start));
        let corners = places
            .map(|place| (place, place))
            .reduce(|(min, max), (place, _)| (min.inf(&place), max.sup(&place)));
        corners.map_or(0.0, |(min, max)| (max - min).norm())
    }

    /// Whether anything that robots compute themselves depends on the scenario's time.
    pub(crate) fn is_timed(&self) -> bool {
        matches!(&self.optimizer.costs, Costs::Custom(custom) if custom.timed)
            || self.world.sources.iter().any(|source| source.topic.is_none() && !source.is_fixed())
    }

    /// All the constraints on one robot.
    pub(crate) fn constraints_of(&self, robot: usize) -> impl Iterator<Item = &Constraint> + Clone {
        self.world.constraints.iter().chain(&self.robots[robot].constraints)
    }

    /// How many discs, edges of polygons and teammates a robot may have to avoid.
    pub(crate) fn obstacles_of(&self, robot: usize) -> usize {
        let count = |constraint: &Constraint| match constraint {
            Constraint::KeepOutPolygon(polygon) => polygon.corners.len(),
            other => other.is_keep_out().into(),
        };
        self.constraints_of(robot).map(count).sum::<usize>()
            + self.limits.separation.map_or(0, |_| self.robots.len())
    }

    /// A robot's set at a time, from those of its constraints whose points the scenario scripts then.
    pub(crate) fn scripted_set(&self, robot: usize, time: f64) -> Set {
        let place = |source: SourceId| self.world.sources[source].scripted(time);
        let known = self.constraints_of(robot).filter(|it| it.sources().all(|id| place(id).is_some()));
        let mut set = Set::default();
        fill_set(&mut set, known, |source| place(source).unwrap_or_default());
        set
    }

    /// A source's topic in full, for a robot whose namespace is its name.
    pub(crate) fn topic(&self, source: SourceId) -> Option<String> {
        let Source { topic, owner, .. } = &self.world.sources[source];
        topic.as_deref().map(|topic| match owner {
            Some(robot) if !topic.starts_with('/') => self.robot_topic(*robot, topic),
            _ => topic.to_owned(),
        })
    }

    /// A topic in a robot's namespace.
    pub(crate) fn robot_topic(&self, robot: usize, topic: &str) -> String {
        format!("/{}/{topic}", self.robots[robot].name)
    }

    /// Says which robot or topic has a name that ROS refuses. The simulator and replay take any name.
    pub(crate) fn check_ros_names(&self) -> Result<(), String> {
        let mut topics = self.world.sources.iter().filter_map(|source| source.topic.as_deref());
        if let Some(topic) = topics.find(|topic| !is_ros_name(topic.strip_prefix('/').unwrap_or(topic))) {
            return Err(format!(
                "`{topic}` is not a ROS topic name: use letters, digits, underscores and slashes"
            ));
        }
        match self.robots.iter().find(|robot| !is_ros_name(&robot.name)) {
            Some(Robot { name, .. }) => Err(format!(
                "the robot name `{name}` cannot be a ROS namespace: use letters, digits and underscores, and start with a letter"
            )),
            None => Ok(()),
        }
    }
}

/// Whether ROS accepts `name` as a relative topic or namespace.
pub(crate) fn is_ros_name(name: &str) -> bool {
    name.split('/').all(|token| {
        token.starts_with(|first: char| !first.is_ascii_digit())
            && token.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
    })
}
