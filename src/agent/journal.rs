//! A record of what an agent was told, from which any of its ticks can be computed again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Agent, Memory, Setting, SourceId, Team};
use crate::math::geometry::{Point, Pose};
use crate::math::hash::fnv1a;

const MAGIC: u8 = b'J';
const VERSION: u8 = 1;
/// Ticks between checkpoints, which bounds what a gap in a recording costs.
const CHECKPOINT_INTERVAL: u64 = 100;

/// One call of a `handle_` method, or a change of a setting.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Event {
    Pose {
        source: SourceId,
        frame: String,
        position: Point,
        orientation: Option<[f64; 4]>,
        latched: bool,
        stamp: i64,
        now: f64,
    },
    Detections {
        source: SourceId,
        stamp: i64,
        frame: String,
        positions: Vec<Point>,
        now: f64,
    },
    PublisherGone {
        source: SourceId,
        now: f64,
    },
    Message {
        from: usize,
        bytes: Vec<u8>,
        now: f64,
    },
    Tune {
        name: String,
        value: Setting,
    },
}

impl Event {
    pub(super) fn pose(source: SourceId, pose: &Pose, now: f64) -> Self {
        let Pose { frame, position, orientation, latched, stamp } = *pose;
        Self::Pose { source, frame: frame.to_owned(), position, orientation, latched, stamp, now }
    }
}

/// What has been noted since the last entry.
#[derive(Default)]
pub(super) struct Journal {
    checkpoint: Option<Vec<u8>>,
    events: Vec<Event>,
}

impl Journal {
    fn note(&mut self, event: impl FnOnce() -> Event) {
        self.events.push(event());
    }
}

/// Why a journal entry cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum JournalError {
    #[error("it is damaged, or is not a journal entry")]
    Damaged,
    #[error("it is of format version {0}, and this build reads version {VERSION}")]
    Version(u8),
    #[error("it was made with a scenario whose robots, graph, method or sources differ")]
    OtherScenario,
}

/// One tick of one robot.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// Stands for the shape of the agent's memory.
    layout: u32,
    pub(crate) robot: usize,
    incarnation: u32,
    tick: u64,
    pub(crate) now: f64,
    /// The header stamp of the goal that came of this tick, in nanoseconds.
    pub(crate) stamp: i64,
    /// The agent's memory before the events.
    checkpoint: Option<Vec<u8>>,
    pub(crate) events: Vec<Event>,
    pub(crate) waypoint: Option<Point>,
}

impl Entry {
    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, JournalError> {
        match bytes.split_last_chunk() {
            Some((signed @ [MAGIC, VERSION, body @ ..], sum)) if *sum == checksum(signed) => {
                postcard::from_bytes(body).map_err(|_| JournalError::Damaged)
            }
            Some(([MAGIC, version, ..], _)) if *version != VERSION => Err(JournalError::Version(*version)),
            _ => Err(JournalError::Damaged),
        }
    }

    fn encode(&self) -> Option<Vec<u8>> {
        let mut bytes = postcard::to_extend(self, vec![MAGIC, VERSION]).ok()?;
        bytes.extend(checksum(&bytes));
        Some(bytes)
    }
}

pub(crate) fn checksum(bytes: &[u8]) -> [u8; 4] {
    fnv1a(bytes.iter().copied()).to_le_bytes()
}

/// Whether a checkpoint has the inputs, peers and buffers of a new agent, which a tick indexes without looking.
fn fits(checkpoint: &Memory, new: &Memory) -> bool {
    let outline = |memory: &Memory| json!([memory.inputs, memory.exchange, memory.ticks]);
    checkpoint.exchange.gossip().is_some() == new.exchange.gossip().is_some()
        && same_shape(&outline(checkpoint), &outline(new))
}

fn same_shape(found: &Value, new: &Value) -> bool {
    match (found, new) {
        (Value::Array(found), Value::Array(new)) => {
            found.len() == new.len() && found.iter().zip(new).all(|(found, new)| same_shape(found, new))
        }
        (Value::Object(found), Value::Object(new)) => new.iter().all(|(key, new)| {
            let is_index = ["robot", "source", "kinds", "odom", "target", "intruder"].contains(&key.as_str());
            found.get(key).is_some_and(|found| if is_index { found == new } else { same_shape(found, new) })
        }),
        // No count is so near its end.
        _ => found.as_u64().is_none_or(|count| count < 1 << 62),
    }
}

