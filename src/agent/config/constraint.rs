//! Constraints, whose points may move, and what they amount to at one moment.

use std::sync::Arc;

use super::source::SourceId;
use crate::math::geometry::Point;
use crate::math::polygon::Polygon;
use crate::math::set::{Set, Shape};

/// A limit on where a waypoint may be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constraint {
    Box {
        min: SourceId,
        max: SourceId,
    },
    Ball {
        centre: SourceId,
        radius: f64,
    },
    HalfSpace {
        point: SourceId,
        normal: SourceId,
    },
    /// Basketball: `margin` ahead of the opponent along x, and between opponent and basket along y.
    Defend {
        opponent: SourceId,
        basket: Point,
        margin: f64,
    },
    /// Not convex, so it is left to the safety layer.
    KeepOut {
        centre: SourceId,
        radius: f64,
    },
    KeepOutPolygon(Arc<Polygon>),
}

/// A constraint at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Region<'a> {
    Inside(Shape),
    Outside { centre: Point, radius: f64 },
    OutsidePolygon(&'a Polygon),
}

impl Region<'_> {
    /// The distance from a point to a keep-out zone; negative inside.
    pub(crate) fn clearance(&self, point: &Point) -> Option<f64> {
        match self {
            Self::Inside(_) => None,
            Self::Outside { centre, radius } => Some((point - centre).norm() - radius),
            Self::OutsidePolygon(polygon) => Some(polygon.clearance(point)),
        }
    }
}

impl Constraint {
    pub(crate) fn sources(&self) -> impl Iterator<Item = SourceId> + use<> {
        let sources = match *self {
            Self::Box { min: first, max: second } | Self::HalfSpace { point: first, normal: second } => {
                [Some(first), Some(second)]
            }
            Self::Ball { centre: only, .. }
            | Self::KeepOut { centre: only, .. }
            | Self::Defend { opponent: only, .. } => [Some(only), None],
            Self::KeepOutPolygon(_) => [None; 2],
        };
        sources.into_iter().flatten()
    }

    pub(crate) fn is_keep_out(&self) -> bool {
        matches!(self, Self::KeepOut { .. } | Self::KeepOutPolygon(_))
    }

    /// Its region when each source is at `place`.
    pub(crate) fn region(&self, place: impl Fn(SourceId) -> Point) -> Region<'_> {
        Region::Inside(match *self {
            Self::Box { min, max } => Shape::Box { min: place(min), max: place(max) },
            Self::Ball { centre, radius } => Shape::Ball { centre: place(centre), radius },
            Self::HalfSpace { point, normal } => {
                Shape::HalfSpace { point: place(point), normal: place(normal) }
            }
            Self::Defend { opponent, basket, margin } => {
                let (opponent, far) = (place(opponent), f64::INFINITY);
                // The paper prints the two cases of this bound the wrong way round.
                let (low, high) = (opponent.y.min(basket.y), opponent.y.max(basket.y));
                Shape::Box {
                    min: Point::new(opponent.x + margin, low, -far),
                    max: Point::new(far, high, far),
                }
            }
            Self::KeepOut { centre, radius } => return Region::Outside { centre: place(centre), radius },
            Self::KeepOutPolygon(ref polygon) => return Region::OutsidePolygon(polygon),
        })
    }
}

/// Makes `set` the intersection of the convex ones among `constraints`.
pub(crate) fn fill_set<'a>(
    set: &mut Set,
    constraints: impl Iterator<Item = &'a Constraint>,
    place: impl Fn(SourceId) -> Point,
) {
    set.clear();
    for constraint in constraints {
        if let Region::Inside(shape) = constraint.region(&place) {
            set.add(shape);
        }
    }
}
