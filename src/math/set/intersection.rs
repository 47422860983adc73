//! The exact projection on an intersection of half-spaces and balls.
//!
//! In three dimensions at most three faces decide the answer. Keep those that decide it so far, take in the face that
//! is most violated, and solve that small problem by trying its subsets. The distance rises each time, so this ends.

use super::face::{Face, nearest_common_point};
use crate::math::geometry::Point;

/// Only rounding on a degenerate set could use these up, and that set then counts as empty.
const MAX_EXCHANGES: usize = 200;

/// The faces that decide a projection.
#[derive(Clone, Copy)]
struct Basis {
    faces: [Face; 3],
    count: usize,
}

impl Basis {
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
    let mut basis: Option<Basis> = None;
    let mut nearest = Point::zeros();
    for _ in 0..MAX_EXCHANGES {
        let local = faces.clone().map(|face| face.seen_from(point));
        let worst = local.map(|face| (violation(&face, &nearest), face)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, entering)) = worst.filter(|(violation, _)| *violation > 0.0) else {
            return Some(point + nearest);
        };
        let kept = basis.as_ref().map_or(&[][..], Basis::faces);
        let (next, place) = subsets_with(entering, kept)
            .filter_map(|subset| Some((subset, nearest_common_point(subset.faces())?)))
            .filter(|(_, place)| kept.iter().chain([&entering]).all(|face| violation(face, place) <= 0.0))
            .min_by(|a, b| a.1.norm_squared().total_cmp(&b.1.norm_squared()))?;
        (basis, nearest) = (Some(next), place);
    }
    None
}

/// `entering` with each choice of up to two of `kept`.
fn subsets_with(entering: Face, kept: &[Face]) -> impl Iterator<Item = Basis> {
    (0..(1_u32 << kept.len()).min(0b111)).map(move |choice| {
        let mut subset = Basis::of(entering);
        for (_, face) in kept.iter().enumerate().filter(|(index, _)| choice >> index & 1 == 1) {
            subset.faces[subset.count] = *face;
            subset.count += 1;
        }
        subset
    })
}
