//! The scene and the sets of one tick, worked out from the senses into memory that is reused.

use super::constraint::fill_set;
use super::input::Fix;
use super::safety::Disc;
use super::senses::Senses;
use super::{Constraint, Team};
use crate::geometry::Point;
use crate::problem::Scene;
use crate::set::Set;

/// The points of a scene.
#[derive(Clone, Debug, Default)]
struct Places {
    intruder: Point,
    target: Point,
    points: Vec<Point>,
}

impl Places {
    #[inline(always)]
    fn update(&mut self, team: &Team, senses: &Senses, mark: Option<&Fix>, place: impl Fn(&Fix) -> Point) {
        if let Some(target) = senses.target() {
            self.target = place(target);
        }
        match mark.or_else(|| senses.intruder()) {
            Some(intruder) => self.intruder = place(intruder),
            None => self.intruder = self.target,
        }
        if !team.points.is_empty() {
            self.points.clear();
            self.points.extend(team.points.iter().map(|source| place(&senses.fix(*source))));
        }
    }

    #[inline(always)]
    fn scene(&self, robot: usize, time: f64) -> Scene<'_> {
        Scene { time, robot, intruder: self.intruder, target: self.target, points: &self.points }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct View {
    time: f64,
    places: Places,
    /// With lookahead: where they will be a tick later.
    next_places: Places,
    /// Where the waypoint may be now, as far as the robot knows.
    known: Set,
    /// With lookahead on constraints that move: where it may be a tick later, and at both times.
    next: Set,
    both: Set,
    anticipating: bool,
    /// Whether the sets are filled and will never change.
    settled: bool,
    pub(super) discs: Vec<Disc>,
}

impl View {
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        team: &Team,
        robot: usize,
        senses: &Senses,
        mark: Option<&Fix>,
        time: f64,
    ) {
        self.time = time;
        self.places.update(team, senses, mark, |fix| fix.now);
        if team.lookahead {
            self.next_places.update(team, senses, mark, Fix::next);
        }
        if !self.settled {
            self.constrain(team, robot, senses);
        }
    }

    #[inline(never)]
    fn constrain(&mut self, team: &Team, robot: usize, senses: &Senses) {
        let (constraints, fix) = (team.constraints_of(robot), |source| senses.fix(source));
        self.settled =
            constraints.clone().flat_map(Constraint::sources).all(|source| team.sources[source].is_fixed());
        fill_set(&mut self.known, constraints.clone(), |source| fix(source).raw);
        self.anticipating = team.lookahead && !self.settled;
        if self.anticipating {
            fill_set(&mut self.next, constraints.clone(), |source| fix(source).next());
            self.both.clear();
            self.both.intersect(&self.known);
            self.both.intersect(&self.next);
            // A thin set that moves fast may not overlap itself a tick later.
            self.anticipating = self.both.project(&self.places.target).is_some();
        }
        self.discs.clear();
        for constraint in constraints {
            if let Constraint::KeepOut { centre, radius } = *constraint {
                let Fix { raw, now, shift } = fix(centre);
                let radius = radius + (now - raw).norm();
                self.discs.push(Disc { centre: now, radius, velocity: shift * team.rate });
            }
        }
    }

    #[inline]
    pub(super) fn scene(&self, robot: usize) -> Scene<'_> {
        self.places.scene(robot, self.time)
    }

    #[inline]
    pub(super) fn next_scene(&self, robot: usize, period: f64) -> Scene<'_> {
        self.next_places.scene(robot, self.time + period)
    }

    /// The set that the method projects on.
    #[inline]
    pub(super) fn aiming_set(&self) -> &Set {
        if self.anticipating { &self.next } else { &self.known }
    }

    /// The set that `keep_feasible` holds the waypoint in. It is part of the known one.
    #[inline]
    pub(super) fn feasible_set(&self) -> &Set {
        if self.anticipating { &self.both } else { &self.known }
    }
}
