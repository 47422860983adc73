//! A robot's view of the world: the newest pose of each of its sources, and how fresh it is.

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::{Constraint, Hold, Refusal, Role, SourceId, Team};
use crate::geometry::{Point, Pose};

/// A point as a robot knows it at one tick.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Fix {
    /// As last heard.
    pub(super) raw: Point,
    /// As the cost uses it: filtered and brought up to date if lookahead is on.
    pub(super) now: Point,
    /// How far it is expected to move in a tick.
    pub(super) shift: Point,
}

impl Fix {
    #[inline]
    pub(super) fn still(point: Point) -> Self {
        Self { raw: point, now: point, shift: Point::zeros() }
    }

    /// Adds what a filter can tell.
    pub(super) fn refine(&mut self, filter: &Filter, team: &Team, now: f64) {
        *self = Self::still(self.raw);
        if let Some((position, velocity)) = filter.predict(now) {
            self.shift = velocity * team.period();
            self.now = if team.lookahead { position } else { self.raw };
        }
    }

    #[inline]
    pub(super) fn next(&self) -> Point {
        self.now + self.shift
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Need {
    Required,
    /// Odometry: a robot can do without, but not lose it.
    OnceHeard,
    /// An intruder that may come and go.
    Optional,
}

/// One source, as one robot has heard it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Input {
    pub(super) source: SourceId,
    pub(super) fix: Fix,
    /// When the last good pose came. Never set for a source that is followed by script.
    pub(super) heard: Option<f64>,
    pub(super) fresh: bool,
    pub(super) refused: u64,
    /// The cause of the last refusal, with the frame that the pose was in, until a good pose comes.
    #[serde(skip)]
    pub(super) refusal: Option<(Refusal, String)>,
    need: Need,
    latched: bool,
    filter: Option<Box<Filter>>,
}

impl Input {
    #[inline]
    pub(super) fn hear(&mut self, now: f64, latched: bool) {
        (self.heard, self.latched) = (Some(now), latched);
        if self.refusal.is_some() {
            self.refusal = None;
        }
    }

    pub(super) fn refuse(&mut self, cause: Refusal, frame: &str) {
        self.refused += 1;
        if self.refusal.as_ref().is_none_or(|(last, last_frame)| *last != cause || last_frame != frame) {
            self.refusal = Some((cause, frame.to_owned()));
        }
    }

    #[inline]
    pub(super) fn handle_pose(&mut self, team: &Team, pose: &Pose, now: f64) {
        match team.sources[self.source].accept(pose, &team.frame, team.dimension()) {
            Ok(position) => {
                self.fix = Fix::still(position);
                self.hear(now, pose.latched);
            }
            Err(cause) => self.refuse(cause, pose.frame),
        }
    }

    /// Whether the robot holds for want of it.
    #[inline]
    pub(super) fn is_lacking(&self) -> bool {
        !self.fresh && (self.need == Need::Required || (self.need == Need::OnceHeard && self.heard.is_some()))
    }

    /// From now on its silence counts.
    pub(super) fn unlatch(&mut self, now: f64) {
        if self.latched {
            self.hear(now, false);
        }
    }

    #[inline]
    fn update(&mut self, team: &Team, predict: bool, now: f64, time: f64) {
        let source = &team.sources[self.source];
        if let (None, Some(motion)) = (&source.topic, &source.motion) {
            self.fix = Fix::still(motion.at(time));
            if predict {
                self.fix.shift = motion.at(time + team.period()) - self.fix.now;
            }
            self.fresh = true;
            return;
        }
        let Some(heard) = self.heard else { return };
        if let Some(filter) = &mut self.filter {
            filter.observe(&self.fix.raw, heard);
            self.fix.refine(filter, team, now);
        }
        let timeless = self.latched && source.timeout.is_none();
        self.fresh = timeless || now - heard <= source.timeout.unwrap_or(team.input_timeout);
    }
}

/// All the sources that one robot uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Senses {
    /// In rising order of source.
    inputs: Vec<Input>,
    /// Whether anything needs velocities.
    predict: bool,
}

impl Senses {
    pub(super) fn new(team: &Team, robot: usize) -> Self {
        let (own, constraints) = (&team.robots[robot], team.constraints_of(robot));
        let predict =
            team.lookahead || constraints.clone().any(|it| matches!(it, Constraint::KeepOut { .. }));
        let required = constraints.flat_map(Constraint::sources).chain(team.points.iter().copied());
        let mut needs: Vec<_> =
            required.chain(team.target).chain(own.intruder).map(|id| (id, Need::Required)).collect();
        needs.push((own.odom, if own.needs_odom { Need::Required } else { Need::OnceHeard }));
        match team.intruders.as_ref().map(|intruders| (intruders.detections, &intruders.list)) {
            Some((Some(detections), _)) => needs.push((detections, Need::Required)),
            Some((None, list)) => needs.extend(list.iter().map(|id| (*id, Need::Optional))),
            None => {}
        }
        needs.sort_by_key(|(id, _)| *id);
        needs.dedup_by_key(|(id, _)| *id);
        let input = |(source, need): (SourceId, Need)| {
            let heard_point = team.sources[source].topic.is_some()
                && !matches!(team.sources[source].role, Role::Odometry | Role::Detections);
            let filter = (predict && heard_point && need == Need::Required).then(Box::default);
            let fix = Fix::default();
            Input {
                source,
                fix,
                heard: None,
                fresh: false,
                refused: 0,
                refusal: None,
                need,
                latched: false,
                filter,
            }
        };
        Self { inputs: needs.into_iter().map(input).collect(), predict }
    }

    pub(super) fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    #[inline]
    fn slot(&self, source: SourceId) -> usize {
        // Robots have few inputs, and counting beats a search that branches.
        self.inputs.iter().filter(|input| input.source < source).count()
    }

    #[inline]
    pub(super) fn input_mut(&mut self, source: SourceId) -> Option<&mut Input> {
        let slot = self.slot(source);
        self.inputs.get_mut(slot).filter(|input| input.source == source)
    }

    /// One of the robot's own sources.
    #[inline]
    pub(super) fn input(&self, source: SourceId) -> &Input {
        &self.inputs[self.slot(source)]
    }

    /// Brings every input up to date, and gives the gravest reason to hold among them.
    #[inline]
    pub(super) fn update(&mut self, team: &Team, now: f64, time: f64) -> Option<Hold> {
        let mut gravest = None;
        for input in &mut self.inputs {
            input.update(team, self.predict, now, time);
            if input.is_lacking() && !matches!(gravest, Some(Hold::Unheard(_))) {
                gravest =
                    Some(input.heard.map_or(Hold::Unheard(input.source), |_| Hold::Stale(input.source)));
            }
        }
        gravest
    }
}
