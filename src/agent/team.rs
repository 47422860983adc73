//! What every robot knows before it starts: a scenario, validated.

use super::{Constraint, Limits, Refusal, Role, Source, SourceId, fill_set};
use crate::exchange::Rules;
use crate::geometry::Point;
use crate::method::Method;
use crate::problem::Costs;
use crate::set::Set;

/// One member of the team.
#[derive(Clone, Debug)]
pub(crate) struct Robot {
    pub(crate) name: String,
    pub(crate) start: Option<Point>,
    pub(crate) intruder: Option<SourceId>,
    pub(crate) odom: SourceId,
    /// Whether it waits for its odometry before it starts.
    pub(crate) needs_odom: bool,
    /// Those that hold for it alone.
    pub(crate) constraints: Vec<Constraint>,
}

/// Intruders that the robots divide among themselves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intruders {
    pub(crate) list: Vec<SourceId>,
    /// A source that reports them all at once. With it, the robots do not listen to the list.
    pub(crate) detections: Option<SourceId>,
}

/// The team, its task and its world.
#[derive(Clone)]
pub(crate) struct Team {
    pub(crate) frame: String,
    /// Ticks per second.
    pub(crate) rate: f64,
    pub(crate) robots: Vec<Robot>,
    /// Every point of the world, moving or not.
    pub(crate) sources: Vec<Source>,
    pub(crate) target: Option<SourceId>,
    pub(crate) intruders: Option<Intruders>,
    /// The named points, in alphabetical order.
    pub(crate) points: Vec<SourceId>,
    /// Those that hold for every robot.
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) costs: Costs,
    pub(crate) method: Method,
    pub(crate) lookahead: bool,
    pub(crate) keep_feasible: bool,
    pub(crate) limits: Limits,
    pub(crate) rules: Rules,
    /// Seconds after which an input is stale, unless its source says otherwise.
    pub(crate) input_timeout: f64,
}

impl Team {
    /// Where the target is read, unless the scenario says otherwise.
    pub(crate) const TARGET_TOPIC: &str = "/target/pose";
    /// A robot's own topics, in its namespace.
    pub(crate) const GOAL_TOPIC: &str = "goal_pose";
    pub(crate) const TRACKER_TOPIC: &str = "tracker";
    pub(crate) const JOURNAL_TOPIC: &str = "journal";

    #[inline]
    pub(crate) fn dimension(&self) -> usize {
        self.rules.dimension
    }

    #[inline]
    pub(crate) fn period(&self) -> f64 {
        self.rules.period
    }

    pub(crate) fn robot_named(&self, name: &str) -> Option<usize> {
        self.robots.iter().position(|robot| robot.name == name)
    }

    /// All the constraints on one robot.
    pub(crate) fn constraints_of(&self, robot: usize) -> impl Iterator<Item = &Constraint> + Clone {
        self.constraints.iter().chain(&self.robots[robot].constraints)
    }

    /// A robot's set at a time, from those of its constraints whose points the scenario scripts then.
    pub(crate) fn scripted_set(&self, robot: usize, time: f64) -> Set {
        let place = |source: SourceId| self.sources[source].scripted(time);
        let known =
            self.constraints_of(robot).filter(|it| it.sources().into_iter().all(|id| place(id).is_some()));
        let mut set = Set::default();
        fill_set(&mut set, known, |source| place(source).unwrap_or_default());
        set
    }

    /// Whether some robot listens to a source's topic. With a detector, none listens to the listed intruders.
    pub(crate) fn is_heard(&self, source: SourceId) -> bool {
        let detected = self.intruders.as_ref().is_some_and(|intruders| intruders.detections.is_some());
        self.sources[source].topic.is_some() && !(detected && self.sources[source].role == Role::Intruder)
    }

    pub(crate) fn heard_sources(&self) -> impl Iterator<Item = SourceId> {
        (0..self.sources.len()).filter(|source| self.is_heard(*source))
    }

    /// A source's topic in full, for a robot whose namespace is its name.
    pub(crate) fn topic(&self, source: SourceId) -> Option<String> {
        let Source { topic, owner, .. } = &self.sources[source];
        topic.as_deref().map(|topic| match owner {
            Some(robot) if !topic.starts_with('/') => self.robot_topic(*robot, topic),
            _ => topic.to_owned(),
        })
    }

    /// A topic in a robot's namespace.
    pub(crate) fn robot_topic(&self, robot: usize, topic: &str) -> String {
        format!("/{}/{topic}", self.robots[robot].name)
    }

    /// Why a source's pose in `frame` was not used, in words.
    pub(crate) fn explain_refusal(&self, source: SourceId, cause: Refusal, frame: &str) -> String {
        match cause {
            Refusal::Frame => format!(
                "it is in frame `{frame}`, not `{}`, and the scenario gives {} no `transform` from there",
                self.frame, self.sources[source].label
            ),
            _ => cause.to_string(),
        }
    }

    /// Says which robot's name cannot be a ROS namespace. The simulator takes any name.
    pub(crate) fn check_ros_names(&self) -> Result<(), String> {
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
