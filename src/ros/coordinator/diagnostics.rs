//! The agent's status on `/diagnostics`, and in the log whenever it changes.

use std::time::{Duration, Instant};

use log::Level;
use r2r::diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use r2r::{Node, Publisher, QosProfile};

use crate::agent::{Agent, Hold};
use crate::method::Risk;
use crate::ros::inputs::Inputs;
use crate::ros::runtime::Now;

const PERIOD: Duration = Duration::from_secs(1);

pub(super) struct Diagnostics {
    publisher: Publisher<DiagnosticArray>,
    next: Instant,
    ticks: u64,
    /// As of the last report.
    hold: Option<Hold>,
    dropped: Vec<u64>,
    summary: String,
}

impl Diagnostics {
    pub(super) fn new(node: &mut Node) -> r2r::Result<Self> {
        let publisher = node.create_publisher("/diagnostics", QosProfile::default())?;
        // The first report waits for discovery, so that a normal start logs no warning.
        let next = Instant::now() + PERIOD;
        Ok(Self { publisher, next, ticks: 0, hold: None, dropped: Vec::new(), summary: String::new() })
    }

    pub(super) fn count_tick(&mut self) {
        self.ticks += 1;
    }

    /// Reports once a second, and at once when the robot starts or stops holding. `others` are the node's own
    /// problems, which the agent does not know of.
    pub(super) fn poll(
        &mut self,
        agent: &Agent,
        inputs: &Inputs,
        others: impl Iterator<Item = (Level, String)>,
        now: Now,
    ) {
        let changed = agent.hold() != self.hold && !self.summary.is_empty();
        if Instant::now() < self.next && !changed {
            return;
        }
        (self.next, self.hold) = (Instant::now() + PERIOD, agent.hold());

        let (levels, notes): (Vec<_>, Vec<_>) =
            self.problems(agent, inputs, now).into_iter().chain(others).unzip();
        let level = levels.into_iter().min().unwrap_or(Level::Info);
        let summary = if notes.is_empty() { "tracking".into() } else { notes.join("; ") };
        let robot = name(agent, agent.robot());
        if summary != self.summary {
            log::log!(level, "{robot}: {summary}");
            self.summary.clone_from(&summary);
        }
        let status = DiagnosticStatus {
            level: match level {
                Level::Error => DiagnosticStatus::ERROR as u8,
                Level::Warn => DiagnosticStatus::WARN as u8,
                _ => DiagnosticStatus::OK as u8,
            },
            name: format!("cordon: {robot}"),
            message: summary,
            hardware_id: robot.into(),
            values: self.values(agent, inputs, now),
        };
        // r2r logs a failure.
        let _ = self.publisher.publish(&DiagnosticArray { header: now.header(""), status: vec![status] });
    }

    fn problems(&mut self, agent: &Agent, inputs: &Inputs, now: Now) -> Vec<(Level, String)> {
        if self.ticks == 0 {
            return vec![(
                Level::Warn,
                "waiting for /clock; start its publisher, or turn `use_sim_time` off".into(),
            )];
        }
        let mut notes: Vec<_> = inputs.errors().map(|error| (Level::Error, error.to_owned())).collect();
        if let Some(why) = agent.explain(|source| inputs.describe(source, now)) {
            let level = if agent.hold().is_some_and(Hold::is_failure) { Level::Error } else { Level::Warn };
            notes.push((level, format!("holding: {why}")));
        }
        // A missing optional input does not make the robot hold, but its cause is still reported.
        for input in agent.input_status(0.0).filter(|input| !input.fresh && agent.hold().is_none()) {
            let topic = inputs.describe(input.source, now);
            notes.extend(input.refusal.map(|why| (Level::Warn, format!("refusing poses on {topic}: {why}"))));
        }
        if agent.step_in_use().is_some_and(|(_, risk)| risk == Risk::Possible) {
            notes.push((Level::Warn, "the step may diverge; lower it or use `auto`".into()));
        }
        self.dropped.resize(agent.peer_status().len(), 0);
        for (peer, before) in agent.peer_status().iter().zip(&mut self.dropped) {
            if let Some(why) = peer.last_dropped.filter(|_| peer.dropped > *before) {
                notes.push((
                    Level::Warn,
                    format!("dropping messages from {}: {why}", name(agent, peer.robot)),
                ));
            }
            *before = peer.dropped;
        }
        notes.extend(agent.odd_clocks().map(|note| (Level::Warn, note)));
        let silent = silent(agent);
        if !silent.is_empty() {
            notes.push((
                Level::Warn,
                format!("not hearing {silent}: check its node, ROS_DOMAIN_ID and the network"),
            ));
        }
        notes
    }

    fn values(&self, agent: &Agent, inputs: &Inputs, now: Now) -> Vec<KeyValue> {
        let mut values = Vec::new();
        let mut add = |key: &str, value: String| values.push(KeyValue { key: key.into(), value });
        let peers = agent.peer_status();
        add("state", if self.ticks == 0 || agent.hold().is_some() { "holding" } else { "tracking" }.into());
        add("ticks", self.ticks.to_string());
        add("step", agent.step_in_use().map_or("unknown".into(), |(step, _)| format!("{step:.4}")));
        add("live neighbours", list(agent, agent.links()));
        add("silent neighbours", silent(agent));
        add("tracker disagreement", format!("{:.3e}", agent.disagreement()));
        add("messages dropped", peers.iter().map(|peer| peer.dropped).sum::<u64>().to_string());
        for peer in peers.iter().filter(|peer| peer.live) {
            add(&format!("loss from {}", name(agent, peer.robot)), format!("{:.3}", peer.loss));
        }
        for input in agent.input_status(now.time) {
            let topic = inputs.topic(input.source);
            add(&format!("age of {topic}"), input.age.map_or("never".into(), |age| format!("{age:.3}")));
            add(&format!("refused on {topic}"), input.refused.to_string());
        }
        values
    }
}

fn name(agent: &Agent, robot: usize) -> &str {
    &agent.team().robots[robot].name
}

fn list(agent: &Agent, robots: impl Iterator<Item = usize>) -> String {
    robots.map(|robot| name(agent, robot)).collect::<Vec<_>>().join(", ")
}

fn silent(agent: &Agent) -> String {
    list(agent, agent.peer_status().iter().filter(|peer| !peer.live).map(|peer| peer.robot))
}
