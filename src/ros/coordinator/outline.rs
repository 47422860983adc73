//! The edges of constraint sets, as line segments to draw.

use std::f64::consts::TAU;

use crate::math::geometry::Point;
use crate::math::set::Shape;

/// How far an unbounded side is drawn, in metres each way from the robot.
const REACH: f64 = 15.0;
const CIRCLE_SEGMENTS: u32 = 48;

pub(super) type Segment = [Point; 2];

/// The outline of a shape. Unbounded sides are cut off around `near`.
pub(super) fn outline(shape: &Shape, near: &Point, dimension: usize) -> Vec<Segment> {
    match shape {
        Shape::Box { min, max } => {
            let bounded = |bound: &Point, other: &Point, sign: f64| {
                Point::from_fn(|axis, _| match bound[axis] {
                    _ if axis >= dimension => 0.0,
                    end if end.is_finite() => end,
                    _ if other[axis].is_finite() => other[axis] + sign * REACH,
                    _ => near[axis] + sign * REACH,
                })
            };
            cuboid(&bounded(min, max, -1.0), &bounded(max, min, 1.0))
        }
        Shape::Ball { centre, radius } => sphere(centre, *radius, dimension),
        Shape::HalfSpace { point, normal } => {
            let Some(normal) = normal.try_normalize(0.0) else { return Vec::new() };
            let foot = near - normal * (near - point).dot(&normal);
            let along = normal.cross(&Point::z()).try_normalize(1e-9).unwrap_or_else(Point::x);
            let spans = [along, normal.cross(&along)].into_iter().take(if dimension < 3 { 1 } else { 2 });
            // The short stroke points to the side that is allowed.
            spans
                .map(|span| [foot - span * REACH, foot + span * REACH])
                .chain([[foot, foot + normal / 2.0]])
                .collect()
        }
    }
}

/// A circle, or in three dimensions one in each plane of the axes.
pub(super) fn sphere(centre: &Point, radius: f64, dimension: usize) -> Vec<Segment> {
    let at = move |plane: usize, step: u32| {
        let (sin, cos) = (TAU * f64::from(step) / f64::from(CIRCLE_SEGMENTS)).sin_cos();
        centre + (Point::ith(plane, cos) + Point::ith((plane + 1) % 3, sin)) * radius
    };
    let planes = 0..if dimension < 3 { 1 } else { 3 };
    planes
        .flat_map(|plane| (0..CIRCLE_SEGMENTS).map(move |step| [at(plane, step), at(plane, step + 1)]))
        .collect()
}

fn cuboid(min: &Point, max: &Point) -> Vec<Segment> {
    let corner =
        |bits: usize| Point::from_fn(|axis, _| if bits >> axis & 1 == 1 { max[axis] } else { min[axis] });
    let mut edges = Vec::new();
    for edge in (0..8).flat_map(|bits| (0..3).map(move |axis| [corner(bits), corner(bits | 1 << axis)])) {
        if edge[0] != edge[1] && !edges.contains(&edge) {
            edges.push(edge);
        }
    }
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    fn length(segments: &[Segment]) -> f64 {
        segments.iter().map(|[from, to]| (to - from).norm()).sum()
    }

    #[test]
    fn a_box_is_drawn_as_its_edges_in_each_dimension() {
        let shape = Shape::Box { min: Point::new(1.0, 1.0, 1.0), max: Point::new(2.0, 3.0, 5.0) };
        let lengths = [1, 2, 3].map(|dimension| length(&outline(&shape, &Point::zeros(), dimension)));
        assert_eq!(lengths, [1.0, 6.0, 28.0]);
    }

    #[test]
    fn the_edge_of_a_half_space_lies_in_its_plane() {
        let (point, normal) = (Point::new(1.0, 2.0, 3.0), Point::new(1.0, -2.0, 2.0));
        let mut segments = outline(&Shape::HalfSpace { point, normal }, &Point::repeat(40.0), 3);
        let [_, tip] = segments.pop().unwrap();
        assert!((tip - point).dot(&normal) > 0.0);
        assert_eq!(segments.len(), 2);
        assert!(segments.iter().flatten().all(|end| (end - point).dot(&normal).abs() < 1e-9));
    }
}
