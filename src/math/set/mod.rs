//! Convex sets, and the projection on their intersection.

mod face;
mod intersection;
mod metric;
#[cfg(test)]
mod tests;

use crate::math::geometry::{Point, is_finite};
use face::Face;
pub(crate) use metric::Metric;

/// A convex set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Its bounds may be infinite.
    Box {
        min: Point,
        max: Point,
    },
    Ball {
        centre: Point,
        radius: f64,
    },
    /// The side that `normal` points to.
    HalfSpace {
        point: Point,
        normal: Point,
    },
}

/// The intersection of any number of shapes. Refilling it allocates nothing.
#[derive(Clone, Debug)]
pub(crate) struct Set {
    /// All boxes merge into one.
    min: Point,
    max: Point,
    faces: Vec<Face>,
    empty: bool,
}

impl Default for Set {
    /// The whole space.
    fn default() -> Self {
        let max = Point::repeat(f64::INFINITY);
        Self { min: -max, max, faces: Vec::new(), empty: false }
    }
}

impl Set {
    /// The whole space, with memory for so many balls and half-spaces.
    pub(crate) fn with_capacity(faces: usize) -> Self {
        Self { faces: Vec::with_capacity(faces), ..Self::default() }
    }

    /// Makes this the whole space again.
    pub(crate) fn clear(&mut self) {
        self.faces.clear();
        *self = Self { faces: std::mem::take(&mut self.faces), ..Self::default() };
    }

    pub(crate) fn add(&mut self, shape: Shape) {
        match shape {
            Shape::Box { min, max } => self.bound(&min, &max),
            Shape::Ball { centre, radius } => self.faces.push(Face::Sphere { centre, radius }),
            Shape::HalfSpace { point, normal } => match normal.try_normalize(0.0) {
                Some(normal) => self.faces.push(Face::Plane { point, normal }),
                // A zero normal defines no side, so no point is known to be safe.
                None => self.empty = true,
            },
        }
    }

    pub(crate) fn intersect(&mut self, other: &Self) {
        self.bound(&other.min, &other.max);
        self.faces.extend_from_slice(&other.faces);
        self.empty |= other.empty;
    }

    /// The point of the set that is nearest to `point`, or `None` if the set is empty.
    ///
    /// A point that is not finite is returned unchanged, as clamping it would hide a diverged step.
    pub(crate) fn project(&self, point: &Point) -> Option<Point> {
        if self.empty {
            return None;
        }
        if !is_finite(point) {
            return Some(*point);
        }
        let nearest = if self.faces.is_empty() { *point } else { self.project_past_faces(*point)? };
        Some(self.clamp(&nearest))
    }

    /// Moves the surfaces of its balls and half-spaces inwards.
    pub(crate) fn shrink(&mut self, by: f64) {
        for face in &mut self.faces {
            match face {
                Face::Plane { point, normal } => *point += *normal * by,
                Face::Sphere { radius, .. } => *radius = (*radius - by).max(0.0),
            }
        }
    }

    /// The distance from `point` to the nearest of its balls' and half-spaces' surfaces; negative outside one.
    pub(crate) fn depth(&self, point: &Point) -> f64 {
        self.faces.iter().map(|face| -face.excess(point)).fold(f64::INFINITY, f64::min)
    }

    fn project_past_faces(&self, point: Point) -> Option<Point> {
        let clamped = self.clamp(&point);
        if self.faces.iter().all(|face| face.excess(&clamped) <= 0.0) {
            return Some(clamped);
        }
        let faces = self.faces.iter().copied().chain(self.sides());
        intersection::project(&point, faces)
    }

    fn bound(&mut self, min: &Point, max: &Point) {
        (self.min, self.max) = (self.min.sup(min), self.max.inf(max));
        self.empty |= (0..3).any(|axis| self.min[axis] > self.max[axis]);
    }

    fn clamp(&self, point: &Point) -> Point {
        // This form compiles to one instruction per comparison.
        point.zip_zip_map(&self.min, &self.max, |value, min, max| {
            let value = if value < min { min } else { value };
            if value > max { max } else { value }
        })
    }

    fn sides(&self) -> impl Iterator<Item = Face> + Clone {
        (0..3)
            .flat_map(|axis| [(axis, self.min[axis], 1.0), (axis, self.max[axis], -1.0)])
            .filter(|(_, bound, _)| bound.is_finite())
            .map(|(axis, bound, sign)| Face::Plane {
                point: Point::ith(axis, bound),
                normal: Point::ith(axis, sign),
            })
    }
}

#[cfg(test)]
impl FromIterator<Shape> for Set {
    fn from_iter<I: IntoIterator<Item = Shape>>(shapes: I) -> Self {
        let mut set = Self::default();
        shapes.into_iter().for_each(|shape| set.add(shape));
        set
    }
}
