//! Writes an agent's journal, and runs the ticks of one again.

use std::sync::Arc;

use super::{Agent, Hold, Phase, Setting, Team};
use crate::journal::checkpoint::{self, StepFailure};
use crate::journal::{Checkpoint, Entry, Event, JournalError, Persist};
use crate::math::geometry::Pose;
use crate::math::hash::fnv1a;

/// Raise this when the same inputs would give other waypoints.
const REVISION: u32 = 2;
/// Ticks between checkpoints, which bounds what a gap in a recording costs.
const CHECKPOINT_INTERVAL: u64 = 100;

/// What has been recorded since the last entry.
#[derive(Default)]
pub(super) struct Journal {
    checkpoint: Option<Vec<u8>>,
    events: Vec<Event>,
}

impl Agent {
    /// Switches the journal on or off. While it is on, call [`Self::poll_journal`] after every tick.
    pub(crate) fn set_journal(&mut self, on: bool) {
        if on != self.journal.is_some() {
            self.journal = on.then(|| {
                Box::new(Journal { checkpoint: checkpoint::encode(&self.save()), events: Vec::new() })
            });
        }
    }

    /// The entry for the tick just taken, whose goal carries `stamp`.
    pub(crate) fn poll_journal(&mut self, stamp: i64) -> Option<Vec<u8>> {
        let Journal { checkpoint, events } = std::mem::take(self.journal.as_deref_mut()?);
        let (tick, now, waypoint) = (self.clock.ticks, self.clock.last_tick, self.waypoint);
        if tick % CHECKPOINT_INTERVAL == 0 {
            self.journal.as_mut()?.checkpoint = checkpoint::encode(&self.save());
        }
        let (layout, robot, incarnation) = (self.layout(), self.robot, self.exchange.incarnation());
        Entry { layout, robot, incarnation, tick, now, stamp, checkpoint, events, waypoint }.encode()
    }

    /// The agent as it was just before an entry, if that has a checkpoint.
    pub(crate) fn resume(team: &Arc<Team>, entry: &Entry) -> Result<Option<Self>, JournalError> {
        let Some(checkpoint) = &entry.checkpoint else { return Ok(None) };
        let agent = (entry.robot < team.robots.len()).then(|| Self::new(team.clone(), entry.robot, 0, None));
        let mut agent =
            agent.filter(|agent| agent.layout() == entry.layout).ok_or(JournalError::OtherScenario)?;
        let checkpoint = Checkpoint::decode(checkpoint)?;
        if checkpoint.revision > REVISION {
            return Err(JournalError::NewerRevision(checkpoint.revision));
        }
        // Revision 2 replaced the way round teammates and obstacles, and the choice of an intruder.
        if checkpoint.revision < 2 && (team.obstacles_of(entry.robot) > 0 || team.world.intruders.is_some()) {
            return Err(JournalError::EarlierRevision(checkpoint.revision));
        }
        agent.restore(&checkpoint).ok_or(JournalError::Damaged)?;
        Ok(Some(agent))
    }

    /// Whether `entry` is this agent's next tick.
    pub(crate) fn is_followed_by(&self, entry: &Entry) -> bool {
        (entry.robot, entry.incarnation, entry.tick)
            == (self.robot, self.exchange.incarnation(), self.clock.ticks + 1)
    }

    /// Takes the tick that `entry` records.
    pub(crate) fn rerun(&mut self, entry: &Entry) {
        let mut changes = Vec::new();
        for event in &entry.events {
            match *event {
                Event::Pose { source, ref frame, position, orientation, latched, stamp, now } => {
                    self.handle_pose(source, &Pose { frame, position, orientation, latched, stamp }, now);
                }
                Event::Detections { source, stamp, ref frame, ref positions, now } => {
                    self.handle_detections(source, stamp, frame, positions, now)
                }
                Event::PublisherGone { source, now } => self.handle_publisher_gone(source, now),
                Event::Message { from, ref bytes, now } => self.handle_message(from, bytes, now),
                Event::Command { ref bytes } => drop(self.handle_command(bytes)),
                Event::Heartbeat { now } => self.handle_heartbeat(now),
                Event::OwnHold { held, date } => self.hold_itself(held, date),
                Event::Tune { ref name, value } => changes.push((name.as_str(), Setting::from(value))),
            }
        }
        // A refusal means that the scenario differs, which the goals will show.
        if !changes.is_empty() {
            let _ = self.tune(&changes);
        }
        self.tick(entry.now);
    }

