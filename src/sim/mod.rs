//! The whole team in one process: a virtual clock, a faulty network, bodies, and the central optimum to compare with.

mod answer;
mod body;
mod clearances;
mod curve;
mod detections;
mod feed;
mod fleet;
mod glitches;
mod guarding;
mod measures;
mod network;
mod operator;
mod optimum;
mod run;
mod solver;
mod summary;
mod summary_text;
mod tally;
#[cfg(test)]
mod tests;
mod trace;
mod trials;

use crate::math::geometry::Point;
use crate::scenario::{Scenario, ScenarioError};
pub(crate) use answer::Answer;
pub(crate) use body::Body;
#[cfg(feature = "ros")]
pub(crate) use clearances::least_gap;
pub(crate) use curve::{Curve, Measures};
pub(crate) use feed::{Feed, GroundTruth, Reading, Script, initial_truth};
pub(crate) use fleet::Member;
#[cfg(feature = "ros")]
pub(crate) use measures::violation;
pub(crate) use measures::{Evaluator, marked};
pub(crate) use optimum::{Optimum, Participant};
pub(crate) use run::{Observer, Run, RunError};
pub(crate) use summary::Summary;
pub(crate) use tally::{Tally, intruder_name};
pub(crate) use trace::Trace;
pub(crate) use trials::Plan;

/// A scenario being simulated. The same seed gives the same run.
pub struct Simulation {
    run: Run,
    script: Script,
}

impl Simulation {
    /// Fails if the scenario has a robot with no `start`, or a point with no motion.
    pub fn new(scenario: &Scenario, seed: u64) -> Result<Self, ScenarioError> {
        Self::start(scenario, seed, true)
    }

    fn start(scenario: &Scenario, seed: u64, measured: bool) -> Result<Self, ScenarioError> {
        Script::check(&scenario.team)?;
        let mut simulation =
            Self { run: Run::new(scenario, seed, measured), script: Script::new(scenario, seed) };
        // Only bags and observers can fail, and here there are none.
        let _ = simulation.run.observe(&mut simulation.script, &mut []);
        Ok(simulation)
    }

    /// Lets every robot take one tick.
    pub fn step(&mut self) {
        let _ = self.run.advance(&mut []).and_then(|()| self.run.observe(&mut self.script, &mut []));
    }

    /// The name and waypoint of each running robot.
    pub fn waypoints(&self) -> impl Iterator<Item = (&str, Point)> {
        let running =
            self.run.team.robots.iter().zip(self.run.members()).filter(|(_, member)| member.running);
        running.filter_map(|(robot, member)| Some((robot.name.as_str(), member.waypoint?)))
    }

    /// The team's cost now, less the least that it could be. `None` if no robot is running.
    pub fn regret(&self) -> Option<f64> {
        Some(self.run.evaluator.as_ref()?.latest?.regret)
    }
}
