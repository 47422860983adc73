//! `cordon node`: one robot's agent, fed from topics.

mod diagnostics;
mod goals;
mod inputs;
mod markers;
mod outline;
mod teammates;

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use r2r::Node;
use serde_json::Value;

use super::RosError;
use super::publisher::RawPublisher;
use super::runtime::{Now, Runtime, Task};
use super::scenario::find_robot;
use crate::agent::{Agent, Setting, Team};
use crate::messages::cdr::{self, Kind};
use diagnostics::Diagnostics;
use goals::Goals;
use inputs::Inputs;
use markers::Markers;
use teammates::Teammates;

/// How many journal entries are kept for a recorder that lags.
const JOURNAL_DEPTH: usize = 200;

/// Runs a coordinator until a signal arrives.
pub(crate) fn run(words: &[String]) -> Result<(), RosError> {
    let mut runtime = Runtime::start("cordon", words)?;
    let scenario = runtime.scenario()?;
    scenario.warnings().iter().for_each(|warning| log::warn!("{warning}"));
    let team = scenario.team;
    let robot = find_robot(&team, &runtime.robot_name()?)?;
    let epoch = runtime.epoch()?;

    let mut agent = Agent::new(Arc::clone(&team), robot, incarnation(), None);
    agent.use_inboxes();
    if epoch.is_none() && !runtime.use_sim_time {
        agent.follow_team_time();
    }
    for (name, setting) in agent.settings() {
        let value = match setting {
            Setting::Auto => "auto".into(),
            Setting::Fixed(number) => number.into(),
        };
        let description = "Takes the place of the scenario's value, for this robot.";
        runtime.parameters.dynamic(name, value, description, |value| tune(&mut agent, name, value))?;
    }

    let mut coordinator = Coordinator {
        inputs: Inputs::new(&mut runtime, &agent)?,
        teammates: Teammates::new(&mut runtime, &agent)?,
        goals: Goals::new(&mut runtime, &agent)?,
        journal: RawPublisher::new(&mut runtime, Team::JOURNAL_TOPIC, Kind::Bytes, JOURNAL_DEPTH)?,
        diagnostics: Diagnostics::new(&mut runtime.node)?,
        markers: Markers::new(&mut runtime.node)?,
        agent,
    };
    runtime.run(&mut coordinator, team.rate, epoch)?;
    coordinator.teammates.leave(&mut coordinator.agent);
    Ok(())
}

struct Coordinator {
    agent: Agent,
    inputs: Inputs,
    teammates: Teammates,
    goals: Goals,
    journal: RawPublisher,
    diagnostics: Diagnostics,
    markers: Markers,
}

impl Task for Coordinator {
    fn receive(&mut self, now: Now) -> bool {
        self.inputs.receive(&mut self.agent, now);
        self.markers.receive();
        self.teammates.receive(&mut self.agent, now)
    }

    fn tick(&mut self, now: Now) {
        self.agent.tick(now.time);
        self.teammates.publish(&self.agent);
        if let Some(entry) = self.agent.poll_journal(now.stamp) {
            self.journal.publish(&cdr::encode_bytes(&entry));
        }
        self.goals.publish(&self.agent, now);
        self.diagnostics.count_tick();
    }

    fn poll(&mut self, node: &mut Node, now: Now) {
        self.agent.set_journal(self.journal.subscribers() > 0);
        self.inputs.poll(node, &mut self.agent, now);
        self.goals.poll();
        self.diagnostics.poll(&self.agent, &self.inputs, now);
        self.markers.poll(node, &self.agent, now);
    }

    fn reset(&mut self, now: Now) {
        self.agent = self.agent.reborn(incarnation());
        self.inputs.redeliver_latched(&mut self.agent, now);
        self.goals.reset();
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), String> {
        tune(&mut self.agent, name, value).inspect(|()| log::info!("`{name}` is now {value}"))
    }
}

/// A random id, by which teammates detect that this node has restarted.
fn incarnation() -> u32 {
    RandomState::new().hash_one(()) as u32
}

fn tune(agent: &mut Agent, name: &str, value: &Value) -> Result<(), String> {
    let setting = match value.as_f64() {
        Some(number) => Setting::Fixed(number),
        None if value.as_str().is_some_and(|word| word.eq_ignore_ascii_case("auto")) => Setting::Auto,
        None => return Err(format!("`{name}` must be a finite number")),
    };
    agent.tune(&[(name, setting)])
}
