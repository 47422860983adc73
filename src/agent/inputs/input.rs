//! One source as a robot has received it: its newest pose, and whether that is fresh.

use super::estimate::PointEstimate;
use super::filter::Filter;
use super::gate::{Gate, Sample, Verdict};
use super::monitor::OwnPose;
use crate::agent::config::{Rejection, Role, Source, SourceId, Team, World};
use crate::journal::{Persist, checkpoint};
use crate::math::geometry::{Point, Pose};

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
    /// The heading of the last good pose, if it is the robot's own.
    pub(crate) yaw: Option<f64>,
    filter: Option<Box<Filter>>,
    /// `None` without a topic, and in a recording that was made before poses were checked.
    gate: Option<Box<Gate>>,
    /// Whether a jump has been believed, and not yet acted on.
    pub(super) jumped: bool,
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
            yaw: None,
            filter: filtered.then(Box::default),
            gate: topic.as_ref().map(|_| Box::default()),
            jumped: false,
        }
    }

    /// `extent` is the size of the scene. A pose at `expected` needs no check.
    pub(super) fn handle_pose(
        &mut self,
        world: &World,
        pose: &Pose,
        extent: f64,
        expected: Option<Point>,
        now: f64,
    ) {
        let position = match world.accept(self.source, pose) {
            Ok(position) => position,
            Err(cause) => {
                self.gate.iter_mut().for_each(|gate| gate.unlatch());
                return self.reject(cause, pose.frame);
            }
        };
        let (source, sample) =
            (&world.sources[self.source], Sample { position, received: now, latched: pose.latched });
        let verdict = self.gate.as_mut().map_or(Verdict::Plausible, |gate| {
            match gate.judge(sample, source.top_speed(extent)) {
                Verdict::Refused if expected.is_some_and(|it| (it - position).norm() < 1e-6) => {
                    gate.believe(sample)
                }
                verdict => verdict,
            }
        });
        match verdict {
            Verdict::Refused => return self.reject(Rejection::Unreachable, pose.frame),
            Verdict::Jump => self.restart(),
            Verdict::Plausible => {}
        }
        self.estimate = PointEstimate::still(position);
        if source.role == Role::Odometry {
            self.yaw = source.heading(pose, &world.frame);
        }
        pose.frame.clone_into(&mut self.frame);
        self.accept(now, pose.latched);
    }

    fn restart(&mut self) {
        self.jumped = true;
        self.filter.iter_mut().for_each(|filter| **filter = Filter::default());
    }

    pub(crate) fn accept(&mut self, now: f64, latched: bool) {
        (self.received, self.latched, self.rejection) = (Some(now), latched, None);
    }

    pub(crate) fn reject(&mut self, cause: Rejection, frame: &str) {
        self.rejected += 1;
        // The publisher has withdrawn the pose that it had latched.
        self.latched &= !self.is_checked();
        if self.rejection.as_ref().is_none_or(|(last, last_frame)| *last != cause || last_frame != frame) {
            self.rejection = Some((cause, frame.to_owned()));
        }
    }

    /// From now on its silence counts.
    pub(crate) fn unlatch(&mut self, now: f64) {
        self.gate.iter_mut().for_each(|gate| gate.unlatch());
        if self.latched {
            self.accept(now, false);
        }
    }

    pub(crate) fn frame(&self) -> Option<&str> {
        self.received.map(|_| self.frame.as_str())
    }

    pub(crate) fn is_checked(&self) -> bool {
        self.gate.is_some()
    }

    /// The last good pose, and how far noise moves it.
    pub(crate) fn own_pose(&self) -> Option<(OwnPose, f64)> {
        let pose = OwnPose { position: self.estimate.measured, yaw: self.yaw, received: self.received? };
        Some((pose, self.gate.as_ref()?.reach.scatter()))
    }

    /// Whether the robot must hold for lack of it.
    pub(crate) fn is_lacking(&self) -> bool {
        !self.fresh
            && (self.need == Need::Required || (self.need == Need::OnceReceived && self.received.is_some()))
    }

    /// Brings a source that has a topic up to date.
    pub(super) fn update(&mut self, team: &Team, now: f64) {
        if let Some(position) = self.gate.as_mut().and_then(|gate| gate.poll_latched(now)) {
            self.estimate = PointEstimate::still(position);
            self.frame = self.rejection.take().map(|(_, frame)| frame).unwrap_or_default();
            self.accept(now, true);
            self.restart();
        }
        let Some(received) = self.received else { return };
        if let Some(filter) = &mut self.filter {
            filter.observe(&self.estimate.measured, received);
            self.estimate = PointEstimate::filtered(self.estimate.measured, filter, team, now);
        }
        let source = &team.world.sources[self.source];
        let lost =
            source.role == Role::Odometry && self.gate.as_ref().is_some_and(|gate| gate.is_in_doubt(now));
        self.fresh = source.is_fresh(now - received, self.latched) && !lost;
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
        let Self { estimate, received, latched, yaw, .. } = *self;
        let (filter, gate) = (self.filter.save(), self.gate.save());
        Self::Record { position: estimate.measured, received, latched, yaw, filter, gate }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        if record.received.is_some() {
            self.estimate = PointEstimate::still(record.position);
        }
        (self.received, self.latched, self.yaw) = (record.received, record.latched, record.yaw);
        self.gate.restore(&record.gate)?;
        self.filter.restore(&record.filter)
    }
}