impl Agent {
    /// Switches the journal on or off. While it is on, call [`Self::poll_journal`] after every tick.
    pub(crate) fn set_journal(&mut self, on: bool) {
        if on != self.journal.is_some() {
            self.journal =
                on.then(|| Box::new(Journal { checkpoint: self.checkpoint(), events: Vec::new() }));
        }
    }

    /// The entry for the tick just taken, whose goal carries `stamp`.
    pub(crate) fn poll_journal(&mut self, stamp: i64) -> Option<Vec<u8>> {
        let Journal { checkpoint, events } = std::mem::take(self.journal.as_deref_mut()?);
        let Memory { ticks, ticked: now, waypoint, .. } = self.memory;
        if ticks % CHECKPOINT_INTERVAL == 0 {
            self.journal.as_mut()?.checkpoint = self.checkpoint();
        }
        let (layout, robot, incarnation) = (self.layout(), self.robot, self.memory.exchange.incarnation());
        Entry { layout, robot, incarnation, tick: ticks, now, stamp, checkpoint, events, waypoint }.encode()
    }

    /// The agent as it was just before an entry, if that has a checkpoint.
    pub(crate) fn resume(team: &Arc<Team>, entry: &Entry) -> Result<Option<Self>, JournalError> {
        let Some(checkpoint) = &entry.checkpoint else { return Ok(None) };
        let agent = (entry.robot < team.robots.len()).then(|| Self::new(team.clone(), entry.robot, 0, None));
        let mut agent =
            agent.filter(|agent| agent.layout() == entry.layout).ok_or(JournalError::OtherScenario)?;
        let memory = postcard::from_bytes(checkpoint).ok().filter(|memory| fits(memory, &agent.memory));
        agent.memory = memory.ok_or(JournalError::Damaged)?;
        // Only the weights as a whole were valid, so one may be refused until another has been set.
        for (name, value) in agent.memory.tuned.clone().iter().cycle().take(2 * agent.memory.tuned.len()) {
            let _ = agent.apply(name, *value);
        }
        Ok(Some(agent))
    }

    /// Whether `entry` is this agent's next tick.
    pub(crate) fn is_followed_by(&self, entry: &Entry) -> bool {
        (entry.robot, entry.incarnation, entry.tick)
            == (self.robot, self.memory.exchange.incarnation(), self.memory.ticks + 1)
    }

    /// Takes the tick that `entry` records.
    pub(crate) fn rerun(&mut self, entry: &Entry) {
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
                // A refusal means that the scenario differs, which the goals will show.
                Event::Tune { ref name, value } => drop(self.tune(name, value)),
            }
        }
        self.tick(entry.now);
    }

    pub(super) fn record(&mut self, event: impl FnOnce() -> Event) {
        if let Some(journal) = &mut self.journal {
            journal.note(event);
        }
    }

    fn checkpoint(&self) -> Option<Vec<u8>> {
        postcard::to_stdvec(&self.memory).ok()
    }

    fn layout(&self) -> u32 {
        let inputs = self.memory.inputs.sources().map(|source| source as u32);
        fnv1a(inputs.chain([self.team.protocol.fingerprint]).flat_map(u32::to_le_bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn a_checkpoint_of_the_wrong_shape_is_refused_though_its_checksum_is_right() {
        let scenario = Scenario::parse(include_str!("../../config/papers/unbalanced.yaml")).unwrap();
        let mut agent = scenario.agent("agent_1", 1).unwrap();
        let sound = json!(agent.memory);
        agent.set_journal(true);
        agent.tick(0.0);
        let entry = Entry::decode(&agent.poll_journal(0).unwrap()).unwrap();
        let resume = |memory: Value| {
            let checkpoint = postcard::to_stdvec(&serde_json::from_value::<Memory>(memory).unwrap()).ok();
            Agent::resume(&scenario.team, &Entry { checkpoint, ..entry.clone() }).err()
        };
        assert_eq!(resume(sound.clone()), None);
        for (part, forged) in [
            ("/exchange/mixer/Rounds/history", json!([])),
            ("/exchange/peers/0/robot", json!(99)),
            ("/exchange/gossip", json!({"sightings": [], "cursor": 0})),
            ("/inputs/inputs/0/source", json!(99)),
            ("/inputs/kinds/0", json!(99)),
            ("/inputs/odom", json!(99)),
            ("/inputs/target", json!(99)),
            ("/ticks", json!(u64::MAX)),
        ] {
            let mut memory = sound.clone();
            *memory.pointer_mut(part).unwrap() = forged;
            assert_eq!(resume(memory), Some(JournalError::Damaged), "{part}");
        }
    }
}
