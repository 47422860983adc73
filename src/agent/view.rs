//! The scene and the sets of one tick, built from the inputs. Their memory is reused.

use super::config::{Constraint, Team, fill_set};
use super::inputs::{Inputs, PointEstimate};
use super::safety::{Disc, KeepOuts};
use crate::math::capsule::Ball;
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::Scene;

/// The points of a scene.
#[derive(Clone, Debug, Default)]
struct ScenePoints {
    intruder: Point,
    target: Point,
    points: Vec<Point>,
}

impl ScenePoints {
    fn update(
        &mut self,
        team: &Team,
        inputs: &Inputs,
        mark: Option<&PointEstimate>,
        place: impl Fn(&PointEstimate) -> Point,
    ) {
        if let Some(target) = inputs.target() {
            self.target = place(target);
        }
        match mark.or_else(|| inputs.intruder()) {
            Some(intruder) => self.intruder = place(intruder),
            None => self.intruder = self.target,
        }
        if !team.world.points.is_empty() {
            self.points.clear();
            self.points.extend(team.world.points.iter().map(|source| place(&inputs.estimate(*source))));
        }
    }

    fn scene(&self, robot: usize, time: f64) -> Scene<'_> {
        Scene { time, robot, intruder: self.intruder, target: self.target, points: &self.points }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct View {
    time: f64,
    next_time: f64,
    points: ScenePoints,
    /// With lookahead: where they will be a tick later.
    next_points: ScenePoints,
    /// Where the waypoint may be now, as far as the robot knows.
    known: Set,
    /// With lookahead on constraints that move: where it may be a tick later, and at both times.
    next: Set,
    both: Set,
    anticipating: bool,
    /// Whether the sets are filled and will never change.
    settled: bool,
    pub(super) keep_outs: KeepOuts,
}

impl View {
    pub(super) fn update(
        &mut self,
        team: &Team,
        robot: usize,
        inputs: &Inputs,
        mark: Option<&PointEstimate>,
        time: f64,
    ) {
        (self.time, self.next_time) = (time, time + team.period());
        self.points.update(team, inputs, mark, |point| point.current);
        if team.optimizer.lookahead {
            self.next_points.update(team, inputs, mark, PointEstimate::next);
        }
        if !self.settled {
            self.constrain(team, robot, inputs);
        }
    }

    fn constrain(&mut self, team: &Team, robot: usize, inputs: &Inputs) {
        let (constraints, point) = (team.constraints_of(robot), |source| inputs.estimate(source));
        self.settled = constraints
            .clone()
            .flat_map(Constraint::sources)
            .all(|source| team.world.sources[source].is_fixed());
        fill_set(&mut self.known, constraints.clone(), |source| point(source).measured);
        self.anticipating = team.optimizer.lookahead && !self.settled;
        if self.anticipating {
            fill_set(&mut self.next, constraints.clone(), |source| point(source).next());
            self.both.clear();
            self.both.intersect(&self.known);
            self.both.intersect(&self.next);
            // A thin set that moves fast may not overlap itself a tick later.
            self.anticipating = self.both.project(&self.points.target).is_some();
        }
        let KeepOuts { discs, polygons } = &mut self.keep_outs;
        discs.clear();
        polygons.clear();
        for constraint in constraints {
            match constraint {
                Constraint::KeepOut { centre, radius } => {
                    // It covers both where the disc was measured and where it is estimated to be.
                    let PointEstimate { measured, current, shift } = point(*centre);
                    let ball = Ball { centre: current, radius: radius + (current - measured).norm() };
                    discs.push(Disc { ball, velocity: shift * team.rate });
                }
                Constraint::KeepOutPolygon(polygon) => polygons.push(polygon.clone()),
                _ => {}
            }
        }
    }

    pub(super) fn scene(&self, robot: usize) -> Scene<'_> {
        self.points.scene(robot, self.time)
    }

    pub(super) fn next_scene(&self, robot: usize) -> Scene<'_> {
        self.next_points.scene(robot, self.next_time)
    }

    /// The set that the method projects on.
    pub(super) fn step_set(&self) -> &Set {
        if self.anticipating { &self.next } else { &self.known }
    }

    /// The set that `keep_feasible` holds the waypoint in. It is part of the known one.
    pub(super) fn feasible_set(&self) -> &Set {
        if self.anticipating { &self.both } else { &self.known }
    }
}
