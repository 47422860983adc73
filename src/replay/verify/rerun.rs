//! Takes each robot's ticks again, from the inputs that its journal copied.

use std::sync::Arc;

use super::ledger::Difference;
use crate::agent::{Agent, Team};
use crate::journal::{Entry, JournalError};

/// Another processor or C library may round a sine differently, so a waypoint may be off by this many metres,
/// and by this part of its distance from the origin. On one machine it is not off at all.
const TOLERANCE: (f64, f64) = (1e-9, 1e-14);

/// What became of one entry.
pub(super) enum Tick {
    /// It gave the recorded waypoint, to within so many metres.
    Same(f64),
    Differs(Difference),
    /// An entry before it is missing, and it has no checkpoint.
    Skipped,
}

pub(super) struct Reruns {
    team: Arc<Team>,
    agents: Vec<Option<Box<Agent>>>,
}

impl Reruns {
    pub(super) fn new(team: &Arc<Team>) -> Self {
        Self { team: team.clone(), agents: team.robots.iter().map(|_| None).collect() }
    }

    /// A checkpoint is used only to start from, so that an unbroken run follows from its inputs alone.
    pub(super) fn tick(&mut self, robot: usize, entry: &Entry) -> Result<Tick, JournalError> {
        if entry.robot != robot {
            return Err(JournalError::OtherScenario);
        }
        let slot = &mut self.agents[robot];
        if !slot.as_ref().is_some_and(|agent| agent.is_followed_by(entry)) {
            *slot = Agent::resume(&self.team, entry)?.map(Box::new);
        }
        let Some(agent) = slot else { return Ok(Tick::Skipped) };
        agent.rerun(entry);
        Ok(match (agent.waypoint(), entry.waypoint) {
            (None, None) => Tick::Same(0.0),
            (Some(ours), Some(theirs)) => match (ours - theirs).norm() {
                off if off <= TOLERANCE.0 + TOLERANCE.1 * ours.norm() => Tick::Same(off),
                off => Tick::Differs(Difference::Metres(off)),
            },
            _ => Tick::Differs(Difference::Other("being there at all")),
        })
    }
}