    pub(super) fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(journal) = &mut self.journal {
            journal.events.push(event());
        }
    }

    fn save(&self) -> Checkpoint {
        Checkpoint {
            revision: REVISION,
            clock: self.clock.save(),
            inputs: self.inputs.all.save(),
            requires_odom: self.inputs.requires_odom(),
            extent: self.inputs.extent,
            monitor: self.monitor.save(),
            exchange: self.exchange.save(),
            pairing: self.pairing.save(),
            optimizer: self.optimizer.save(),
            safety: Some(self.safety.save()),
            operator: Some(self.operator.save()),
            waypoint: self.waypoint,
            step_failure: match self.phase.hold() {
                Some(Hold::EmptySet) => Some(StepFailure::EmptySet),
                Some(Hold::StepTooLarge) => Some(StepFailure::StepTooLarge),
                Some(Hold::NotFinite) => Some(StepFailure::NotFinite),
                _ => None,
            },
            under_way: self.under_way,
            tuned: self.optimizer.tuned.iter().map(|(name, value)| (name.clone(), value.number())).collect(),
        }
    }

    fn restore(&mut self, checkpoint: &Checkpoint) -> Option<()> {
        if let Some(operator) = &checkpoint.operator {
            self.operator.restore(operator, checkpoint.exchange.incarnation)?;
            self.apply_settings();
        }
        let tuned = checkpoint.tuned.iter().map(|(name, value)| (name.as_str(), Setting::from(*value)));
        let _ = self.optimizer.tune(&tuned.collect::<Vec<_>>());
        if checkpoint.requires_odom {
            self.require_odom();
        }
        (self.waypoint, self.under_way) = (checkpoint.waypoint, checkpoint.under_way);
        self.phase = match checkpoint.step_failure {
            Some(StepFailure::EmptySet) => Phase::Holding(Hold::EmptySet),
            Some(StepFailure::StepTooLarge) => Phase::Holding(Hold::StepTooLarge),
            Some(StepFailure::NotFinite) => Phase::Holding(Hold::NotFinite),
            None => Phase::Created,
        };
        self.clock.restore(&checkpoint.clock)?;
        self.inputs.all.restore(&checkpoint.inputs)?;
        self.inputs.extent = checkpoint.extent;
        self.monitor.restore(&checkpoint.monitor)?;
        self.exchange.restore(&checkpoint.exchange)?;
        self.pairing.restore(&checkpoint.pairing)?;
        self.optimizer.restore(&checkpoint.optimizer)?;
        checkpoint.safety.iter().try_for_each(|safety| self.safety.restore(safety))
    }

    fn layout(&self) -> u32 {
        let inputs = self.inputs.all.iter().map(|input| input.source as u32);
        fnv1a(inputs.chain([self.team.protocol.fingerprint]).flat_map(u32::to_le_bytes))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::Scenario;

    #[test]
    fn a_checkpoint_of_the_wrong_shape_is_refused_though_its_checksum_is_right() {
        let scenario = Scenario::parse(include_str!("../../config/papers/unbalanced.yaml")).unwrap();
        let mut agent = scenario.agent("agent_1", 1).unwrap();
        let sound = json!(agent.save());
        agent.set_journal(true);
        agent.tick(0.0);
        let entry = Entry::decode(&agent.poll_journal(0).unwrap()).unwrap();
        let resume = |state: Value| {
            let checkpoint = checkpoint::encode(&serde_json::from_value::<Checkpoint>(state).unwrap());
            Agent::resume(&scenario.team, &Entry { checkpoint, ..entry.clone() }).err()
        };
        assert_eq!(resume(sound.clone()), None);
        for (part, forged) in [
            ("/exchange/mixer/Rounds/history", json!([])),
            ("/exchange/peers", json!([])),
            ("/exchange/gossip", json!({"entries": [], "cursor": 0})),
            ("/inputs", json!([])),
            ("/clock/ticks", json!(u64::MAX)),
        ] {
            let mut state = sound.clone();
            *state.pointer_mut(part).unwrap() = forged;
            assert_eq!(resume(state), Some(JournalError::Damaged), "{part}");
        }
        let mut newer = sound;
        newer["revision"] = json!(99);
        assert_eq!(resume(newer), Some(JournalError::NewerRevision(99)));
    }
}
