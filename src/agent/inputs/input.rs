//! One source as a robot has heard it: its newest pose, and how fresh that is.

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use crate::agent::{Rejection, Role, Source, SourceId, Team};
use crate::math::geometry::{Point, Pose};

/// A point as a robot knows it at one tick.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Fix {
    /// As last heard.
    pub(crate) raw: Point,
    /// As the cost uses it: filtered and brought up to date if lookahead is on.
    pub(crate) now: Point,
    /// How far it is expected to move in a tick.
    pub(crate) shift: Point,
}

impl Fix {
    pub(crate) fn still(point: Point) -> Self {
        Self { raw: point, now: point, shift: Point::zeros() }
    }

    /// Adds what a filter can tell.
    pub(crate) fn refine(&mut self, filter: &Filter, team: &Team, now: f64) {
        *self = Self::still(self.raw);
        if let Some((position, velocity)) = filter.predict(now) {
            self.shift = velocity * team.period();
            self.now = if team.optimizer.lookahead { position } else { self.raw };
        }
    }

    pub(crate) fn next(&self) -> Point {
        self.now + self.shift
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Need {
    Required,
    /// Odometry: a robot can do without, but not lose it.
    OnceHeard,
    /// An intruder that may come and go.
    Optional,
}

/// One source, as one robot has heard it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Input {
    pub(crate) source: SourceId,
    pub(crate) fix: Fix,
    /// When the last good pose came. Never set for a source that is followed by script.
    pub(crate) heard: Option<f64>,
    pub(crate) fresh: bool,
    pub(crate) refused: u64,
    /// The cause of the last refusal, with the frame that the pose was in, until a good pose comes.
    #[serde(skip)]
    pub(crate) refusal: Option<(Rejection, String)>,
    need: Need,
    latched: bool,
    filter: Option<Box<Filter>>,
}

impl Input {
    /// With `predict`, a point that the robot depends on gets a filter for its velocity.
    pub(crate) fn new(team: &Team, source: SourceId, need: Need, predict: bool) -> Self {
        let Source { topic, role, .. } = &team.world.sources[source];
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

    pub(crate) fn hear(&mut self, now: f64, latched: bool) {
        (self.heard, self.latched) = (Some(now), latched);
        if self.refusal.is_some() {
            self.refusal = None;
        }
    }

    pub(crate) fn refuse(&mut self, cause: Rejection, frame: &str) {
        self.refused += 1;
        if self.refusal.as_ref().is_none_or(|(last, last_frame)| *last != cause || last_frame != frame) {
            self.refusal = Some((cause, frame.to_owned()));
        }
    }

    pub(crate) fn handle_pose(&mut self, team: &Team, pose: &Pose, now: f64) {
        match team.world.sources[self.source].accept(pose, &team.world.frame, team.world.dimension) {
            Ok(position) => {
                self.fix = Fix::still(position);
                self.hear(now, pose.latched);
            }
            Err(cause) => self.refuse(cause, pose.frame),
        }
    }

    /// Whether the robot holds for want of it.
    pub(crate) fn is_lacking(&self) -> bool {
        !self.fresh && (self.need == Need::Required || (self.need == Need::OnceHeard && self.heard.is_some()))
    }

    /// From now on its silence counts.
    pub(crate) fn unlatch(&mut self, now: f64) {
        if self.latched {
            self.hear(now, false);
        }
    }

    pub(crate) fn listen(&mut self, team: &Team, now: f64) {
        let Some(heard) = self.heard else { return };
        if let Some(filter) = &mut self.filter {
            filter.observe(&self.fix.raw, heard);
            self.fix.refine(filter, team, now);
        }
        self.fresh = heard >= now || self.outlasts(team, now - heard);
    }

    /// Whether its pose still counts after this long a silence.
    fn outlasts(&self, team: &Team, silence: f64) -> bool {
        team.world.sources[self.source].is_fresh(silence, self.latched)
    }

    /// Sets a source that has no topic by its motion.
    pub(crate) fn follow(&mut self, team: &Team, predict: bool, time: f64) {
        let Some(motion) = &team.world.sources[self.source].motion else { return };
        self.fix = Fix::still(motion.at(time));
        if predict {
            self.fix.shift = motion.at(time + team.period()) - self.fix.now;
        }
        self.fresh = true;
    }
}
