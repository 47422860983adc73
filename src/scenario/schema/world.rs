//! Points, motions and constraints.

use schemars::JsonSchema;
use serde::Deserialize;

use super::either::Either;
use crate::math::transform::Axes;
use crate::scenario::track::TrackSpec;

/// A place on the WGS 84 ellipsoid.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Origin {
    /// Degrees north.
    pub(crate) latitude: f64,
    /// Degrees east.
    pub(crate) longitude: f64,
    /// The altitude at which z is 0, in metres.
    #[serde(default)]
    pub(crate) altitude: f64,
}

/// A plain point, or one that moves.
pub(crate) type Place = Either<Vec<f64>, Moving>;

/// A point that follows one motion, or comes from a topic, or both. Simulations use the motion; the node and replay
/// use the topic.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Moving {
    /// Stands still here.
    pub(crate) at: Option<Vec<f64>>,
    /// Goes round a circle.
    pub(crate) circle: Option<Circle>,
    /// Rows of a time and a position, joined by straight lines and held at both ends.
    pub(crate) path: Option<Vec<Vec<f64>>>,
    /// Follows a recorded track.
    pub(crate) csv: Option<TrackSpec>,
    /// Where the node and replay read it. A robot's relative names are in its namespace.
    pub(crate) topic: Option<String>,
    /// The frame whose origin it is, looked up in TF.
    pub(crate) tf_frame: Option<String>,
    /// Takes its poses from their own frame to the team's.
    pub(crate) transform: Option<Transform>,
    /// Seconds until it is stale, in place of `timeouts.input`. It also holds for a latched publisher.
    pub(crate) timeout: Option<f64>,
    /// The fastest that it can move, in metres per second. Poses that imply more are refused until they persist. By
    /// default it follows the size of the scene.
    pub(crate) max_speed: Option<f64>,
    /// Simulated: the times at which it appears and vanishes.
    pub(crate) present: Option<[f64; 2]>,
}

/// Starts at `centre` + (`radius`, 0) and turns anticlockwise in x and y.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Circle {
    /// The middle of the circle.
    pub(crate) centre: Vec<f64>,
    /// In metres.
    pub(crate) radius: f64,
    /// Seconds for one turn; negative for clockwise.
    pub(crate) period: f64,
}

/// The pose of the source's frame in the team's.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transform {
    /// The frame that the poses name. Without it, any name is taken.
    pub(crate) from: Option<String>,
    /// Where that frame's origin is; zero if it is not given.
    pub(crate) translation: Option<Vec<f64>>,
    /// How far that frame is turned anticlockwise.
    #[serde(default)]
    pub(crate) yaw: f64,
    /// Metres per unit of the poses, such as 0.001 for millimetres.
    #[serde(default = "scale")]
    pub(crate) scale: f64,
    /// Which way that frame's axes point, before `yaw`.
    #[serde(default)]
    pub(crate) axes: Axes,
}

fn scale() -> f64 {
    1.0
}

/// Where waypoints may be.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "snake_case")]
pub(crate) enum Constraint {
    /// Inside a box along the axes.
    Box {
        /// The lowest corner.
        min: Place,
        /// The highest corner.
        max: Place,
    },
    /// Inside a ball.
    Ball {
        /// Its middle.
        centre: Place,
        /// In metres.
        radius: f64,
    },
    /// On one side of a plane.
    HalfSpace {
        /// Any point of the plane.
        point: Place,
        /// Points to the side that is allowed.
        normal: Place,
    },
    /// Outside a disc, which is a ball in three dimensions, or outside a polygon. Robots go round it.
    KeepOut {
        /// The disc's middle.
        centre: Option<Place>,
        /// In metres.
        radius: Option<f64>,
        /// In place of a disc: corners as x and y, in order. In three dimensions it has no top or bottom.
        polygon: Option<Vec<[f64; 2]>>,
    },
}
