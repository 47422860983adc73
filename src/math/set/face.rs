//! The smooth pieces of a set's boundary, and where they meet.

use crate::math::geometry::Point;

/// Planes whose normals differ by less than this are taken as parallel.
const PARALLEL: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) enum Face {
    /// `normal` has length one and points inward.
    Plane {
        point: Point,
        normal: Point,
    },
    Sphere {
        centre: Point,
        radius: f64,
    },
}

impl Face {
    /// How far outside `place` is; negative inside.
    pub(super) fn excess(&self, place: &Point) -> f64 {
        match self {
            Self::Plane { point, normal } => normal.dot(&(point - place)),
            Self::Sphere { centre, radius } => (place - centre).norm() - radius,
        }
    }

    /// The same face in a frame whose origin is `origin`.
    pub(super) fn seen_from(self, origin: &Point) -> Self {
        match self {
            Self::Plane { point, normal } => {
                Self::Plane { point: normal * normal.dot(&(point - origin)), normal }
            }
            Self::Sphere { centre, radius } => Self::Sphere { centre: centre - origin, radius },
        }
    }

    /// The magnitude that rounding errors in `excess` grow with.
    pub(super) fn size(&self) -> f64 {
        match self {
            Self::Plane { point, .. } => point.amax(),
            Self::Sphere { centre, radius } => centre.amax() + radius,
        }
    }
}

/// The point nearest the origin that lies on all of up to three faces.
///
/// Faces that miss each other may still give a point, so the caller checks it.
pub(super) fn nearest_common_point(faces: &[Face]) -> Option<Point> {
    let mut subspace = Subspace::default();
    let mut sphere: Option<(Point, f64)> = None;
    for face in faces {
        match (*face, sphere) {
            (Face::Plane { point, normal }, _) => subspace.cut(normal, normal.dot(&point))?,
            (Face::Sphere { centre, radius }, None) => sphere = Some((centre, radius)),
            // Two spheres meet where the first meets their radical plane.
            (Face::Sphere { centre, radius }, Some((first, first_radius))) => {
                let gap = (centre - first).norm();
                let normal = (centre - first).try_normalize(0.0)?;
                let along = (gap + (first_radius - radius) * (first_radius + radius) / gap) / 2.0;
                subspace.cut(normal, normal.dot(&first) + along)?;
            }
        }
    }
    let foot = subspace.project(&Point::zeros());
    let Some((centre, radius)) = sphere else { return Some(foot) };
    let circle_centre = subspace.project(&centre);
    let depth = (circle_centre - centre).norm();
    let circle_radius = ((radius - depth) * (radius + depth)).max(0.0).sqrt();
    Some(circle_centre + (foot - circle_centre).try_normalize(0.0).unwrap_or_default() * circle_radius)
}

/// An intersection of planes, as orthonormal normals with their offsets.
#[derive(Default)]
struct Subspace {
    planes: [(Point, f64); 3],
    count: usize,
}

impl Subspace {
    fn cut(&mut self, mut normal: Point, mut offset: f64) -> Option<()> {
        // A second pass restores the orthogonality that nearly parallel planes lose in the first.
        for (other, other_offset) in self.planes[..self.count].iter().cycle().take(2 * self.count) {
            let overlap = other.dot(&normal);
            normal -= other * overlap;
            offset -= other_offset * overlap;
        }
        let length = Some(normal.norm()).filter(|length| *length > PARALLEL)?;
        *self.planes.get_mut(self.count)? = (normal / length, offset / length);
        self.count += 1;
        Some(())
    }

    fn project(&self, point: &Point) -> Point {
        let planes = self.planes[..self.count].iter();
        planes.fold(*point, |point, (normal, offset)| point + normal * (offset - normal.dot(&point)))
    }
}
