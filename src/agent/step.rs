//! One step of the method, and the checks on where it leads.

use super::view::View;
use super::watchdog::Watchdog;
use super::{Agent, Hold, Memory, Team};
use crate::exchange::Share;
use crate::math::geometry::{Point, is_finite, is_plausible};
use crate::method::{Method, Proposal, Risk, Rule, Task};
use crate::problem::{Cost, with_cost};

impl Agent {
    /// Tracking is compiled once for each kind of cost, as it is the method that large teams run.
    pub(super) fn step(&mut self) {
        let Self { team, robot, costs, method, memory, view, .. } = self;
        match method {
            Method::Tracking(rule) => with_cost!(costs, cost => memory.step(team, *robot, cost, rule, view)),
            Method::Pseudoconvex(rule) => memory.step(team, *robot, costs, &**rule, view),
            Method::Unbalanced(rule) => memory.step(team, *robot, costs, rule, view),
        }
    }
}

impl Memory {
    /// Moves the iterate, unless the robot holds, and offers what the neighbours are to hear.
    fn step(&mut self, team: &Team, robot: usize, cost: &impl Cost, rule: &impl Rule, view: &View) {
        let (Some(iterate), Some(round)) = (&mut self.x, self.exchange.round()) else { return };
        let x = *iterate;
        let task = Task {
            cost,
            caution: self.watchdog.caution(),
            scene: view.scene(robot),
            next: team.optimizer.lookahead.then(|| view.next_scene(robot, team.period())),
            set: view.aiming_set(),
        };
        let estimate = rule.estimate(&x, &round, &task);
        self.estimate = Some(estimate).filter(Share::is_sendable);
        if self.hold.is_none() && self.estimate.is_none() {
            self.hold = Some(Hold::NotFinite);
        }
        if self.hold.is_none() {
            let proposal = rule.advance(&x, &estimate, &round, &task, &mut self.drift);
            match vet(proposal, &x, &mut self.watchdog, rule.is_automatic()) {
                Ok(moved) => *iterate = moved,
                Err(hold) => self.hold = Some(hold),
            }
        }
        if team.optimizer.keep_feasible
            && let Some(inside) = view.feasible_set().project(iterate)
        {
            *iterate = inside;
        }
        // A cost may be undefined at the robot's own s and not at the team's, which it finds only by taking part.
        let without_slope = Share { y: round.inflow.y, ..estimate };
        match self.estimate {
            Some(_) => self.exchange.offer(&team.protocol, rule.share(estimate, iterate)),
            None if without_slope.is_sendable() => self.exchange.offer(&team.protocol, without_slope),
            None => self.exchange.pass(),
        }
    }
}

/// Lets through only a proposal that makes sense.
fn vet(
    proposal: Option<Proposal>,
    from: &Point,
    watchdog: &mut Watchdog,
    automatic: bool,
) -> Result<Point, Hold> {
    let Proposal { x, risk } = proposal.ok_or(Hold::EmptySet)?;
    match risk {
        Risk::Certain if is_finite(&x) => return Err(Hold::StepTooLarge),
        _ if !is_plausible(&x) => return Err(Hold::NotFinite),
        // A step that has always been within the bound needs no watching.
        Risk::None if !automatic && !watchdog.is_awake() => {}
        _ => watchdog.watch(&(x - from), risk == Risk::Possible, automatic),
    }
    if watchdog.tripped { Err(Hold::Diverged) } else { Ok(x) }
}
