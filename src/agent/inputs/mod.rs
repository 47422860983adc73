//! All that a robot hears of the world.

pub(super) mod filter;
pub(super) mod input;

use serde::{Deserialize, Serialize};

use super::{Constraint, Hold, SourceId, Team};
use crate::math::geometry::Point;
use input::{Fix, Input, Need};

/// All the sources that one robot uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Inputs {
    /// First those that have a topic, then those that move by script, then the plain points.
    inputs: Vec<Input>,
    /// Where the second and the third kind begin.
    kinds: [usize; 2],
    /// Where the ones that every tick needs are.
    odom: usize,
    target: Option<usize>,
    intruder: Option<usize>,
    /// Whether anything needs velocities.
    predict: bool,
}

impl Inputs {
    pub(super) fn new(team: &Team, robot: usize) -> Self {
        let (own, constraints) = (&team.robots[robot], team.constraints_of(robot));
        let predict = team.optimizer.lookahead
            || constraints.clone().any(|it| matches!(it, Constraint::KeepOut { .. }));
        let required = constraints.flat_map(Constraint::sources).chain(team.world.points.iter().copied());
        let mut needs: Vec<_> =
            required.chain(team.world.target).chain(own.intruder).map(|id| (id, Need::Required)).collect();
        needs.push((own.odom, if own.needs_odom { Need::Required } else { Need::OnceHeard }));
        match team.world.intruders.as_ref().map(|intruders| (intruders.detections, &intruders.list)) {
            Some((Some(detections), _)) => needs.push((detections, Need::Required)),
            Some((None, list)) => needs.extend(list.iter().map(|id| (*id, Need::Optional))),
            None => {}
        }
        let kind = |id: SourceId| {
            u8::from(team.world.sources[id].topic.is_none()) + u8::from(team.world.sources[id].is_fixed())
        };
        needs.sort_by_key(|(id, _)| (kind(*id), *id));
        needs.dedup_by_key(|(id, _)| *id);
        let slot = |source| needs.iter().position(|(id, _)| *id == source);
        Self {
            kinds: [1, 2].map(|first| needs.partition_point(|(id, _)| kind(*id) < first)),
            odom: slot(own.odom).unwrap_or_default(),
            target: team.world.target.and_then(slot),
            intruder: own.intruder.and_then(slot),
            inputs: needs.into_iter().map(|(source, need)| Input::new(team, source, need, predict)).collect(),
            predict,
        }
    }

    /// The sources of all its inputs.
    pub(super) fn sources(&self) -> impl Iterator<Item = SourceId> {
        self.inputs.iter().map(|input| input.source)
    }

    /// Those that come from topics.
    pub(super) fn heard(&self) -> &[Input] {
        &self.inputs[..self.kinds[0]]
    }

    pub(super) fn heard_mut(&mut self, source: SourceId) -> Option<&mut Input> {
        self.inputs[..self.kinds[0]].iter_mut().find(|input| input.source == source)
    }

    /// One of the robot's own sources.
    pub(super) fn input(&self, source: SourceId) -> Option<&Input> {
        self.inputs.iter().find(|input| input.source == source)
    }

    pub(super) fn fix(&self, source: SourceId) -> Fix {
        self.input(source).map(|input| input.fix).unwrap_or_default()
    }

    pub(super) fn target(&self) -> Option<&Fix> {
        Some(&self.inputs[self.target?].fix)
    }

    pub(super) fn intruder(&self) -> Option<&Fix> {
        Some(&self.inputs[self.intruder?].fix)
    }

    /// The robot's measured position, if it has ever had one.
    pub(super) fn body(&self) -> Option<Point> {
        let odom = &self.inputs[self.odom];
        odom.heard.map(|_| odom.fix.raw)
    }

    /// Brings every input up to date, and gives the gravest reason to hold among them.
    pub(super) fn update(&mut self, team: &Team, first_tick: bool, now: f64, time: f64) -> Option<Hold> {
        let [scripted, plain] = self.kinds;
        let followed = scripted..if first_tick { self.inputs.len() } else { plain };
        self.inputs[followed].iter_mut().for_each(|input| input.follow(team, self.predict, time));
        let mut gravest = None;
        for input in &mut self.inputs[..scripted] {
            input.listen(team, now);
            if input.is_lacking() && !matches!(gravest, Some(Hold::NoPose(_))) {
                gravest = Some(input.heard.map_or(Hold::NoPose(input.source), |_| Hold::Stale(input.source)));
            }
        }
        gravest
    }
}
