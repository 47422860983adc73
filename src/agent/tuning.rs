//! Weights and step, changed while a robot runs.

use super::Agent;
use super::journal::Event;
use super::watchdog::Watchdog;
use crate::method::{Risk, Step};
use crate::problem::Cost;

/// A number, or for the step also `auto`.
pub(crate) type Setting = Step;

impl Agent {
    /// Everything that can be tuned, with its present value.
    pub(crate) fn settings(&self) -> Vec<(&'static str, Setting)> {
        let mut costs = self.costs.clone();
        let weights = costs.weights().into_iter().map(|(name, weight)| (name, Setting::Fixed(*weight)));
        weights.chain(self.method.step().map(|step| ("step", step))).collect()
    }

    /// Changes one of the [`settings`](Self::settings), or says why not and changes nothing.
    pub(crate) fn tune(&mut self, name: &str, value: Setting) -> Result<(), String> {
        self.apply(name, value)?;
        self.record(|| Event::Tune { name: name.to_owned(), value });
        self.memory.tuned.retain(|(tuned, _)| tuned != name);
        self.memory.tuned.push((name.to_owned(), value));
        self.memory.watchdog = Watchdog::default();
        Ok(())
    }

    /// The same robot with all its memory gone, but its tuning kept.
    pub(crate) fn reborn(&self, incarnation: u32) -> Self {
        let mut agent = Self::new(self.team.clone(), self.robot, incarnation, None);
        (agent.costs, agent.method) = (self.costs.clone(), self.method.clone());
        agent.memory.tuned.clone_from(&self.memory.tuned);
        agent.set_journal(self.journal.is_some());
        agent
    }

    pub(super) fn apply(&mut self, name: &str, value: Setting) -> Result<(), String> {
        if let Some(step) = self.method.step_mut().filter(|_| name == "step") {
            *step = value.check()?;
            return Ok(());
        }
        let mut costs = self.costs.clone();
        match (costs.weights().into_iter().find(|(known, _)| *known == name), value) {
            (Some((_, weight)), Setting::Fixed(value)) => *weight = value,
            (Some(_), Setting::Auto) => return Err(format!("`{name}` must be a number")),
            (None, _) => return Err(format!("`{name}` is not a setting of this problem or method")),
        }
        costs.check()?;
        self.costs = costs;
        Ok(())
    }

    /// The step that it takes as things stand, and how safe that is. `None` before it has all its inputs.
    pub(crate) fn step_in_use(&self) -> Option<(f64, Risk)> {
        let (x, estimate, scene) = (self.memory.x?, self.memory.estimate?, self.view.scene(self.robot));
        Some(self.method.step_length(self.robot, &self.costs.curvature(&x, &estimate.s, &estimate.y, &scene)))
    }
}
