//! Moves the waypoint towards the method's iterate without breaking a limit.
//!
//! When the limits conflict, `max_speed` and `separation` come first, then `keep_out`, then the convex constraints.

mod cell;
mod detour;
mod limits;

use serde::{Deserialize, Serialize};

use super::Team;
use crate::exchange::{Roster, Sighting};
use crate::geometry::{Point, capped};
use crate::set::{Set, Shape};
use cell::{Segment, Wall};
use detour::{Detour, Way};
pub(crate) use limits::Limits;

/// A robot that fell silent is taken to have gone on for this many ticks whose messages were lost.
const UNHEARD_TICKS: f64 = 6.0;

/// A keep-out zone at one tick; in three dimensions, a ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub(super) centre: Point,
    pub(super) radius: f64,
    pub(super) velocity: Point,
}

/// One tick's move, as it is asked for.
pub(super) struct Course<'a> {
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

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Pilot {
    speed: f64,
    aim: Option<Point>,
    detour: Detour,
    #[serde(skip)]
    allowed: Set,
    #[serde(skip)]
    allowed_in_set: Set,
}

impl Pilot {
    pub(super) fn speed(&self) -> f64 {
        self.speed
    }

    pub(super) fn aim(&self) -> Option<Point> {
        self.aim
    }

    /// The next waypoint.
    pub(super) fn steer(&mut self, team: &Team, roster: Option<&Roster>, course: &Course) -> Point {
        if course.period <= 0.0 {
            return course.here;
        }
        let others = || {
            let sightings =
                roster.filter(|_| team.limits.separation.is_some()).into_iter().flat_map(Roster::sightings);
            sightings.filter(|(other, _)| *other != course.robot)
        };
        let (aim, reachable) = clear_of_discs(course);
        self.aim = Some(aim);
        let stride = team.limits.reach(self.speed, course.period, course.period);
        let clear_here = self.fence(team, course, stride, others());
        let obstacles =
            team.dimension() > 1 && (!course.discs.is_empty() || team.limits.separation.is_some());
        let go_round =
            obstacles && reachable && !is_contested(team, course, &aim, others().map(|(_, seen)| seen));

        let leash = team.limits.leash.zip(course.body);
        let aim = leash.map_or(aim, |(leash, body)| body + capped(&(aim - body), leash));
        let next = self.choose(course, aim, stride, clear_here, go_round);
        self.speed = (next - course.here).norm() / course.period;
        next
    }

    /// Fills the allowed sets, and says whether staying put would keep clear of the discs.
    fn fence<'a>(
        &mut self,
        team: &Team,
        course: &Course,
        stride: f64,
        others: impl Iterator<Item = (usize, &'a Sighting)>,
    ) -> bool {
        let own = Segment(course.body.unwrap_or(course.here), course.here);
        self.allowed.clear();
        if stride.is_finite() {
            self.allowed.add(Shape::Ball { centre: course.here, radius: stride });
        }
        if let Some((leash, body)) = team.limits.leash.zip(course.body) {
            self.allowed.add(Shape::Ball { centre: body, radius: leash.max((course.here - body).norm()) });
        }
        let mut clear_here = true;
        for disc in course.discs {
            let wall = Wall::against_disc(own, disc, stride, team.period());
            clear_here &= wall.admits(&course.here);
            self.allowed.add(wall.shape());
        }
        for (other, seen) in others {
            let apart = Point::x() * if other > course.robot { 1.0 } else { -1.0 };
            let separation = team.limits.separation.unwrap_or(0.0);
            let wall =
                Wall::against_robot(own, seen, reach_of(team, seen, course.now), separation, stride, apart);
            self.allowed.add(wall.shape());
        }
        self.allowed_in_set.clear();
        self.allowed_in_set.intersect(&self.allowed);
        course.set.into_iter().for_each(|set| self.allowed_in_set.intersect(set));
        clear_here
    }

    fn choose(
        &mut self,
        course: &Course,
        aim: Point,
        stride: f64,
        clear_here: bool,
        go_round: bool,
    ) -> Point {
        let here = course.here;
        // Standing still never brings two robots nearer, so it is safe wherever the rest allows it.
        let in_set = course
            .set
            .and_then(|set| set.project(&here))
            .is_none_or(|nearest| (nearest - here).norm() < 1e-9);
        let may_stay = clear_here && in_set;
        let best = |allowed| Some((allowed, Set::project(allowed, &aim)?));
        let Some((allowed, direct)) =
            best(&self.allowed_in_set).or_else(|| best(&self.allowed).filter(|_| !may_stay))
        else {
            return here;
        };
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

/// How far a teammate may be from where it was seen.
fn reach_of(team: &Team, seen: &Sighting, now: f64) -> f64 {
    let unseen = if seen.present { now - seen.sent } else { UNHEARD_TICKS * team.period() };
    team.limits.reach(seen.beacon.speed, unseen, team.period())
}

/// The aim moved out of any disc, and whether that could be done inside the set.
fn clear_of_discs(course: &Course) -> (Point, bool) {
    let mut aim = course.aim;
    for _ in 0..4 {
        let Some(disc) = course.discs.iter().find(|disc| (aim - disc.centre).norm() < disc.radius) else {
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
    course: &Course,
    aim: &Point,
    others: impl Iterator<Item = &'a Sighting>,
) -> bool {
    let standoff = team.limits.separation.unwrap_or(0.0)
        + team.limits.reach(0.0, team.rules.max_delay + 3.0 * team.period(), team.period());
    let rivals = others.filter(|seen| {
        let (place, its_aim) = (seen.beacon.waypoint, seen.beacon.aim);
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
