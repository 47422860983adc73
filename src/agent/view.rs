//! The scene and the sets of one tick, worked out from the inputs into memory that is reused.

use super::fill_set;
use super::inputs::Inputs;
use super::inputs::input::Fix;
use super::safety::Disc;
use super::{Constraint, Team};
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::Scene;

/// The points of a scene.
#[derive(Clone, Debug, Default)]
struct Places {
    intruder: Point,
    target: Point,
    points: Vec<Point>,
}

impl Places {
    fn update(&mut self, team: &Team, inputs: &Inputs, mark: Option<&Fix>, place: impl Fn(&Fix) -> Point) {
        if let Some(target) = inputs.target() {
            self.target = place(target);
        }
        match mark.or_else(|| inputs.intruder()) {
            Some(intruder) => self.intruder = place(intruder),
            None => self.intruder = self.target,
        }
        if !team.world.points.is_empty() {
            self.points.clear();
            self.points.extend(team.world.points.iter().map(|source| place(&inputs.fix(*source))));
        }
    }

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
    pub(super) fn update(
        &mut self,
        team: &Team,
        robot: usize,
        inputs: &Inputs,
        mark: Option<&Fix>,
        time: f64,
    ) {
        self.time = time;
        self.places.update(team, inputs, mark, |fix| fix.now);
        if team.optimizer.lookahead {
            self.next_places.update(team, inputs, mark, Fix::next);
        }
        if !self.settled {
            self.constrain(team, robot, inputs);
        }
    }

    fn constrain(&mut self, team: &Team, robot: usize, inputs: &Inputs) {
        let (constraints, fix) = (team.constraints_of(robot), |source| inputs.fix(source));
        self.settled = constraints
            .clone()
            .flat_map(Constraint::sources)
            .all(|source| team.world.sources[source].is_fixed());
        fill_set(&mut self.known, constraints.clone(), |source| fix(source).raw);
        self.anticipating = team.optimizer.lookahead && !self.settled;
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

    pub(super) fn scene(&self, robot: usize) -> Scene<'_> {
        self.places.scene(robot, self.time)
    }

    pub(super) fn next_scene(&self, robot: usize, period: f64) -> Scene<'_> {
        self.next_places.scene(robot, self.time + period)
    }

    /// The set that the method projects on.
    pub(super) fn aiming_set(&self) -> &Set {
        if self.anticipating { &self.next } else { &self.known }
    }

    /// The set that `keep_feasible` holds the waypoint in. It is part of the known one.
    pub(super) fn feasible_set(&self) -> &Set {
        if self.anticipating { &self.both } else { &self.known }
    }
}
