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
    /// Whether its publisher speaks only on change, so that silence does not make it stale.
    pub(crate) latched: bool,
}

impl<'a> Pose<'a> {
    /// A position in the named frame. An empty name stands for the frame that is expected.
    pub fn new(frame: &'a str, position: Point) -> Self {
        Self { frame, position, orientation: None, latched: false }
    }
}
