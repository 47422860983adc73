//! The things that a team watches, and the frame that they are in.

use super::constraint::Constraint;
use super::source::{Rejection, Role, Source, SourceId};
use crate::math::geodesy::{Geodetic, TangentPlane, WGS84};
use crate::math::geometry::{Point, Pose};

/// Intruders that the robots divide among themselves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intruders {
    pub(crate) list: Vec<SourceId>,
    /// A source that reports them all at once. With it, the robots do not subscribe to the list.
    pub(crate) detections: Option<SourceId>,
}

#[derive(Clone, Debug)]
pub(crate) struct World {
    pub(crate) frame: String,
    pub(crate) dimension: usize,
    /// Where the frame is on Earth, if the scenario says.
    pub(crate) origin: Option<TangentPlane>,
    /// The size of the scene in metres, as far as the scenario tells.
    pub(crate) extent: f64,
    /// Every point of the scenario, moving or not.
    pub(crate) sources: Vec<Source>,
    pub(crate) target: Option<SourceId>,
    pub(crate) intruders: Option<Intruders>,
    /// The named points, in alphabetical order.
    pub(crate) points: Vec<SourceId>,
    /// The constraints on every robot.
    pub(crate) constraints: Vec<Constraint>,
}

impl World {
    /// Whether some robot subscribes to a source's topic.
    pub(crate) fn is_subscribed(&self, source: SourceId) -> bool {
        let detected = self.intruders.as_ref().is_some_and(|intruders| intruders.detections.is_some());
        self.sources[source].topic.is_some() && !(detected && self.sources[source].role == Role::Intruder)
    }

    pub(crate) fn subscribed_sources(&self) -> impl Iterator<Item = SourceId> {
        (0..self.sources.len()).filter(|source| self.is_subscribed(*source))
    }

    /// The position that a source's pose stands for.
    pub(crate) fn accept(&self, source: SourceId, pose: &Pose) -> Result<Point, Rejection> {
        let position = if pose.frame == WGS84 { self.to_metres(&pose.position)? } else { pose.position };
        self.sources[source].accept(&Pose { position, ..*pose }, &self.frame, self.dimension)
    }

    fn to_metres(&self, fix: &Point) -> Result<Point, Rejection> {
        let plane = self.origin.ok_or(Rejection::NoOrigin)?;
        // A receiver may give no altitude, and a flat world needs none.
        let altitude = if self.dimension < 3 { plane.origin.altitude } else { fix.z };
        plane.to_local(Geodetic { longitude: fix.x, latitude: fix.y, altitude }).ok_or(Rejection::NoFix)
    }

    /// Why a source's pose in `frame` was not used, in words.
    pub(crate) fn explain_rejection(&self, source: SourceId, cause: Rejection, frame: &str) -> String {
        match cause {
            Rejection::Frame => format!(
                "it is in frame `{frame}`, not `{}`, and the scenario gives {} no `transform` from there",
                self.frame, self.sources[source].label
            ),
            _ => cause.to_string(),
        }
    }
}
