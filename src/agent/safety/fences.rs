//! Where the next waypoint may be.

use super::Request;
use super::cell::{Segment, Wall};
use crate::agent::Team;
use crate::exchange::GossipEntry;
use crate::math::geometry::Point;
use crate::math::set::{Set, Shape};

/// A robot that fell silent is taken to have gone on for this many ticks whose messages were lost.
const UNHEARD_TICKS: f64 = 6.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Fences {
    /// Within the speed limit and the robot's cell.
    safe: Set,
    /// Within the convex constraints too.
    feasible: Set,
}

impl Fences {
    /// Puts up this tick's fences, and says whether the robot may stay where it is.
    pub(super) fn build<'a>(
        &mut self,
        team: &Team,
        course: &Request,
        stride: f64,
        others: impl Iterator<Item = (usize, &'a GossipEntry)>,
    ) -> bool {
        let (here, own) = (course.here, Segment(course.body.unwrap_or(course.here), course.here));
        self.safe.clear();
        self.feasible.clear();
        course.set.into_iter().for_each(|set| self.feasible.intersect(set));
        // Standing still never brings two robots nearer, so only the constraints and the discs can forbid it.
        let mut may_stay = self.feasible.project(&here).is_none_or(|nearest| (nearest - here).norm() < 1e-9);
        if stride.is_finite() {
            self.add(Shape::Ball { centre: here, radius: stride });
        }
        for disc in course.discs() {
            let wall = Wall::against_disc(own, &disc, stride, team.period());
            may_stay &= wall.admits(&here);
            self.add(wall.shape());
        }
        for (other, seen) in others {
            let apart = Point::x() * if other > course.robot { 1.0 } else { -1.0 };
            let (reach, separation) = (reach_of(team, seen, course.now), course.separation(&team.limits));
            self.add(Wall::against_robot(own, seen, reach, separation, stride, apart).shape());
        }
        may_stay
    }

    pub(super) fn add(&mut self, shape: Shape) {
        self.safe.add(shape);
        self.feasible.add(shape);
    }

    /// The allowed point nearest `aim`, with the set that allows it. A robot that may not stay can leave the constraints.
    pub(super) fn nearest(&self, aim: &Point, may_stay: bool) -> Option<(&Set, Point)> {
        let within = |set| Some((set, Set::project(set, aim)?));
        within(&self.feasible).or_else(|| within(&self.safe).filter(|_| !may_stay))
    }
}

/// How far a teammate may be from where it was seen.
pub(super) fn reach_of(team: &Team, seen: &GossipEntry, now: f64) -> f64 {
    let unseen = if seen.present { now - seen.sent } else { UNHEARD_TICKS * team.period() };
    team.limits.reach(seen.state.speed, unseen, team.period())
}
