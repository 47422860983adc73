//! The exact projection on an intersection of half-spaces and balls.
//!
//! A dual active-set method. In three dimensions at most three faces are active. Each iteration adds the most violated
//! face, and tries every subset with it. The distance grows each time, so the method terminates.

use super::face::{Face, nearest_common_point};
use crate::math::geometry::Point;

/// Only rounding on a degenerate set could reach this, and that set then counts as empty.
const MAX_ITERATIONS: usize = 200;

/// The faces that the projection lies on.
#[derive(Clone, Copy)]
struct ActiveSet {
    faces: [Face; 3],
    count: usize,
}

impl ActiveSet {
    fn of(face: Face) -> Self {
        Self { faces: [face; 3], count: 1 }
    }

    fn faces(&self) -> &[Face] {
        &self.faces[..self.count]
    }
}

/// The nearest point to `point` inside all `faces`, or `None` if there is none.
pub(super) fn project(point: &Point, faces: impl Iterator<Item = Face> + Clone) -> Option<Point> {
    // Working around `point` keeps the precision of large coordinates; only their own rounding remains.
    let rounding = 2.0 * f64::EPSILON * point.amax();
    let violation = |face: &Face, place: &Point| {
        face.excess(place) - rounding - 1e-13 * (1.0 + face.size() + place.amax())
    };
    let mut active: Option<ActiveSet> = None;
    let mut nearest = Point::zeros();
    for _ in 0..MAX_ITERATIONS {
        let local = faces.clone().map(|face| face.seen_from(point));
        let worst = local.map(|face| (violation(&face, &nearest), face)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, entering)) = worst.filter(|(violation, _)| *violation > 0.0) else {
            return Some(point + nearest);
        };
        let kept = active.as_ref().map_or(&[][..], ActiveSet::faces);
        let (next, place) = subsets_with(entering, kept)
            .filter_map(|subset| Some((subset, nearest_common_point(subset.faces())?)))
            .filter(|(_, place)| kept.iter().chain([&entering]).all(|face| violation(face, place) <= 0.0))
            .min_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared()))?;
        (active, nearest) = (Some(next), place);
    }
    None
}

/// `entering` with each choice of up to two of `kept`.
fn subsets_with(entering: Face, kept: &[Face]) -> impl Iterator<Item = ActiveSet> {
    (0..(1_u32 << kept.len()).min(0b111)).map(move |choice| {
        let mut subset = ActiveSet::of(entering);
        for (_, face) in kept.iter().enumerate().filter(|(index, _)| choice >> index & 1 == 1) {
            subset.faces[subset.count] = *face;
            subset.count += 1;
        }
        subset
    })
}
