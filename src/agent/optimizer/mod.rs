//! The method stage of a tick: one step of the chosen algorithm, and the checks on where it leads.

mod watchdog;

use super::phase::Hold;
use super::view::View;
use crate::exchange::{Estimate, Round};
use crate::journal::persist;
use crate::math::geometry::{Point, is_finite, is_plausible};
use crate::method::{Drift, LocalProblem, Method, Proposal, Risk, Step};
use crate::problem::{Cost, Costs};
use watchdog::Watchdog;

/// A number, or for the step also `auto`.
pub(crate) type Setting = Step;

/// The scenario's `problem` and `algorithm` sections.
#[derive(Clone)]
pub(crate) struct OptimizerConfig {
    pub(crate) costs: Costs,
    pub(crate) method: Method,
    pub(crate) lookahead: bool,
    pub(crate) keep_feasible: bool,
}

pub(super) struct Optimizer {
    /// The team's, with this robot's tuning.
    pub(super) config: OptimizerConfig,
    /// The settings that differ from the scenario's.
    pub(super) tuned: Vec<(String, Setting)>,
    /// The method's x. The waypoint follows it as closely as safety allows.
    pub(super) iterate: Option<Point>,
    pub(super) estimate: Option<Estimate>,
    drift: Drift,
    watchdog: Watchdog,
}
persist!(Optimizer => Optimizer { drift, watchdog, iterate });

impl Optimizer {
    pub(super) fn new(config: &OptimizerConfig, start: Option<Point>) -> Self {
        let (drift, watchdog) = Default::default();
        Self { config: config.clone(), tuned: Vec::new(), iterate: start, estimate: None, drift, watchdog }
    }

    /// Moves the iterate, unless there is a `hold`. Gives what the neighbours are to hear, and any reason to hold.
    pub(super) fn step(
        &mut self,
        robot: usize,
        view: &View,
        round: &Round,
        hold: Option<Hold>,
    ) -> (Option<Estimate>, Option<Hold>) {
        let Some(mut x) = self.iterate else { return (None, hold) };
        let OptimizerConfig { costs, method, lookahead, keep_feasible } = &self.config;
        let (rule, scene) = (method.rule(), view.scene(robot));
        let next = lookahead.then(|| view.next_scene(robot));
        let local = LocalProblem {
            cost: costs,
            scene,
            next,
            set: view.step_set(),
            step_scale: self.watchdog.step_scale(),
        };

        let estimate = rule.estimate(&x, round, &local);
        self.estimate = Some(estimate).filter(Estimate::is_sendable);
        let hold = hold.or(self.estimate.is_none().then_some(Hold::NotFinite)).or_else(|| {
            let proposal = rule.advance(&x, &estimate, round, &local, &mut self.drift);
            check(proposal, &x, &mut self.watchdog, rule.is_automatic()).map(|moved| x = moved).err()
        });
        if *keep_feasible {
            x = view.feasible_set().project(&x).unwrap_or(x);
        }
        self.iterate = Some(x);
        // A cost may be undefined at the robot's own s and not at the team's, which it finds only by taking part.
        let without_gradient =
            || Some(Estimate { y: round.inflow.y, ..estimate }).filter(Estimate::is_sendable);
        (self.estimate.map(|estimate| rule.message(estimate, &x)).or_else(without_gradient), hold)
    }

    /// Forgets how the iterate has been moving, and puts it at `start`.
    pub(super) fn restart(&mut self, start: Point) {
        (self.iterate, self.drift) = (Some(start), Drift::default());
    }

    pub(super) fn has_diverged(&self) -> bool {
        self.watchdog.tripped
    }

    /// The step that it takes as things stand, and how safe that is.
    pub(super) fn step_in_use(&self, robot: usize, view: &View) -> Option<(f64, Risk)> {
        let (x, Estimate { s, y }) = (self.iterate?, self.estimate?);
        Some(
            self.config
                .method
                .step_length(robot, &self.config.costs.curvature(&x, &s, &y, &view.scene(robot))),
        )
    }

    pub(super) fn settings(&self) -> Vec<(&'static str, Setting)> {
        let mut costs = self.config.costs.clone();
        let weights = costs.weights().into_iter().map(|(name, weight)| (name, Setting::Fixed(*weight)));
        weights.chain(self.config.method.step().map(|step| ("step", step))).collect()
    }

    /// Validates all `changes` together, and only then applies them.
    pub(super) fn tune(&mut self, changes: &[(&str, Setting)]) -> Result<(), String> {
        let mut config = self.config.clone();
        for &(name, value) in changes {
            let weight = config.costs.weights().into_iter().find(|(known, _)| *known == name);
            match (config.method.step_mut().filter(|_| name == "step"), weight, value) {
                (Some(step), ..) => *step = value.check()?,
                (_, Some((_, weight)), Setting::Fixed(value)) => *weight = value,
                (_, Some(_), Setting::Auto) => return Err(format!("`{name}` must be a number")),
                (_, None, _) => return Err(format!("`{name}` is not a setting of this problem or method")),
            }
        }
        config.costs.check()?;
        for &(name, value) in changes {
            self.tuned.retain(|(tuned, _)| tuned != name);
            self.tuned.push((name.to_owned(), value));
            self.watchdog = Watchdog::default();
        }
        self.config = config;
        Ok(())
    }

    /// Takes the team's weights, in place of any that were tuned for this robot alone.
    pub(super) fn adopt_costs(&mut self, costs: &Costs) {
        self.tuned.retain(|(name, _)| name == "step");
        (self.config.costs, self.watchdog) = (costs.clone(), Watchdog::default());
    }

    pub(super) fn copy_tuning(&mut self, other: &Self) {
        (self.config, self.tuned) = (other.config.clone(), other.tuned.clone());
    }
}

/// The proposed iterate, unless it is not finite or the iteration is diverging.
fn check(
    proposal: Option<Proposal>,
    from: &Point,
    watchdog: &mut Watchdog,
    automatic: bool,
) -> Result<Point, Hold> {
    let Proposal { x, risk } = proposal.ok_or(Hold::EmptySet)?;
    match risk {
        Risk::Certain if is_finite(&x) => return Err(Hold::StepTooLarge),
        _ if !is_plausible(&x) => return Err(Hold::NotFinite),
        // A fixed step that has always been within the stability bound needs no watching.
        Risk::None if !automatic && !watchdog.is_active() => {}
        _ => watchdog.watch(&(x - from), risk == Risk::Possible, automatic),
    }
    if watchdog.tripped { Err(Hold::Diverged) } else { Ok(x) }
}
