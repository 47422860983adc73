//! One source as a robot has heard it: its newest pose, and how fresh that is.

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::{Refusal, Role, Source, SourceId, Team};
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
    #[inline(never)]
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
pub(super) enum Need {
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
    /// With `predict`, a point that the robot depends on gets a filter for its velocity.
    pub(super) fn new(team: &Team, source: SourceId, need: Need, predict: bool) -> Self {
        let Source { topic, role, .. } = &team.sources[source];
        let filtered = predict
            && need == Need::Required
            && topic.is_some()
            && !matches!(role, Role::Odometry | Role::Detections);
        let (fix, filter) = (Fix::default(), filtered.then(Box::default));
        Self {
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
    }

    #[inline]
    pub(super) fn hear(&mut self, now: f64, latched: bool) {
        (self.heard, self.latched) = (Some(now), latched);
        if self.refusal.is_some() {
            self.refusal = None;
        }
    }

    #[cold]
    pub(super) fn refuse(&mut self, cause: Refusal, frame: &str) {
        self.refused += 1;
        if self.refusal.as_ref().is_none_or(|(last, last_frame)| *last != cause || last_frame != frame) {
            self.refusal = Some((cause, frame.to_owned()));
        }
    }

    #[inline(always)]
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

    #[inline(always)]
    pub(super) fn listen(&mut self, team: &Team, now: f64) {
        let Some(heard) = self.heard else { return };
        if let Some(filter) = &mut self.filter {
            filter.observe(&self.fix.raw, heard);
            self.fix.refine(filter, team, now);
        }
        self.fresh = heard >= now || self.outlasts(team, now - heard);
    }

    /// Whether its pose still counts after this long a silence.
    #[inline(never)]
    fn outlasts(&self, team: &Team, silence: f64) -> bool {
        match team.sources[self.source].timeout {
            Some(timeout) => silence <= timeout,
            None => self.latched || silence <= team.input_timeout,
        }
    }

    /// Sets a source that has no topic by its motion.
    #[inline(never)]
    pub(super) fn follow(&mut self, team: &Team, predict: bool, time: f64) {
        let Some(motion) = &team.sources[self.source].motion else { return };
        self.fix = Fix::still(motion.at(time));
        if predict {
            self.fix.shift = motion.at(time + team.period()) - self.fix.now;
        }
        self.fresh = true;
    }
}
