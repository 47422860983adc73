//! Writes a simulation to a bag, as a recorder beside a real team would.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::OUTPUTS;
use crate::agent::{Role, SourceId, Team};
use crate::bag::{BagError, Channel, Writer};
use crate::math::geometry::{Pose, nanoseconds};
use crate::messages::cdr::{self, Kind};
use crate::sim::{Member, Observer, Reading, Run, RunError};

/// The bag's time is the scenario's. A goal bears the time of its step in the trace, a period after its tick.
pub(crate) struct Recorder {
    team: Arc<Team>,
    writer: Writer,
    channels: HashMap<(String, Kind), Channel>,
    /// The first failure to write a reading, which is reported at the end of its step.
    written: Result<(), BagError>,
    step: u64,
    stop: Arc<AtomicBool>,
}

impl Recorder {
    /// Once `stop` is set, the run ends with an error after the step that it is in.
    pub(crate) fn create(bag: &Path, team: Arc<Team>, stop: Arc<AtomicBool>) -> Result<Self, BagError> {
        let (topics, most) =
            (OUTPUTS.len() * team.robots.len() + team.world.subscribed_sources().count(), Writer::MAX_TOPICS);
        if topics > most {
            return Err(BagError::at(
                bag,
                format_args!("this team has {topics} topics, and a bag holds {most}"),
            ));
        }
        if let Err(flaw) = team.check_ros_names() {
            log::warn!("Cordon can replay this bag, but ROS cannot: {flaw}");
        }
        Ok(Self {
            team,
            writer: Writer::create(bag)?,
            channels: HashMap::new(),
            written: Ok(()),
            step: 0,
            stop,
        })
    }

    pub(crate) fn finish(self) -> Result<(), RunError> {
        Ok(self.writer.finish()?)
    }

    fn write(&mut self, topic: String, kind: Kind, time: i64, message: &[u8]) -> Result<(), BagError> {
        let key = (topic, kind);
        let channel = match self.channels.get(&key) {
            Some(channel) => *channel,
            None => {
                let channel = self.writer.add_topic(&key.0, kind)?;
                *self.channels.entry(key).or_insert(channel)
            }
        };
        self.writer.write(channel, time, message)
    }

    fn encode(&self, source: SourceId, pose: &Pose) -> (Kind, Vec<u8>) {
        let source = &self.team.world.sources[source];
        match (&source.tf_frame, source.role) {
            (Some(child), _) => (Kind::Transforms, cdr::encode_transform(pose.stamp, child, pose)),
            (None, Role::Odometry) => (Kind::Odometry, cdr::encode_odometry(pose.stamp, pose)),
            (None, _) => (Kind::PoseStamped, cdr::encode_pose(pose.stamp, pose)),
        }
    }
}

impl Observer for Recorder {
    fn wants_journals(&self) -> bool {
        true
    }

    fn heard(&mut self, reading: &Reading) {
        let (source, time, (kind, message)) = match *reading {
            Reading::Pose { source, ref pose, time } => (source, time, self.encode(source, pose)),
            Reading::Detections { source, stamp, frame, positions, time } => {
                (source, time, (Kind::PoseArray, cdr::encode_detections(stamp, frame, positions)))
            }
        };
        let topic = self.team.topic(source).filter(|_| self.team.world.sources[source].echoes.is_none());
        if let (Some(topic), Ok(())) = (topic, &self.written) {
            self.written = self.write(topic, kind, nanoseconds(time), &message);
        }
    }

    fn observed(&mut self, run: &Run) -> Result<(), RunError> {
        std::mem::replace(&mut self.written, Ok(()))?;
        self.step = run.step;
        // However soon it is killed, a recording then has something to open.
        if run.step <= 1 {
            self.writer.flush()?;
        }
        if self.stop.load(Ordering::Relaxed) {
            return Err(RunError(format!("interrupted; the bag holds the first {} steps", run.step)));
        }
        Ok(())
    }

    fn ticked(&mut self, time: f64, members: &mut [Member]) -> Result<(), RunError> {
        let (team, next) = (self.team.clone(), nanoseconds((self.step + 1) as f64 / self.team.rate));
        for (robot, member) in members.iter_mut().enumerate().filter(|(_, member)| member.ticked) {
            if let Some(entry) = member.agent.poll_journal(next) {
                let topic = team.robot_topic(robot, Team::JOURNAL_TOPIC);
                self.write(topic, Kind::Bytes, nanoseconds(time), &cdr::encode_bytes(&entry))?;
            }
        }
        for (robot, Member { agent, .. }) in members.iter().enumerate().filter(|(_, member)| member.ticked) {
            self.write(
                team.robot_topic(robot, Team::TRACKER_TOPIC),
                Kind::Bytes,
                next,
                &cdr::encode_bytes(agent.message()),
            )?;
            if let Some(goal) = agent.goal() {
                let goal = cdr::encode_pose(next, &goal);
                self.write(team.robot_topic(robot, Team::GOAL_TOPIC), Kind::PoseStamped, next, &goal)?;
            }
        }
        Ok(())
    }
}
