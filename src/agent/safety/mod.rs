//! Moves the waypoint towards the method's iterate without breaking a limit.
//!
//! When the limits conflict, `max_speed` and `separation` come first, then `keep_out`, then the convex constraints.

mod cell;
mod detour;
mod fences;
mod limits;

use super::Team;
use crate::exchange::{Gossip, GossipEntry};
use crate::journal::persist;
use crate::math::geometry::Point;
use crate::math::set::{Set, Shape};
use detour::{Detour, Way};
use fences::{Fences, reach_of};
pub(crate) use limits::Limits;

/// Metres of extra clearance for a robot with a body, which neither drives nor measures exactly.
const BODY_MARGIN: f64 = 0.03;

/// A keep-out zone at one tick; in three dimensions, a ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub(super) centre: Point,
    pub(super) radius: f64,
    pub(super) velocity: Point,
}

/// One tick's move, as it is asked for.
pub(super) struct Request<'a> {
    pub(super) robot: usize,
    /// The last waypoint.
    pub(super) here: Point,
    pub(super) body: Option<Point>,
    pub(super) aim: Point,
    pub(super) set: Option<&'a Set>,
    pub(super) discs: &'a [Disc],
    pub(super) now: f64,
    /// Seconds that this move may take.
    pub(super) period: f64,
}

impl Request<'_> {
    /// The discs, with the robot's margin.
    fn discs(&self) -> impl Iterator<Item = Disc> {
        self.discs.iter().map(|disc| Disc { radius: disc.radius + self.margin(), ..*disc })
    }

    /// The separation, with the margins of two robots like this one.
    fn separation(&self, limits: &Limits) -> f64 {
        limits.separation.unwrap_or(0.0) + 2.0 * self.margin()
    }

    fn margin(&self) -> f64 {
        if self.body.is_some() { BODY_MARGIN } else { 0.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct SafetyFilter {
    speed: f64,
    aim: Option<Point>,
    detour: Detour,
    fences: Fences,
}
persist!(SafetyFilter => Safety { speed, aim, detour });

impl SafetyFilter {
    pub(super) fn speed(&self) -> f64 {
        self.speed
    }

    pub(super) fn aim(&self) -> Option<Point> {
        self.aim
    }

    /// The next waypoint.
    pub(super) fn steer(&mut self, team: &Team, gossip: Option<&Gossip>, course: &Request) -> Point {
        if course.period <= 0.0 {
            return course.here;
        }
        let others = || {
            let entries =
                gossip.filter(|_| team.limits.separation.is_some()).into_iter().flat_map(Gossip::entries);
            entries.filter(|(other, _)| *other != course.robot)
        };
        let (aim, reachable) = clear_of_discs(course);
        self.aim = Some(aim);
        let stride = team.limits.reach(self.speed, course.period, course.period);
        let may_stay = self.fences.build(team, course, stride, others());
        let obstacles =
            team.world.dimension > 1 && (!course.discs.is_empty() || team.limits.separation.is_some());
        let go_round =
            obstacles && reachable && !is_contested(team, course, &aim, others().map(|(_, seen)| seen));

        let mut next = self.choose(course, aim, stride, may_stay, go_round);
        if let Some((leash, body)) =
            team.limits.leash.zip(course.body).filter(|(leash, body)| (next - body).norm() > *leash)
        {
            // A robot that has been carried off draws its waypoint back gradually.
            let ball =
                Shape::Ball { centre: body, radius: leash.max((course.here - body).norm() - stride / 2.0) };
            self.fences.add(ball);
            next = self.fences.nearest(&next, may_stay).map_or(course.here, |(_, nearest)| nearest);
        }
        self.speed = (next - course.here).norm() / course.period;
        next
    }

    fn choose(&mut self, course: &Request, aim: Point, stride: f64, may_stay: bool, go_round: bool) -> Point {
        let here = course.here;
        let Some((allowed, direct)) = self.fences.nearest(&aim, may_stay) else { return here };
        if !go_round {
            self.detour = Detour::default();
        } else if let Some(next) =
            self.detour.find(&Way { here, aim, direct, allowed, stride }, course.robot, course.period)
        {
            return next;
        }
        if may_stay && (aim - direct).norm() > (aim - here).norm() { here } else { direct }
    }
}

/// The aim moved out of any disc, and whether that could be done inside the set.
fn clear_of_discs(course: &Request) -> (Point, bool) {
    let mut aim = course.aim;
    for _ in 0..4 {
        let Some(disc) = course.discs().find(|disc| (aim - disc.centre).norm() < disc.radius) else {
            return (aim, true);
        };
        let outward = [aim, course.here].iter().find_map(|point| (point - disc.centre).try_normalize(1e-9));
        aim = disc.centre + outward.unwrap_or(Point::x()) * (disc.radius + 2e-7);
        aim = course.set.and_then(|set| set.project(&aim)).unwrap_or(aim);
    }
    (aim, false)
}

/// Whether the robot has come as near as it can to an aim that teammates want too, or have settled on.
///
/// Looking for a way round would then only make it circle them.
fn is_contested<'a>(
    team: &Team,
    course: &Request,
    aim: &Point,
    others: impl Iterator<Item = &'a GossipEntry>,
) -> bool {
    let standoff = course.separation(&team.limits)
        + team.limits.reach(0.0, team.protocol.max_delay + 3.0 * team.period(), team.period());
    let rivals = others.filter(|seen| {
        let (place, its_aim) = (seen.state.waypoint, seen.state.aim);
        let near = |point: &Point, margin| (point - aim).norm() < standoff + margin;
        if seen.present {
            near(&its_aim, 0.0) || (near(&place, 0.0) && (its_aim - place).norm() < standoff)
        } else {
            near(&place, reach_of(team, seen, course.now))
        }
    });
    let rivals = rivals.count() as f64;
    rivals > 0.0 && (aim - course.here).norm() < standoff * (1.5 + rivals.sqrt())
}
