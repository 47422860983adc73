//! A robot's cell: a convex region that holds its footprint and no danger. Safety rests on this file alone.
//!
//! A body that drives towards a waypoint in the cell stays in the cell, but for straying. So the leash shortens near the
//! cell's faces, until the straying fits in the room that is left.

use super::request::Request;
use super::space::{EPSILON, Obstacle};
use crate::exchange::Teammate;
use crate::math::capsule::Capsule;
use crate::math::geometry::{Point, capped};
use crate::math::set::{Set, Shape};

/// The waypoint heads for a point this many metres along its route, so that far faces do not deflect it.
const LOOKAHEAD: f64 = 0.4;
/// Metres that a travelling body keeps from the faces if it can.
const ROOM: f64 = 0.1;
/// A moving disc is given the room that it covers in this many seconds.
const BERTH_TIME: f64 = 0.6;

/// Its memory is reused.
#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// The faces that the robot never crosses: its borders, and still obstacles that it is clear of.
    firm: Set,
    /// With those that it can only try to get behind: moving obstacles, and ones that it is inside.
    whole: Set,
    scratch: Set,
}

impl Cell {
    pub(super) fn with_capacity(faces: usize) -> Self {
        let set = || Set::with_capacity(faces + 8);
        Self { firm: set(), whole: set(), scratch: set() }
    }

    pub(super) fn build(&mut self, request: &Request) {
        let (margin, line) =
            (request.margin(), Capsule::line(request.body.unwrap_or(request.here), request.here));
        self.firm.clear();
        self.whole.clear();
        for border in request.borders.into_iter().flat_map(|borders| borders.all()) {
            let point = border.point + border.normal * (request.separation() / 2.0 + margin + EPSILON);
            self.firm.add(Shape::HalfSpace { point, normal: border.normal });
            if let Some(tether) = border.own_tether {
                self.firm.add(Shape::Ball {
                    centre: tether.centre,
                    radius: (tether.radius - margin - EPSILON).max(0.0),
                });
            }
        }
        let mut avoid = |obstacle: Obstacle, moving: bool| {
            let (face, room) = obstacle.tangent(&line);
            if moving || room < -margin - 1e-6 { &mut self.whole } else { &mut self.firm }.add(face);
        };
        request.keep_outs.walls(request.here, margin).for_each(|wall| avoid(wall, false));
        for disc in &request.keep_outs.discs {
            avoid(Obstacle::solid(disc.swept(BERTH_TIME + request.period).grown(margin)), disc.is_moving());
        }
        for (_, teammate) in request.teammates() {
            if let Teammate::Evicted(ball) = teammate {
                avoid(Obstacle::solid(Capsule::from(ball).grown(request.separation() + margin)), false);
            }
        }
        self.whole.intersect(&self.firm);
    }

    /// The next waypoint on the way to `corner`.
    pub(super) fn step(&mut self, request: &Request, corner: &Point) -> Point {
        let (here, stride) = (request.here, request.limits.stride(request.period));
        let ahead = here + capped(&(corner - here), LOOKAHEAD.max(stride));
        let Some(target) = self.nearest(request.set, &ahead, &[]) else { return here };
        let target = self.roomier(request, &ahead, &target).unwrap_or(target);
        // Between two points of the cell, so in the cell.
        let step = here + capped(&(target - here), stride);
        let mut wanted = step;
        let mut limits = [stride.is_finite().then_some(Shape::Ball { centre: here, radius: stride }), None];
        if let Some((body, leash)) = request.body.zip(request.limits.leash) {
            let room = self.firm.depth(&body).min(self.firm.depth(&step));
            wanted = body + capped(&(step - body), request.limits.body.lead(room).min(leash));
            // A robot that has been carried off draws its waypoint back gradually.
            limits[1] =
                Some(Shape::Ball { centre: body, radius: leash.max((here - body).norm() - stride / 2.0) });
        }
        self.nearest(request.set, &wanted, &limits).unwrap_or_else(|| {
            // It is outside the cell by more than a stride.
            let inside = self.nearest(None, &here, &[]).unwrap_or(here);
            let next = here + capped(&(inside - here), stride);
            request
                .body
                .zip(request.limits.leash)
                .map_or(next, |(body, leash)| body + capped(&(next - body), leash.max((here - body).norm())))
        })
    }

    /// A target further from the faces, where a body may drive faster, unless that costs much of the progress.
    fn roomier(&mut self, request: &Request, ahead: &Point, target: &Point) -> Option<Point> {
        let wanted = ahead - request.here;
        let room = request.body.map(|_| ROOM * (wanted.norm() / LOOKAHEAD).min(1.0))?;
        if self.whole.depth(target) >= room {
            return None;
        }
        self.scratch.clear();
        self.scratch.intersect(&self.whole);
        self.scratch.shrink(room);
        request.set.into_iter().for_each(|set| self.scratch.intersect(set));
        let progress = |point: &Point| wanted.dot(&(point - request.here));
        self.scratch.project(ahead).filter(|roomy| progress(roomy) > progress(target) / 2.0)
    }

    /// The nearest point within `limits`. If it must, it gives up the convex constraints, and then the loose faces.
    fn nearest(&mut self, set: Option<&Set>, point: &Point, limits: &[Option<Shape>]) -> Option<Point> {
        let inside = set.and_then(|set| set.project(point)).unwrap_or(*point);
        let choices = [(&self.whole, set, point), (&self.whole, None, &inside), (&self.firm, None, &inside)];
        choices.into_iter().find_map(|(cell, set, point)| {
            self.scratch.clear();
            [cell].into_iter().chain(set).for_each(|part| self.scratch.intersect(part));
            limits.iter().flatten().for_each(|shape| self.scratch.add(*shape));
            self.scratch.project(point)
        })
    }

    /// The next waypoint where there is nothing to avoid.
    pub(super) fn step_in_the_open(&mut self, request: &Request) -> Point {
        let (here, aim, stride) = (request.here, request.aim, request.limits.stride(request.period));
        let (reachable, feasible) = (&mut self.firm, &mut self.whole);
        reachable.clear();
        feasible.clear();
        request.set.into_iter().for_each(|set| feasible.intersect(set));
        let may_stay = feasible.project(&here).is_none_or(|nearest| (nearest - here).norm() < 1e-9);
        // A waypoint that the constraints have left behind goes on as fast as it may.
        let mut nearest = |limit: Option<Shape>, point: &Point| {
            limit.into_iter().for_each(|shape| {
                [&mut *reachable, &mut *feasible].into_iter().for_each(|set| set.add(shape))
            });
            feasible.project(point).or_else(|| reachable.project(point).filter(|_| !may_stay))
        };
        let next = nearest(stride.is_finite().then_some(Shape::Ball { centre: here, radius: stride }), &aim);
        let next =
            next.filter(|next| !may_stay || (aim - next).norm() <= (aim - here).norm()).unwrap_or(here);
        match request.limits.leash.zip(request.body) {
            Some((leash, body)) if (next - body).norm() > leash => {
                let radius = leash.max((here - body).norm() - stride / 2.0);
                nearest(Some(Shape::Ball { centre: body, radius }), &next).unwrap_or(here)
            }
            _ => next,
        }
    }
}
