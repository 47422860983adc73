//! The input stage of a tick: every pose that a robot uses, filtered and checked for freshness.

mod filter;
mod input;

use super::clock::Time;
use super::config::{Constraint, SourceId, Team};
use super::phase::Hold;
use crate::math::geometry::Point;
pub(super) use filter::Filter;
use input::Need;
pub(super) use input::{Input, PointEstimate};

#[derive(Clone, Debug)]
pub(super) struct Inputs {
    /// First those that have a topic, then those that move by script, then the fixed points.
    pub(super) all: Vec<Input>,
    first_scripted: usize,
    first_fixed: usize,
    /// The indices of those that every tick needs.
    odom: usize,
    target: Option<usize>,
    intruder: Option<usize>,
    /// Whether anything needs velocities.
    predict: bool,
}

impl Inputs {
    pub(super) fn new(team: &Team, robot: usize) -> Self {
        let (world, own, constraints) = (&team.world, &team.robots[robot], team.constraints_of(robot));
        let predict = team.optimizer.lookahead
            || constraints.clone().any(|it| matches!(it, Constraint::KeepOut { .. }));
        let required = constraints.flat_map(Constraint::sources).chain(world.points.iter().copied());
        let mut needs: Vec<_> =
            required.chain(world.target).chain(own.intruder).map(|id| (id, Need::Required)).collect();
        needs.push((own.odom, if own.needs_odom { Need::Required } else { Need::OnceReceived }));
        match world.intruders.as_ref().map(|intruders| (intruders.detections, &intruders.list)) {
            Some((Some(detections), _)) => needs.push((detections, Need::Required)),
            Some((None, list)) => needs.extend(list.iter().map(|id| (*id, Need::Optional))),
            None => {}
        }
        let kind = |id: SourceId| {
            u8::from(world.sources[id].topic.is_none()) + u8::from(world.sources[id].is_fixed())
        };
        needs.sort_by_key(|(id, _)| (kind(*id), *id));
        needs.dedup_by_key(|(id, _)| *id);
        let index = |source| needs.iter().position(|(id, _)| *id == source);
        Self {
            first_scripted: needs.partition_point(|(id, _)| kind(*id) < 1),
            first_fixed: needs.partition_point(|(id, _)| kind(*id) < 2),
            odom: index(own.odom).unwrap_or_default(),
            target: world.target.and_then(index),
            intruder: own.intruder.and_then(index),
            all: needs.into_iter().map(|(source, need)| Input::new(world, source, need, predict)).collect(),
            predict,
        }
    }

    /// Brings every input up to date, and gives the most serious reason to hold among them.
    pub(super) fn update(&mut self, team: &Team, time: &Time) -> Option<Hold> {
        let (subscribed, scripted) = self.all[..self.first_fixed].split_at_mut(self.first_scripted);
        scripted.iter_mut().for_each(|input| input.follow_script(team, self.predict, time.scenario));
        let mut lacking = None;
        for input in subscribed {
            input.update(team, time.now);
            if input.is_lacking() && !matches!(lacking, Some(Hold::NoPose(_))) {
                lacking =
                    Some(input.received.map_or(Hold::NoPose(input.source), |_| Hold::Stale(input.source)));
            }
        }
        lacking
    }

    pub(super) fn require_odom(&mut self) {
        self.all[self.odom].need = Need::Required;
    }

    pub(super) fn requires_odom(&self) -> bool {
        self.odom().need == Need::Required
    }

    /// Those that come from topics.
    pub(super) fn subscribed(&self) -> &[Input] {
        &self.all[..self.first_scripted]
    }

    pub(super) fn subscribed_mut(&mut self, source: SourceId) -> Option<&mut Input> {
        self.all[..self.first_scripted].iter_mut().find(|input| input.source == source)
    }

    pub(super) fn get(&self, source: SourceId) -> Option<&Input> {
        self.all.iter().find(|input| input.source == source)
    }

    pub(super) fn estimate(&self, source: SourceId) -> PointEstimate {
        self.get(source).map(|input| input.estimate).unwrap_or_default()
    }

    pub(super) fn target(&self) -> Option<&PointEstimate> {
        Some(&self.all[self.target?].estimate)
    }

    pub(super) fn intruder(&self) -> Option<&PointEstimate> {
        Some(&self.all[self.intruder?].estimate)
    }

    pub(super) fn odom(&self) -> &Input {
        &self.all[self.odom]
    }

    /// The robot's measured position, if it has ever had one.
    pub(super) fn body(&self) -> Option<Point> {
        self.odom().received.map(|_| self.odom().estimate.measured)
    }
}
