//! One run of a team on a virtual clock, shared by the simulator and replay.

use std::sync::Arc;

use super::detections::Detections;
use super::fleet::Fleet;
use super::{Evaluator, Feed, GroundTruth, Member, Optimum, Reading, initial_truth};
use crate::agent::{Order, Team};
use crate::math::geometry::Point;
use crate::scenario::{Conditions, Fault, Scenario};

/// Why a run could not go on.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct RunError(pub(crate) String);

/// Follows a run. A step calls these in this order; the last step takes no tick.
pub(crate) trait Observer {
    /// Whether the agents are to keep journals.
    fn wants_journals(&self) -> bool {
        false
    }

    /// A pose or detections, as the agents were given them.
    fn heard(&mut self, _reading: &Reading) {}

    /// The world of this step, with the waypoints that the step before chose.
    fn observed(&mut self, _run: &Run) -> Result<(), RunError> {
        Ok(())
    }

    /// The members, right after the tick at `time`.
    fn ticked(&mut self, _time: f64, _members: &mut [Member]) -> Result<(), RunError> {
        Ok(())
    }
}

/// Alternate [`Self::observe`] and [`Self::advance`], beginning and ending with `observe`.
pub(crate) struct Run {
    pub(crate) team: Arc<Team>,
    pub(crate) step: u64,
    pub(crate) world: GroundTruth,
    /// `None` if the run is not measured.
    pub(crate) evaluator: Option<Evaluator>,
    pub(super) fleet: Fleet,
    conditions: Arc<Conditions>,
    detections: Detections,
    /// The faults of this step, as a range of the scenario's.
    faults: std::ops::Range<usize>,
}

impl Run {
    pub(crate) fn new(scenario: &Scenario, seed: u64, measured: bool) -> Self {
        let team = scenario.team.clone();
        Self {
            step: 0,
            world: initial_truth(&team),
            evaluator: measured.then(|| Evaluator::new(team.clone())),
            fleet: Fleet::new(scenario, seed),
            conditions: scenario.conditions.clone(),
            detections: Detections::default(),
            faults: 0..0,
            team,
        }
    }

    pub(crate) fn time(&self) -> f64 {
        self.step as f64 / self.team.rate
    }

    pub(crate) fn members(&self) -> &[Member] {
        &self.fleet.members
    }

    /// The intruders that are detected now, and that the scenario does not list.
    pub(crate) fn detected(&self) -> &[Point] {
        self.detections.unlisted(&self.team, &self.world, self.time())
    }

    /// What went wrong, or right again, at this step.
    pub(crate) fn faults(&self) -> impl Iterator<Item = Fault> {
        self.conditions.faults[self.faults.clone()].iter().map(|(_, fault)| *fault)
    }

    /// Observes and advances until step `steps` has been observed.
    pub(crate) fn drive(
        &mut self,
        steps: u64,
        feed: &mut impl Feed,
        observers: &mut [&mut dyn Observer],
    ) -> Result<(), RunError> {
        self.observe(feed, observers)?;
        while self.step < steps {
            self.advance(observers)?;
            self.observe(feed, observers)?;
        }
        Ok(())
    }

    /// Brings faults and poses up to this step, and measures it.
    pub(crate) fn observe(
        &mut self,
        feed: &mut impl Feed,
        observers: &mut [&mut dyn Observer],
    ) -> Result<(), RunError> {
        let (time, fleet) = (self.time(), &mut self.fleet);
        let due = self.conditions.faults.partition_point(|(at, _)| *at <= time + 1e-9);
        self.faults = self.faults.end..due;
        for (_, fault) in &self.conditions.faults[self.faults.clone()] {
            fleet.inject(*fault, time);
            if let (Fault::Order(Order::Set(settings)), Some(evaluator)) = (fault, &mut self.evaluator) {
                evaluator.optimum = Optimum::new(Arc::new(settings.apply(&self.team).map_err(RunError)?));
            }
        }
        if observers.iter().any(|observer| observer.wants_journals()) {
            fleet.members.iter_mut().for_each(|member| member.agent.set_journal(true));
        }
        let mut show = |reading: &Reading| observers.iter_mut().for_each(|observer| observer.heard(reading));
        fleet.sense(time, &mut show);
        feed.advance(time, &mut self.world, |reading| {
            self.detections.hear(&self.team, &reading);
            fleet.hear(reading, &mut show);
        })?;
        if let Some(evaluator) = &mut self.evaluator {
            let detected = self.detections.unlisted(&self.team, &self.world, time);
            evaluator.measure(self.step, time, &self.world, detected, &fleet.members);
        }
        observers.iter_mut().try_for_each(|observer| observer.observed(self))
    }

    /// Lets every robot take its tick.
    pub(crate) fn advance(&mut self, observers: &mut [&mut dyn Observer]) -> Result<(), RunError> {
        let time = self.time();
        self.fleet.tick(time);
        self.step += 1;
        observers.iter_mut().try_for_each(|observer| observer.ticked(time, &mut self.fleet.members))
    }
}
