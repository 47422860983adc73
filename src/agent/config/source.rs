//! A point of the world: where it comes from, and which reports of it can be believed.

use crate::math::geodesy::WGS84;
use crate::math::geometry::{Point, Pose, flattened, is_plausible};
use crate::math::motion::Motion;
use crate::math::transform::Transform;

/// By default, nothing crosses the scene in less than this many seconds.
const CROSSING_TIME: f64 = 0.25;
/// The bounds on that speed, in metres per second: a hand over a table, and a ball over a pitch.
const TOP_SPEEDS: [f64; 2] = [4.0, 50.0];
/// A robot gathers speed gradually, so the most that it adds to its usual step is far less.
const ROBOT_TOP_SPEED: f64 = 10.0;

/// An index into the team's sources.
pub(crate) type SourceId = usize;

/// What a source stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Target,
    Intruder,
    /// Any number of intruders, in a `PoseArray`.
    Detections,
    Odometry,
    /// A named point, or one of a constraint.
    Landmark,
}

/// Why a pose was not used.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("it is in the wrong frame")]
    Frame,
    #[error("it is at the origin with an all-zero quaternion, as an occluded body is")]
    Occluded,
    #[error("its position is not finite, or is beyond 1e9 m")]
    NotFinite,
    #[error(
        "it is further from the pose before than the thing can have moved; if not, raise its `max_speed`"
    )]
    Unreachable,
    #[error("the receiver has no fix, or its latitude or longitude is out of range")]
    NoFix,
    #[error("it is in degrees, and the scenario has no `origin`")]
    NoOrigin,
}

/// Seconds of silence after which a pose is stale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Timeout {
    /// A latched publisher sends only changes, so its silence is normal.
    UnlessLatched(f64),
    Always(f64),
}

/// Agents read a source from its topic, if it has one, and otherwise follow its motion themselves.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// For people: its place in the scenario, such as `robot_1.intruder`.
    pub(crate) label: String,
    pub(crate) role: Role,
    /// The robot that it belongs to, if it is not the team's.
    pub(crate) owner: Option<usize>,
    pub(crate) motion: Option<Motion>,
    /// Absolute, or relative to the owner's namespace.
    pub(crate) topic: Option<String>,
    /// The child frame to look up, when the topic carries transforms.
    pub(crate) tf_frame: Option<String>,
    /// From the frame that its poses come in to the team's.
    pub(crate) transform: Option<Transform>,
    /// The frame that `transform` applies to; any, if it is not given.
    pub(crate) from_frame: Option<String>,
    pub(crate) timeout: Timeout,
    /// How fast it can move, if the scenario says.
    pub(crate) max_speed: Option<f64>,
    /// The times between which a simulated one exists.
    pub(crate) present: [f64; 2],
    /// The earlier source whose motion it shares, because they are on one topic.
    pub(crate) echoes: Option<SourceId>,
}

impl Source {
    pub(crate) fn new(label: String, role: Role, owner: Option<usize>) -> Self {
        Self {
            label,
            role,
            owner,
            motion: None,
            topic: None,
            tf_frame: None,
            transform: None,
            from_frame: None,
            timeout: Timeout::UnlessLatched(f64::INFINITY),
            max_speed: None,
            present: [f64::NEG_INFINITY, f64::INFINITY],
            echoes: None,
        }
    }

    /// One of the team's, on a topic.
    pub(crate) fn shared(label: &str, role: Role, topic: &str) -> Self {
        Self { topic: Some(topic.into()), ..Self::new(label.into(), role, None) }
    }

    /// Whether it is a plain point, which nothing can move.
    pub(crate) fn is_fixed(&self) -> bool {
        self.topic.is_none() && self.motion.as_ref().is_some_and(Motion::is_still)
    }

    /// Whether a pose that came `age` seconds ago still counts. The agent and every driver go by this.
    pub(crate) fn is_fresh(&self, age: f64, latched: bool) -> bool {
        match self.timeout {
            Timeout::UnlessLatched(timeout) => latched || age <= timeout,
            Timeout::Always(timeout) => age <= timeout,
        }
    }

    /// The speed beyond which its poses are not believed, in a scene that is `extent` metres across.
    pub(crate) fn top_speed(&self, extent: f64) -> f64 {
        let most = if self.role == Role::Odometry { ROBOT_TOP_SPEED } else { TOP_SPEEDS[1] };
        self.max_speed.unwrap_or((extent / CROSSING_TIME).clamp(TOP_SPEEDS[0], most))
    }

    /// Where the script puts it, if it has one and is there at that time.
    pub(crate) fn scripted(&self, time: f64) -> Option<Point> {
        self.motion
            .as_ref()
            .filter(|_| (self.present[0]..self.present[1]).contains(&time))
            .map(|motion| motion.at(time))
    }

    /// The position that a pose stands for, in the team's frame and dimension.
    pub(crate) fn accept(&self, pose: &Pose, frame: &str, dimension: usize) -> Result<Point, Rejection> {
        let transform = self.transform_for(pose.frame, frame)?;
        if pose.orientation == Some([0.0; 4]) && pose.position == Point::zeros() {
            return Err(Rejection::Occluded);
        }
        let position = transform.map_or(pose.position, |transform| transform.apply(&pose.position));
        Some(flattened(&position, dimension)).filter(is_plausible).ok_or(Rejection::NotFinite)
    }

    /// The yaw that a pose stands for, in the team's `frame`.
    pub(crate) fn heading(&self, pose: &Pose, frame: &str) -> Option<f64> {
        self.transform_for(pose.frame, frame).ok()?.unwrap_or(&Transform::IDENTITY).heading(pose.orientation?)
    }

    /// The quaternion that its sensor would send for a yaw in the team's frame.
    pub(crate) fn orientation(&self, yaw: f64) -> [f64; 4] {
        self.transform.unwrap_or(Transform::IDENTITY).orientation(yaw)
    }

    /// The transform, if any, that takes a pose labelled `given` to the team's `frame`.
    pub(crate) fn transform_for(&self, given: &str, frame: &str) -> Result<Option<&Transform>, Rejection> {
        let given = given.strip_prefix('/').unwrap_or(given);
        // Degrees become metres in the team's frame.
        let given = if given == WGS84 { frame } else { given };
        // Simulators leave the name empty.
        let unnamed = given.is_empty();
        match &self.transform {
            Some(transform) if unnamed || self.from_frame.as_deref().is_none_or(|from| from == given) => {
                Ok(Some(transform))
            }
            _ if unnamed || given == frame => Ok(None),
            _ => Err(Rejection::Frame),
        }
    }

    /// The pose that its sensor would send for a position in the team's `frame`: the reverse of [`Self::accept`].
    pub(crate) fn report<'a>(&'a self, position: &Point, frame: &'a str) -> Pose<'a> {
        let position = self.transform.map_or(*position, |transform| transform.undo(position));
        Pose::new(self.from_frame.as_deref().unwrap_or(frame), position)
    }
}
