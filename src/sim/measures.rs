//! How well the team is doing, at one step and over a run.

use std::sync::Arc;

use super::clearances::{Clearances, clearance};
use super::{GroundTruth, Member, Optimum, Participant};
use crate::agent::{SourceId, Team};
use crate::math::geometry::Point;
use crate::math::set::Set;

/// A curve has at most this many points, however long the run.
const CURVE_POINTS: usize = 512;

/// The measures of one step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Measures {
    /// The team's cost less that of the optimum; for a consensus method, the mean over the robots.
    pub(crate) regret: f64,
    /// The furthest that a waypoint is from its place in the optimum.
    pub(crate) distance: f64,
    /// The furthest that a waypoint is outside its set, or that a waypoint or body is inside a keep-out zone.
    pub(crate) violation: f64,
    /// The furthest that an estimate of the aggregate is from the mean of all of them.
    pub(crate) disagreement: f64,
}

/// A run's measures from step 1 on. Each point covers `stride` steps, with their mean regret and the worst of the rest.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// Each with the number of its steps that could be measured.
    pub(crate) points: Vec<(Measures, u64)>,
    pub(crate) stride: u64,
}

impl Curve {
    fn add(&mut self, step: u64, measures: Measures) {
        while step / self.stride >= CURVE_POINTS as u64 {
            self.points = self
                .points
                .chunks(2)
                .map(|pair| pair.iter().copied().fold(Default::default(), merge))
                .collect();
            self.stride *= 2;
        }
        let index = (step / self.stride) as usize;
        self.points.resize(index + 1, Default::default());
        self.points[index] = merge(self.points[index], (measures, 1));
    }
}

fn merge((a, count_a): (Measures, u64), (b, count_b): (Measures, u64)) -> (Measures, u64) {
    let count = count_a + count_b;
    let measures = Measures {
        regret: a.regret + (b.regret - a.regret) * (count_b as f64 / count.max(1) as f64),
        distance: a.distance.max(b.distance),
        violation: a.violation.max(b.violation),
        disagreement: a.disagreement.max(b.disagreement),
    };
    (measures, count)
}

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
            estimates: Vec::new(),
            team,
        }
    }

    pub(super) fn measure(&mut self, step: u64, time: f64, world: &GroundTruth, members: &[Member]) {
        self.clearances.measure(&self.team, world, members);
        let running = members.iter().enumerate().filter(|(_, member)| member.running);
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
            violation: violation.unwrap_or_default(),
            disagreement: disagreement(&self.estimates),
        });
        if let Some(measures) = self.latest.filter(|_| step > 0) {
            self.total = merge(self.total, (measures, 1));
            self.curve.add(step - 1, measures);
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
        let each = self.optimum.sets().map(|(it, set)| {
            let body = members[it.robot]
                .body
                .and_then(|body| clearance(&self.team, place, it.robot, &body.position));
            violation(&self.team, place, it.robot, &it.waypoint, set).max(-body.unwrap_or(0.0))
        });
        each.reduce(f64::max)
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

fn disagreement(estimates: &[Point]) -> f64 {
    let mean = estimates.iter().sum::<Point>() / estimates.len() as f64;
    estimates.iter().map(|estimate| (estimate - mean).norm()).fold(0.0, f64::max)
}
