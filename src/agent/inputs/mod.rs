//! The input stage of a tick: every pose that a robot uses, checked for plausibility and freshness, and filtered.

mod estimate;
mod filter;
mod gate;
mod input;
mod monitor;
mod reach;

use super::clock::Time;
use super::config::{Constraint, Role, SourceId, Team, World};
use super::phase::Hold;
use crate::math::geometry::{Point, Pose};
pub(super) use estimate::PointEstimate;
pub(super) use filter::Filter;
pub(super) use gate::PERSISTENCE;
pub(crate) use gate::{Gate, Sample, Verdict};
pub(super) use input::Input;
use input::Need;
pub(crate) use monitor::{Alarm, MotionMonitor, OwnPose, Tolerance};
pub(super) use reach::Reach;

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
    /// The size of the scene: the scenario's, or the furthest that any input has been from the robot.
    pub(super) extent: f64,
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
            extent: world.extent,
        }
    }

    pub(super) fn handle_pose(
        &mut self,
        world: &World,
        source: SourceId,
        pose: &Pose,
        waypoint: Option<Point>,
        now: f64,
    ) {
        // A simulated robot without a body is at its waypoint at once, however far that is.
        let (expected, extent) = (waypoint.filter(|_| source == self.odom().source), self.extent);
        if let Some(input) = self.subscribed_mut(source) {
            input.handle_pose(world, pose, extent, expected, now);
        }
    }

    /// Brings every input up to date, and gives the most serious reason to hold among them.
    pub(super) fn update(&mut self, team: &Team, waypoint: Option<Point>, time: &Time) -> Option<Hold> {
        let here = self.body().or(waypoint);
        let (subscribed, scripted) = self.all[..self.first_fixed].split_at_mut(self.first_scripted);
        scripted.iter_mut().for_each(|input| input.follow_script(team, self.predict, time.scenario));
        let mut lacking = None;
        for input in subscribed {
            input.update(team, time.now);
            if let Some(here) =
                here.filter(|_| input.fresh && team.world.sources[input.source].role != Role::Detections)
            {
                self.extent = self.extent.max((input.estimate.measured - here).norm());
            }
            if input.is_lacking() && !matches!(lacking, Some(Hold::NoPose(_))) {
                lacking =
                    Some(input.received.map_or(Hold::NoPose(input.source), |_| Hold::Stale(input.source)));
            }
        }
        lacking
    }

    /// The robot's position, if it has jumped since the last call.
    pub(super) fn take_own_jump(&mut self) -> Option<Point> {
        std::mem::take(&mut self.all[self.odom].jumped).then(|| self.body())?
    }

    /// Whether the robot must give no goal yet, for lack of its own pose.
    pub(super) fn awaits_odom(&self) -> bool {
        self.requires_odom() && self.odom().received.is_none() && self.odom().is_checked()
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
