//! The next few corners of a path.

use super::capsule::Capsule;
use super::geometry::Point;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Route {
    corners: [Point; Self::CAPACITY],
    count: usize,
}

impl Route {
    pub(crate) const CAPACITY: usize = 8;

    pub(crate) fn corners(&self) -> &[Point] {
        &self.corners[..self.count]
    }

    /// Its straight parts, for one who is at `start`.
    pub(crate) fn legs(self, start: Point) -> impl Iterator<Item = Capsule> {
        let corners = self.corners.into_iter().take(self.count);
        corners.scan(start, |from, to| Some(Capsule::line(std::mem::replace(from, to), to)))
    }
}

/// Corners past the capacity are left out.
impl FromIterator<Point> for Route {
    fn from_iter<I: IntoIterator<Item = Point>>(corners: I) -> Self {
        let mut route = Self::default();
        for corner in corners.into_iter().take(Self::CAPACITY) {
            route.corners[route.count] = corner;
            route.count += 1;
        }
        route
    }
}
