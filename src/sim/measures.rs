//! How well the team is doing, at one step and over a run.

use std::sync::Arc;

use super::clearances::{Clearances, clearance};
use super::curve::{Curve, Measures, merge};
use super::{GroundTruth, Member, Optimum, Participant, Tally};
use crate::agent::{Hold, SourceId, Team};
use crate::math::geometry::Point;
use crate::math::set::Set;

/// Measures every step. The totals leave out step 0, as no robot chose its start.
pub(crate) struct Evaluator {
    team: Arc<Team>,
    pub(crate) optimum: Optimum,
    /// `None` while the world is not known.
    pub(crate) latest: Option<Measures>,
    pub(super) total: (Measures, u64),
    pub(super) curve: Curve,
    /// For a consensus method: each robot's sum of regret, and its number of steps.
    pub(super) regrets: Vec<(f64, u64)>,
    pub(super) clearances: Clearances,
    /// Of all steps, also those whose optimum was not found.
    pub(super) max_violation: Option<f64>,
    pub(crate) tally: Tally,
    /// Each robot's hold, with its reason as it was worded when the hold began.
    holds: Vec<Option<(Hold, String)>>,
    estimates: Vec<Point>,
}

impl Evaluator {
    pub(super) fn new(team: Arc<Team>) -> Self {
        Self {
            optimum: Optimum::new(team.clone()),
            latest: None,
            total: Default::default(),
            curve: Curve { points: Vec::new(), stride: 1 },
            regrets: vec![(0.0, 0); if team.optimizer.method.is_consensus() { team.robots.len() } else { 0 }],
            clearances: Clearances::default(),
            max_violation: None,
            tally: Tally::default(),
            holds: vec![None; team.robots.len()],
            estimates: Vec::new(),
            team,
        }
    }

    pub(super) fn measure(
        &mut self,
        step: u64,
        time: f64,
        world: &GroundTruth,
        detected: &[Point],
        members: &[Member],
    ) {
        self.clearances.measure(&self.team, world, members);
        let running = members.iter().enumerate().filter(|(_, member)| member.takes_part());
        self.estimates.clear();
        let participants = running.filter_map(|(robot, member)| {
            self.estimates.extend(member.agent.aggregate());
            let intruder =
                marked(&self.team, world, member).map_or_else(|| member.agent.mark(), |source| world[source]);
            Some(Participant { robot, waypoint: member.waypoint?, intruder })
        });
        self.optimum.solve(time, world, participants);
        let violation = self.violation(world, members);
        self.max_violation =
            violation.filter(|_| step > 0).into_iter().chain(self.max_violation).reduce(f64::max);
        let anyone = self.optimum.places().next().is_some();
        self.latest = anyone.then(|| Measures {
            regret: self.regret(step),
            distance: self.optimum.places().map(|(it, best)| (it.waypoint - best).norm()).fold(0.0, f64::max),
            body_distance: body_distances(&self.optimum, members).fold(0.0, f64::max),
            gap: self.clearances.gap,
            violation: violation.unwrap_or_default(),
            disagreement: disagreement(&self.estimates),
        });
        if let Some(measures) = self.latest.filter(|_| step > 0) {
            self.total = merge(self.total, (measures, 1));
            self.curve.add(step - 1, measures);
        }
        if step > 0 {
            self.count(world, detected, members);
        }
    }

    fn count(&mut self, world: &GroundTruth, detected: &[Point], members: &[Member]) {
        body_distances(&self.optimum, members).for_each(|distance| self.tally.add_distance(distance));
        let running = members.iter().filter(|member| member.running);
        self.tally.add_guarding(&self.team, world, running.filter_map(Member::position), detected);
        for (member, known) in members.iter().zip(&mut self.holds) {
            let hold = member.agent.hold().filter(|_| member.running);
            if hold != known.as_ref().map(|known| known.0) {
                *known = hold.zip(member.agent.why_holding());
            }
            known.iter().for_each(|(_, reason)| self.tally.add_hold(reason, self.team.period()));
        }
    }

    fn regret(&mut self, step: u64) -> f64 {
        if !self.team.optimizer.method.is_consensus() {
            return self.optimum.regret();
        }
        let (mut sum, mut count) = (0.0, 0.0);
        for (robot, regret) in self.optimum.regret_per_robot() {
            (sum, count) = (sum + regret, count + 1.0);
            if step > 0 {
                self.regrets[robot] = (self.regrets[robot].0 + regret, self.regrets[robot].1 + 1);
            }
        }
        sum / count
    }

    fn violation(&self, world: &GroundTruth, members: &[Member]) -> Option<f64> {
        let place = |source: SourceId| world[source];
        let waypoints =
            self.optimum.sets().map(|(it, set)| violation(&self.team, place, it.robot, &it.waypoint, set));
        // Held robots too, which are not in the optimum.
        let running = members.iter().enumerate().filter(|(_, member)| member.running);
        let bodies = running.filter_map(|(robot, it)| clearance(&self.team, place, robot, &it.position()?));
        waypoints.chain(bodies.filter(|it| *it < 0.0).map(f64::abs)).reduce(f64::max)
    }
}

/// How far a robot's waypoint is outside its `set`, or inside one of its keep-out zones.
pub(crate) fn violation(
    team: &Team,
    place: impl Fn(SourceId) -> Option<Point>,
    robot: usize,
    waypoint: &Point,
    set: &Set,
) -> f64 {
    let outside = set.project(waypoint).map_or(0.0, |nearest| (nearest - waypoint).norm());
    clearance(team, place, robot, waypoint).map_or(outside, |clearance| outside.max(-clearance))
}

/// The intruder of the scenario that a robot marks: its own, or the listed one nearest to where it takes its mark to be.
pub(crate) fn marked(team: &Team, world: &GroundTruth, member: &Member) -> Option<SourceId> {
    let Some(intruders) = &team.world.intruders else { return team.robots[member.agent.robot()].intruder };
    let mark = member.agent.mark()?;
    let distances =
        intruders.list.iter().filter_map(|source| Some((*source, (world[*source]? - mark).norm())));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(source, _)| source)
}

/// How far each body is from its place in the optimum.
fn body_distances(optimum: &Optimum, members: &[Member]) -> impl Iterator<Item = f64> {
    optimum.places().filter_map(|(it, best)| Some((members[it.robot].position()? - best).norm()))
}

fn disagreement(estimates: &[Point]) -> f64 {
    let mean = estimates.iter().sum::<Point>() / estimates.len() as f64;
    estimates.iter().map(|estimate| (estimate - mean).norm()).fold(0.0, f64::max)
}
