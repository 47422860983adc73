//! One source as a robot has received it: its newest pose, and whether that is fresh.

use super::filter::Filter;
use crate::agent::config::{Rejection, Role, Source, SourceId, Team, World};
use crate::journal::{Persist, checkpoint};
use crate::math::geometry::{Point, Pose};

/// A point as a robot knows it at one tick.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PointEstimate {
    /// As last received.
    pub(crate) measured: Point,
    /// As the cost uses it: with lookahead, filtered and extrapolated to this tick.
    pub(crate) current: Point,
    /// How far it is expected to move in a tick.
    pub(crate) shift: Point,
}

impl PointEstimate {
    fn still(point: Point) -> Self {
        Self { measured: point, current: point, shift: Point::zeros() }
    }

    pub(crate) fn filtered(measured: Point, filter: &Filter, team: &Team, now: f64) -> Self {
        let Some((position, velocity)) = filter.predict(now) else { return Self::still(measured) };
        let current = if team.optimizer.lookahead { position } else { measured };
        Self { measured, current, shift: velocity * team.period() }
    }

    pub(crate) fn next(&self) -> Point {
        self.current + self.shift
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    Required,
    /// Odometry: a robot can do without, but must not lose it.
    OnceReceived,
    /// An intruder that may come and go.
    Optional,
}

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) source: SourceId,
    pub(crate) estimate: PointEstimate,
    /// When the last good pose came. Never set for a scripted source.
    pub(crate) received: Option<f64>,
    pub(crate) fresh: bool,
    pub(crate) rejected: u64,
    /// Why the last pose was rejected, with its frame. A good pose clears it.
    pub(crate) rejection: Option<(Rejection, String)>,
    pub(super) need: Need,
    latched: bool,
    /// The frame of the last good pose.
    frame: String,
    filter: Option<Box<Filter>>,
}

impl Input {
    /// With `predict`, a point that the robot depends on gets a velocity filter.
    pub(super) fn new(world: &World, source: SourceId, need: Need, predict: bool) -> Self {
        let own @ Source { topic, role, .. } = &world.sources[source];
        let filtered = predict
            && need == Need::Required
            && topic.is_some()
            && !matches!(role, Role::Odometry | Role::Detections);
        let fixed = own.scripted(0.0).filter(|_| own.is_fixed());
        Self {
            source,
            estimate: PointEstimate::still(fixed.unwrap_or_default()),
            received: None,
            fresh: fixed.is_some(),
            rejected: 0,
            rejection: None,
            need,
            latched: false,
            frame: String::new(),
            filter: filtered.then(Box::default),
        }
    }

    pub(crate) fn handle_pose(&mut self, world: &World, pose: &Pose, now: f64) {
        match world.accept(self.source, pose) {
            Ok(position) => {
                self.estimate = PointEstimate::still(position);
                pose.frame.clone_into(&mut self.frame);
                self.accept(now, pose.latched);
            }
            Err(cause) => self.reject(cause, pose.frame),
        }
    }

    pub(crate) fn accept(&mut self, now: f64, latched: bool) {
        (self.received, self.latched, self.rejection) = (Some(now), latched, None);
    }

    pub(crate) fn reject(&mut self, cause: Rejection, frame: &str) {
        self.rejected += 1;
        if self.rejection.as_ref().is_none_or(|(last, last_frame)| *last != cause || last_frame != frame) {
            self.rejection = Some((cause, frame.to_owned()));
        }
    }

    /// From now on its silence counts.
    pub(crate) fn unlatch(&mut self, now: f64) {
        if self.latched {
            self.accept(now, false);
        }
    }

    pub(crate) fn frame(&self) -> Option<&str> {
        self.received.map(|_| self.frame.as_str())
    }

    /// Whether the robot must hold for lack of it.
    pub(crate) fn is_lacking(&self) -> bool {
        !self.fresh
            && (self.need == Need::Required || (self.need == Need::OnceReceived && self.received.is_some()))
    }

    /// Brings a source that has a topic up to date.
    pub(super) fn update(&mut self, team: &Team, now: f64) {
        let Some(received) = self.received else { return };
        if let Some(filter) = &mut self.filter {
            filter.observe(&self.estimate.measured, received);
            self.estimate = PointEstimate::filtered(self.estimate.measured, filter, team, now);
        }
        self.fresh = team.world.sources[self.source].is_fresh(now - received, self.latched);
    }

    /// Moves a source that has no topic along its script.
    pub(super) fn follow_script(&mut self, team: &Team, predict: bool, time: f64) {
        let Some(motion) = &team.world.sources[self.source].motion else { return };
        self.estimate = PointEstimate::still(motion.at(time));
        if predict {
            self.estimate.shift = motion.at(time + team.period()) - self.estimate.current;
        }
        self.fresh = true;
    }
}

impl Persist for Input {
    type Record = checkpoint::Input;

    fn save(&self) -> Self::Record {
        let Self { estimate, received, latched, .. } = *self;
        Self::Record { position: estimate.measured, received, latched, filter: self.filter.save() }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        if record.received.is_some() {
            self.estimate = PointEstimate::still(record.position);
        }
        (self.received, self.latched) = (record.received, record.latched);
        self.filter.restore(&record.filter)
    }
}
