//! `cordon node`: one robot's agent, fed from topics.

mod adapters;
mod diagnostics;
mod goals;
mod hold_file;
mod inputs;
mod markers;
mod operator;
mod outline;
mod rivals;
mod teammates;
mod throttle;

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use log::Level;
use r2r::Node;
use serde_json::Value;

use super::RosError;
use super::inputs::Inputs;
use super::publisher::RawPublisher;
use super::runtime::{Changes, Now, Runtime, Task};
use super::scenario::find_robot;
use crate::agent::{Agent, Setting, Team};
use crate::messages::cdr::{self, Kind};
use diagnostics::Diagnostics;
use goals::Goals;
use markers::Markers;
use operator::Operator;
use rivals::Rivals;
use teammates::Teammates;

/// How many journal entries are kept for a recorder that lags.
const JOURNAL_DEPTH: usize = 200;

/// Runs a coordinator until a signal arrives.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("cordon", words)?;
    let scenario = runtime.scenario()?;
    scenario.warnings().iter().for_each(|warning| log::warn!("{warning}"));
    let (digest, team) = (scenario.description().digest, scenario.team);
    let robot = find_robot(&team, &runtime.robot_name()?)?;
    let epoch = runtime.epoch()?;

    let mut agent = Agent::new(Arc::clone(&team), robot, incarnation(), None);
    agent.use_inboxes();
    if epoch.is_none() && !runtime.use_sim_time {
        agent.follow_team_time();
    }
    let defaults = agent.settings().into_iter().map(|(name, setting)| match setting {
        Setting::Auto => (name, "auto".into()),
        Setting::Fixed(number) => (name, number.into()),
    });
    let description = "Takes the place of the scenario's value, for this robot.";
    runtime.parameters.dynamic(defaults, description, |changes| tune(&mut agent, changes))?;

    let mut coordinator = Coordinator {
        inputs: inputs::subscribe(&mut runtime, &mut agent)?,
        teammates: Teammates::new(&mut runtime, &agent)?,
        goals: Goals::new(&mut runtime, &mut agent)?,
        operator: Operator::new(&mut runtime, &mut agent, digest)?,
        rivals: Rivals::new(&mut runtime, &agent)?,
        journal: RawPublisher::new(&mut runtime, Team::JOURNAL_TOPIC, Kind::Bytes, JOURNAL_DEPTH)?,
        diagnostics: Diagnostics::new(&mut runtime.node)?,
        markers: Markers::new(&mut runtime.node)?,
        agent,
    };
    runtime.run(&mut coordinator, team.rate, epoch)?;
    coordinator.goals.release(&mut runtime.node);
    if coordinator.rivals.leads() {
        coordinator.teammates.leave(&mut coordinator.agent);
    }
    Ok(())
}

struct Coordinator {
    agent: Agent,
    inputs: Inputs,
    teammates: Teammates,
    goals: Goals,
    operator: Operator,
    rivals: Rivals,
    journal: RawPublisher,
    diagnostics: Diagnostics,
    markers: Markers,
}

impl Task for Coordinator {
    fn receive(&mut self, now: Now) -> bool {
        self.inputs.receive(now, |reading| {
            if self.goals.admits(&reading) {
                reading.deliver_to(&mut self.agent);
            }
        });
        self.markers.receive();
        self.rivals.receive()
            | self.operator.receive(&mut self.agent, now)
            | self.teammates.receive(&mut self.agent, now)
    }

    fn tick(&mut self, now: Now) {
        self.agent.tick(now.time);
        self.diagnostics.count_tick();
        let entry = self.agent.poll_journal(now.stamp);
        if !self.rivals.leads() {
            return self.goals.stand_by(now);
        }
        self.teammates.publish(&self.agent);
        if let Some(entry) = entry {
            self.journal.publish(&cdr::encode_bytes(&entry));
        }
        self.goals.publish(&self.agent, &self.inputs, now);
    }

    fn poll(&mut self, node: &mut Node, now: Now) {
        if self.rivals.poll() {
            // Teammates have never heard this agent, so what it has agreed with them is void.
            self.reset(now);
        }
        self.agent.set_journal(self.journal.subscribers() > 0);
        self.inputs.poll(node, |source| self.agent.handle_publisher_gone(source, now.time));
        self.goals.poll(node);
        let rival = self.rivals.problem().into_iter().map(String::from);
        let warnings = rival.chain(self.inputs.conflicts()).chain(self.goals.problems());
        self.diagnostics.poll(&self.agent, &self.inputs, warnings.map(|note| (Level::Warn, note)), now);
        if self.rivals.leads() {
            self.operator.poll(&self.agent, &self.inputs, now);
            self.markers.poll(node, &self.agent, now);
        }
    }

    fn reset(&mut self, now: Now) {
        self.agent = self.agent.reborn(incarnation());
        self.inputs.reset(now, |reading| reading.deliver_to(&mut self.agent));
        self.goals.reset();
    }

    fn set(&mut self, changes: &Changes) -> Result<(), String> {
        tune(&mut self.agent, changes)?;
        changes.iter().for_each(|(name, value)| log::info!("`{name}` is now {value}"));
        Ok(())
    }
}

/// A random id, by which teammates detect that this node has restarted.
fn incarnation() -> u32 {
    RandomState::new().hash_one(()) as u32
}

fn tune(agent: &mut Agent, changes: &Changes) -> Result<(), String> {
    let setting = |name, value: &Value| match value.as_f64() {
        Some(number) => Ok((name, Setting::Fixed(number))),
        None if value.as_str().is_some_and(|word| word.eq_ignore_ascii_case("auto")) => {
            Ok((name, Setting::Auto))
        }
        None => Err(format!("`{name}` must be a finite number")),
    };
    agent.tune(&changes.iter().map(|(name, value)| setting(*name, value)).collect::<Result<Vec<_>, _>>()?)
}
