//! Points and poses.

/// A position or a direction, in metres. Axes beyond the scenario's dimension are zero.
pub type Point = nalgebra::Vector3<f64>;

/// A pose as a sensor sent it, before any check.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose<'a> {
    pub(crate) frame: &'a str,
    pub(crate) position: Point,
    /// The quaternion as x, y, z, w. A bare point has none.
    pub(crate) orientation: Option<[f64; 4]>,
    /// Whether it is published only on change, so that silence does not make it stale.
    pub(crate) latched: bool,
    /// The header stamp in nanoseconds, or zero. It only identifies the pose: freshness goes by arrival.
    pub(crate) stamp: i64,
}

impl<'a> Pose<'a> {
    /// A position in the named frame. An empty name stands for the frame that is expected.
    pub fn new(frame: &'a str, position: Point) -> Self {
        Self { frame, position, orientation: None, latched: false, stamp: 0 }
    }
}

/// A time in seconds as a stamp.
pub(crate) fn nanoseconds(time: f64) -> i64 {
    (time * 1e9).round() as i64
}

/// `vector` rotated anticlockwise about z.
pub(crate) fn turned(vector: &Point, angle: f64) -> Point {
    let (sin, cos) = angle.sin_cos();
    Point::new(cos * vector.x - sin * vector.y, sin * vector.x + cos * vector.y, vector.z)
}

/// The quaternion, as x, y, z, w, of a rotation about z.
pub(crate) fn facing(yaw: f64) -> [f64; 4] {
    let (sin, cos) = (yaw / 2.0).sin_cos();
    [0.0, 0.0, sin, cos]
}

/// `point` with the axes beyond `dimension` set to zero.
pub(crate) fn flattened(point: &Point, dimension: usize) -> Point {
    match dimension {
        1 => Point::new(point.x, 0.0, 0.0),
        2 => Point::new(point.x, point.y, 0.0),
        _ => *point,
    }
}

/// `vector`, shortened to `length` if it is longer.
pub(crate) fn capped(vector: &Point, length: f64) -> Point {
    let norm = vector.norm();
    if norm > length { vector * (length / norm) } else { *vector }
}

/// Whether it has no NaN or infinity. A point whose sum overflows also counts as not finite.
pub(crate) fn is_finite(point: &Point) -> bool {
    point.sum().is_finite()
}

/// No coordinate is larger than this: a million kilometres, far beyond UTM or Earth-centred frames.
pub(crate) const MAX_COORDINATE: f64 = 1e9;

/// Whether `point` is finite and within [`MAX_COORDINATE`].
pub(crate) fn is_plausible(point: &Point) -> bool {
    point.iter().fold(true, |so_far, value| so_far & (value.abs() <= MAX_COORDINATE))
}
