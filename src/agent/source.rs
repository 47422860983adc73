//! A point of the world: where it comes from, and which reports of it can be believed.

use crate::geometry::{Point, Pose, Transform, flattened, is_plausible};
use crate::motion::Motion;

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
pub(crate) enum Refusal {
    #[error("it is in the wrong frame")]
    Frame,
    #[error("it is at the origin with an all-zero quaternion, as an occluded body is")]
    Occluded,
    #[error("its position is not finite, or is beyond 1e9 m")]
    NotFinite,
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
    /// Its own time to go stale, which holds for a latched publisher too.
    pub(crate) timeout: Option<f64>,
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
            timeout: None,
            present: [f64::NEG_INFINITY, f64::INFINITY],
            echoes: None,
        }
    }

    /// Whether it is a plain point, which nothing can move.
    pub(crate) fn is_fixed(&self) -> bool {
        self.topic.is_none() && self.motion.as_ref().is_some_and(Motion::is_still)
    }

    /// Where the script puts it, if it has one and is there at that time.
    #[inline(always)]
    pub(crate) fn scripted(&self, time: f64) -> Option<Point> {
        self.motion
            .as_ref()
            .filter(|_| (self.present[0]..self.present[1]).contains(&time))
            .map(|motion| motion.at(time))
    }

    /// The position that a pose stands for, in the team's frame and dimension.
    #[inline(always)]
    pub(crate) fn accept(&self, pose: &Pose, frame: &str, dimension: usize) -> Result<Point, Refusal> {
        let mut position = pose.position;
        // A simulation hands an agent the very string that it expects, which is quicker to see than to compare.
        if self.transform.is_some() || pose.orientation.is_some() || !std::ptr::eq(pose.frame, frame) {
            position = self.interpret(pose, frame)?;
        }
        let position = flattened(&position, dimension);
        if is_plausible(&position) { Ok(position) } else { Err(Refusal::NotFinite) }
    }

    #[inline(never)]
    fn interpret(&self, pose: &Pose, frame: &str) -> Result<Point, Refusal> {
        let transform = self.transform_for(pose.frame, frame)?;
        if pose.orientation == Some([0.0; 4]) && pose.position == Point::zeros() {
            return Err(Refusal::Occluded);
        }
        Ok(transform.map_or(pose.position, |transform| transform.apply(&pose.position)))
    }

    /// The transform, if any, that takes a pose labelled `given` to the team's `frame`.
    pub(crate) fn transform_for(&self, given: &str, frame: &str) -> Result<Option<&Transform>, Refusal> {
        let given = given.strip_prefix('/').unwrap_or(given);
        // Simulators leave the name empty.
        let unnamed = given.is_empty();
        match &self.transform {
            Some(transform) if unnamed || self.from_frame.as_deref().is_none_or(|from| from == given) => {
                Ok(Some(transform))
            }
            _ if unnamed || given == frame => Ok(None),
            _ => Err(Refusal::Frame),
        }
    }

    /// The pose that its sensor would send for a position in the team's `frame`: the reverse of [`Self::accept`].
    #[inline(always)]
    pub(crate) fn report<'a>(&'a self, position: &Point, frame: &'a str) -> Pose<'a> {
        let position = self.transform.map_or(*position, |transform| transform.undo(position));
        Pose::new(self.from_frame.as_deref().unwrap_or(frame), position)
    }
}
