//! What each message of a recording claims or attests.

use std::fmt::Display;
use std::sync::Arc;

use super::ledger::{Claim, Content, Ledger, Subject, Verdict};
use super::rerun::{Reruns, Tick};
use super::{Verified, VerifyError};
use crate::agent::Team;
use crate::exchange::{note_sender, serial};
use crate::journal::{Entry, Event, JournalError};
use crate::math::geometry::Point;
use crate::messages::cdr::{self, Kind};
use crate::sim::Reading;

/// Times are in nanoseconds since the bag began.
pub(super) struct Audit<'a> {
    team: &'a Team,
    reruns: Reruns,
    ledger: Ledger,
    found: Verified,
}

impl<'a> Audit<'a> {
    pub(super) fn new(team: &'a Arc<Team>) -> Self {
        Self {
            team,
            reruns: Reruns::new(team),
            ledger: Ledger::new(team.period()),
            found: Verified::default(),
        }
    }

    pub(super) fn journal(&mut self, robot: usize, time: i64, message: &[u8]) -> Result<(), VerifyError> {
        let entry = cdr::decode_bytes(message).map_or(Err(JournalError::Damaged), Entry::decode);
        let (tick, entry) = match entry.and_then(|entry| Ok((self.reruns.tick(robot, &entry)?, entry))) {
            Ok(both) => both,
            Err(error @ (JournalError::Version(_) | JournalError::EarlierRevision(_))) => {
                return Err(VerifyError::Unfit(format!("a journal cannot be used: {error}")));
            }
            Err(error) => return self.fail(robot, time, format_args!("its journal cannot be used: {error}")),
        };
        match tick {
            Tick::Same(off) => self.found.max_difference = self.found.max_difference.max(off),
            Tick::Differs(difference) => {
                let what =
                    format!("the goal that this scenario gives differs from the recorded one {difference}");
                return self.fail(robot, time, what);
            }
            Tick::Skipped => return Ok(()),
        }
        if let Some(waypoint) = entry.waypoint {
            let goal = places(&self.team.world.frame, &[waypoint], None);
            self.ledger.record(time, Subject::Goal(robot), entry.stamp, goal);
        }
        for event in entry.events {
            let (subject, id, content) = match event {
                Event::Pose { source, frame, position, orientation, stamp, .. } => {
                    (Subject::Source(source), Some(stamp), places(&frame, &[position], orientation))
                }
                Event::Detections { source, stamp, frame, positions, .. } => {
                    (Subject::Source(source), Some(stamp), places(&frame, &positions, None))
                }
                // A note has no topic of its sender's to be found on.
                Event::Message { bytes, .. } if note_sender(&bytes).is_some() => continue,
                Event::Message { from, bytes, .. } => {
                    (Subject::Tracker(from), serial(&bytes), Content::Bytes(bytes))
                }
                _ => continue,
            };
            match id {
                Some(id) => self.ledger.claim(Claim { robot, time, subject, id, content }),
                None => self.found.unchecked_inputs += 1,
            }
        }
        Ok(())
    }

    pub(super) fn goal(&mut self, robot: usize, time: i64, message: &[u8]) -> Result<(), VerifyError> {
        let mut goal = match cdr::decode_pose(Kind::PoseStamped, message) {
            Ok(goal) => goal,
            Err(error) => return self.fail(robot, time, format_args!("its goal cannot be read: {error}")),
        };
        // A node may set the height of a goal in the plane.
        if self.team.world.dimension < 3 {
            goal.position.z = 0.0;
        }
        let content = places(&goal.frame, &[goal.position], None);
        self.ledger.claim(Claim { robot, time, subject: Subject::Goal(robot), id: goal.stamp, content });
        Ok(())
    }

    pub(super) fn tracker(&mut self, robot: usize, time: i64, message: &[u8]) {
        if let Some((id, bytes)) =
            cdr::decode_bytes(message).ok().and_then(|bytes| Some((serial(bytes)?, bytes)))
        {
            self.ledger.record(time, Subject::Tracker(robot), id, Content::Bytes(bytes.to_vec()));
        }
    }

    pub(super) fn reading(&mut self, time: i64, reading: &Reading) {
        let (source, stamp, content) = match *reading {
            Reading::Pose { source, pose, .. } => {
                (source, pose.stamp, places(pose.frame, &[pose.position], pose.orientation))
            }
            Reading::Detections { source, stamp, frame, positions, .. } => {
                (source, stamp, places(frame, positions, None))
            }
        };
        self.ledger.record(time, Subject::Source(source), stamp, content);
    }

    /// Judges the claims that are due by `now`.
    pub(super) fn settle(&mut self, now: i64) -> Result<(), VerifyError> {
        while let Some((Claim { robot, time, subject, .. }, verdict)) = self.ledger.judge(now) {
            let (team, found) = (self.team, &mut self.found);
            match (verdict, subject) {
                (Verdict::Confirmed, Subject::Goal(_)) => found.goals += 1,
                (Verdict::Confirmed, _) => found.inputs += 1,
                (Verdict::Unknown, Subject::Goal(_)) => {
                    *found.unchecked_goals.entry(team.robots[robot].name.clone()).or_default() += 1;
                }
                (Verdict::Unknown, _) => found.unchecked_inputs += 1,
                (Verdict::Contradicted(difference), _) => {
                    let (topic, original) = match subject {
                        Subject::Goal(robot) => {
                            (team.robot_topic(robot, Team::GOAL_TOPIC), "its inputs give")
                        }
                        Subject::Tracker(from) => (team.robot_topic(from, Team::TRACKER_TOPIC), "it used"),
                        Subject::Source(source) => (team.topic(source).unwrap_or_default(), "it used"),
                    };
                    let what =
                        format!("the message on {topic} differs from the one that {original} {difference}");
                    return Err(self.failure(robot, time, what));
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Verified, VerifyError> {
        self.settle(i64::MAX)?;
        self.found.warn();
        if self.found.goals == 0 {
            let cause =
                "no goal could be checked, as none follows a checkpoint in its journal; record for longer";
            return Err(VerifyError::Failed(cause.into()));
        }
        Ok(self.found)
    }

    /// Fails for this, unless something earlier that has yet to be judged fails first.
    fn fail(&mut self, robot: usize, time: i64, what: impl Display) -> Result<(), VerifyError> {
        self.settle(i64::MAX)?;
        Err(self.failure(robot, time, what))
    }

    fn failure(&self, robot: usize, time: i64, what: impl Display) -> VerifyError {
        VerifyError::Failed(format!("{} at {:.3} s: {what}", self.team.robots[robot].name, time as f64 / 1e9))
    }
}

/// A recording gives a bare point the orientation of no turn.
fn places(frame: &str, positions: &[Point], orientation: Option<[f64; 4]>) -> Content {
    let orientation = orientation.unwrap_or(cdr::NO_TURN);
    Content::Places { frame: frame.to_owned(), positions: positions.to_vec(), orientation }
}
