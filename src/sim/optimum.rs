//! The best that a central computer with perfect knowledge could do at one tick.
//!
//! It knows the convex constraints only. `keep_out`, `separation` and `max_speed` therefore show up as regret.

use std::sync::Arc;

use super::GroundTruth;
use super::solver::{Objective, Solver};
use crate::agent::{Constraint, Team, fill_set};
use crate::math::geometry::Point;
use crate::math::set::Set;
use crate::problem::{Cost, Problem, Scene};

/// A robot that takes part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Participant {
    pub(crate) robot: usize,
    pub(crate) waypoint: Point,
    /// Where its intruder truly is, if it has one.
    pub(crate) intruder: Option<Point>,
}

/// The whole team's problem at one tick.
struct Central {
    team: Arc<Team>,
    time: f64,
    target: Point,
    points: Vec<Point>,
    participants: Vec<Participant>,
    sets: Vec<Set>,
}

pub(crate) struct Optimum {
    central: Central,
    solver: Solver,
    /// One point per participant, or one for all if they are to agree.
    best: Vec<Point>,
}

impl Optimum {
    pub(crate) fn new(team: Arc<Team>) -> Self {
        let central = Central {
            team,
            time: 0.0,
            target: Point::zeros(),
            points: Vec::new(),
            participants: Vec::new(),
            sets: Vec::new(),
        };
        Self { central, solver: Solver::default(), best: Vec::new() }
    }

    /// Solves for those of `candidates` whose part of the world is known.
    pub(crate) fn solve(
        &mut self,
        time: f64,
        world: &GroundTruth,
        candidates: impl Iterator<Item = Participant>,
    ) {
        let Central { team, time: now, target, points, participants, sets } = &mut self.central;
        let known = |source: &usize| world[*source].is_some();
        let scene_known = team.world.target.iter().chain(&team.world.points).all(known);
        let ready = |participant: &Participant| {
            let mut sources = team
                .constraints_of(participant.robot)
                .flat_map(Constraint::sources)
                .chain(team.robots[participant.robot].intruder);
            scene_known && sources.all(|source| known(&source))
        };
        let place = |source: usize| world[source].unwrap_or_default();
        participants.clear();
        participants.extend(candidates.filter(ready));
        (*now, *target) = (time, team.world.target.map(place).unwrap_or_default());
        points.clear();
        points.extend(team.world.points.iter().copied().map(place));
        sets.resize_with(participants.len(), Set::default);
        sets.iter_mut()
            .zip(&*participants)
            .for_each(|(set, participant)| fill_set(set, team.constraints_of(participant.robot), place));

        let unknowns =
            if team.optimizer.method.is_consensus() { participants.len().min(1) } else { participants.len() };
        if self.best.len() != unknowns {
            self.best = participants.iter().take(unknowns).map(|participant| participant.waypoint).collect();
        }
        if unknowns > 0 && !self.solver.minimise(&self.central, &mut self.best) {
            self.best.clear();
        }
    }

    /// Each robot that took part, with its best place. Empty if that was not found.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Participant, &Point)> {
        self.central.participants.iter().zip(self.best.iter().cycle())
    }

    /// Each robot that took part, with its set.
    pub(super) fn sets(&self) -> impl Iterator<Item = (&Participant, &Set)> {
        self.central.participants.iter().zip(&self.central.sets)
    }

    /// The team's cost at its waypoints, less that at the optimum.
    pub(super) fn regret(&self) -> f64 {
        self.central.cost(|index| self.central.participants[index].waypoint)
            - self.central.cost(|index| self.best[index])
    }

    /// For a consensus method: each robot's regret, were the whole team to adopt its point.
    pub(super) fn regret_per_robot(&self) -> impl Iterator<Item = (usize, f64)> {
        let least = self.best.first().map_or(0.0, |best| self.central.agreed_cost(best));
        self.central.participants.iter().map(move |participant| {
            (participant.robot, self.central.agreed_cost(&participant.waypoint) - least)
        })
    }
}

impl Central {
    fn scenes(&self) -> impl Iterator<Item = (usize, Scene<'_>)> {
        let Self { time, target, ref points, .. } = *self;
        let scene = move |it: &Participant| Scene {
            time,
            robot: it.robot,
            intruder: it.intruder.unwrap_or(target),
            target,
            points,
        };
        self.participants.iter().map(scene).enumerate()
    }

    fn mean(&self, term: impl Fn(usize, &Scene) -> Point) -> Point {
        self.scenes().map(|(index, scene)| term(index, &scene)).sum::<Point>()
            / self.participants.len() as f64
    }

    fn cost(&self, x: impl Fn(usize) -> Point) -> f64 {
        let sigma = self.mean(|index, scene| self.team.optimizer.costs.phi(&x(index), scene));
        self.scenes().map(|(index, scene)| self.team.optimizer.costs.cost(&x(index), &sigma, &scene)).sum()
    }

    fn agreed_cost(&self, x: &Point) -> f64 {
        self.scenes()
            .map(|(_, scene)| {
                self.team.optimizer.costs.cost(x, &self.team.optimizer.costs.phi(x, &scene), &scene)
            })
            .sum()
    }
}

impl Objective for Central {
    fn gradient(&self, x: &[Point], gradient: &mut [Point]) {
        let costs = &self.team.optimizer.costs;
        if self.team.optimizer.method.is_consensus() {
            gradient[0] = self.mean(|_, scene| costs.consensus_gradient(&x[0], scene));
            return;
        }
        let s = self.mean(|index, scene| costs.phi(&x[index], scene));
        let y = self.mean(|index, scene| costs.gradients(&x[index], &s, scene).1);
        self.scenes()
            .for_each(|(index, scene)| gradient[index] = costs.total_gradient(&x[index], &s, &y, &scene));
    }

    /// A robot whose set is empty holds, so it counts as fixed.
    fn project(&self, index: usize, point: &Point) -> Point {
        self.sets[index].project(point).unwrap_or(self.participants[index].waypoint)
    }
}
