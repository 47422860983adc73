//! The best that a central computer with perfect knowledge could do at one tick.
//!
//! It knows the convex constraints only. `keep_out`, `separation` and `max_speed` therefore show up as regret.

use std::sync::Arc;

use super::World;
use super::solver::{Objective, Solver};
use crate::agent::{Constraint, Team, fill_set};
use crate::geometry::Point;
use crate::problem::{Cost, Problem, Scene};
use crate::set::Set;

/// A robot that takes part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entrant {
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
    entrants: Vec<Entrant>,
    sets: Vec<Set>,
}

pub(crate) struct Optimum {
    central: Central,
    solver: Solver,
    /// One point per entrant, or one for all if they are to agree.
    best: Vec<Point>,
}

impl Optimum {
    pub(crate) fn new(team: Arc<Team>) -> Self {
        let central = Central {
            team,
            time: 0.0,
            target: Point::zeros(),
            points: Vec::new(),
            entrants: Vec::new(),
            sets: Vec::new(),
        };
        Self { central, solver: Solver::default(), best: Vec::new() }
    }

    /// Solves for those of `candidates` whose part of the world is known.
    pub(crate) fn solve(&mut self, time: f64, world: &World, candidates: impl Iterator<Item = Entrant>) {
        let Central { team, time: now, target, points, entrants, sets } = &mut self.central;
        let known = |source: &usize| world[*source].is_some();
        let scene_known = team.target.iter().chain(&team.points).all(known);
        let ready = |entrant: &Entrant| {
            let mut sources = team
                .constraints_of(entrant.robot)
                .flat_map(Constraint::sources)
                .chain(team.robots[entrant.robot].intruder);
            scene_known && sources.all(|source| known(&source))
        };
        let place = |source: usize| world[source].unwrap_or_default();
        entrants.clear();
        entrants.extend(candidates.filter(ready));
        (*now, *target) = (time, team.target.map(place).unwrap_or_default());
        points.clear();
        points.extend(team.points.iter().copied().map(place));
        sets.resize_with(entrants.len(), Set::default);
        sets.iter_mut()
            .zip(&*entrants)
            .for_each(|(set, entrant)| fill_set(set, team.constraints_of(entrant.robot), place));

        let unknowns = if team.method.is_consensus() { entrants.len().min(1) } else { entrants.len() };
        if self.best.len() != unknowns {
            self.best = entrants.iter().take(unknowns).map(|entrant| entrant.waypoint).collect();
        }
        if unknowns > 0 && !self.solver.minimise(&self.central, &mut self.best) {
            self.best.clear();
        }
    }

    /// Each robot that took part, with its best place. Empty if that was not found.
    pub(crate) fn places(&self) -> impl Iterator<Item = (&Entrant, &Point)> {
        self.central.entrants.iter().zip(self.best.iter().cycle())
    }

    /// Each robot that took part, with its set.
    pub(super) fn sets(&self) -> impl Iterator<Item = (&Entrant, &Set)> {
        self.central.entrants.iter().zip(&self.central.sets)
    }

    /// The team's cost at its waypoints, less that at the optimum.
    pub(super) fn regret(&self) -> f64 {
        self.central.cost(|index| self.central.entrants[index].waypoint)
            - self.central.cost(|index| self.best[index])
    }

    /// For a consensus method: each robot's regret, were the whole team to adopt its point.
    pub(super) fn regret_per_robot(&self) -> impl Iterator<Item = (usize, f64)> {
        let least = self.best.first().map_or(0.0, |best| self.central.agreed_cost(best));
        self.central
            .entrants
            .iter()
            .map(move |entrant| (entrant.robot, self.central.agreed_cost(&entrant.waypoint) - least))
    }
}

impl Central {
    fn scenes(&self) -> impl Iterator<Item = (usize, Scene<'_>)> {
        let Self { time, target, ref points, .. } = *self;
        let scene = move |it: &Entrant| Scene {
            time,
            robot: it.robot,
            intruder: it.intruder.unwrap_or(target),
            target,
            points,
        };
        self.entrants.iter().map(scene).enumerate()
    }

    fn mean(&self, term: impl Fn(usize, &Scene) -> Point) -> Point {
        self.scenes().map(|(index, scene)| term(index, &scene)).sum::<Point>() / self.entrants.len() as f64
    }

    fn cost(&self, x: impl Fn(usize) -> Point) -> f64 {
        let sigma = self.mean(|index, scene| self.team.costs.phi(&x(index), scene));
        self.scenes().map(|(index, scene)| self.team.costs.cost(&x(index), &sigma, &scene)).sum()
    }

    fn agreed_cost(&self, x: &Point) -> f64 {
        self.scenes().map(|(_, scene)| self.team.costs.cost(x, &self.team.costs.phi(x, &scene), &scene)).sum()
    }
}

impl Objective for Central {
    fn gradient(&self, x: &[Point], gradient: &mut [Point]) {
        let costs = &self.team.costs;
        if self.team.method.is_consensus() {
            gradient[0] = self.mean(|_, scene| costs.slope_alone(&x[0], scene));
            return;
        }
        let s = self.mean(|index, scene| costs.phi(&x[index], scene));
        let y = self.mean(|index, scene| costs.gradients(&x[index], &s, scene).1);
        self.scenes().for_each(|(index, scene)| gradient[index] = costs.slope(&x[index], &s, &y, &scene));
    }

    /// A robot whose set is empty holds, so it counts as fixed.
    fn project(&self, index: usize, point: &Point) -> Point {
        self.sets[index].project(point).unwrap_or(self.entrants[index].waypoint)
    }
}
