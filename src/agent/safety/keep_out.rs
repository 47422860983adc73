//! The keep-out zones of one tick, as obstacles.

use std::sync::Arc;

use super::space::Obstacle;
use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::Point;
use crate::math::polygon::Polygon;

/// A disc slower than this, in metres per second, counts as still.
const CREEP: f64 = 0.01;

/// In three dimensions, a ball.
#[derive(Clone, Copy, Debug)]
pub(in crate::agent) struct Disc {
    pub(in crate::agent) ball: Ball,
    pub(in crate::agent) velocity: Point,
}

impl Disc {
    pub(super) fn is_moving(&self) -> bool {
        self.velocity.norm() > CREEP
    }

    /// What it covers in the next `time`.
    pub(super) fn swept(&self, time: f64) -> Capsule {
        let Ball { centre, radius } = self.ball;
        Capsule {
            from: centre,
            to: centre + self.velocity * if self.is_moving() { time } else { 0.0 },
            radius,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::agent) struct KeepOuts {
    pub(in crate::agent) discs: Vec<Disc>,
    pub(in crate::agent) polygons: Vec<Arc<Polygon>>,
}

impl KeepOuts {
    pub(in crate::agent) fn is_empty(&self) -> bool {
        self.discs.is_empty() && self.polygons.is_empty()
    }

    /// The edges of the polygons, but for those that `here` is inside: a robot must be free to leave them.
    pub(super) fn walls(&self, here: Point, margin: f64) -> impl Iterator<Item = Obstacle> {
        let edges = self.polygons.iter().filter(move |it| !it.contains(&here)).flat_map(|it| it.edges());
        edges.map(move |edge| Obstacle { upright: true, ..Obstacle::solid(edge.grown(margin)) })
    }

    /// The nearest point that is `margin` outside a polygon that `here` is inside.
    pub(super) fn way_out(&self, here: &Point, margin: f64) -> Option<Point> {
        let polygon = self.polygons.iter().find(|polygon| polygon.contains(here))?;
        let exits = polygon.edges().filter_map(|edge| {
            let outward =
                (edge.to - edge.from).cross(&Point::z()).try_normalize(0.0)? * polygon.signed_area().signum();
            Some(edge.nearest(here) + outward * margin + Point::z() * here.z)
        });
        // An exit into the next polygon is taken only if there is no other.
        let cost = |exit: &Point| (exit - here).norm() + if self.clearance(exit) < 0.0 { 1e6 } else { 0.0 };
        exits.min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// The distance to the nearest; negative inside.
    pub(super) fn clearance(&self, point: &Point) -> f64 {
        let discs = self.discs.iter().map(|disc| (point - disc.ball.centre).norm() - disc.ball.radius);
        discs
            .chain(self.polygons.iter().map(|polygon| polygon.clearance(point)))
            .fold(f64::INFINITY, f64::min)
    }
}
