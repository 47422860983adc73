//! What an agent has to say for itself.

use serde::{Deserialize, Serialize};

use super::inputs::input::Input;
use super::{Agent, Region, SourceId};
use crate::exchange::Peer;
use crate::math::geometry::Point;
use crate::method::Step;

/// Why a robot is keeping its waypoint where it is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Hold {
    /// A source has given no usable pose yet.
    NoPose(SourceId),
    Stale(SourceId),
    EmptySet,
    /// The step is certain to diverge here, so it is not taken.
    StepTooLarge,
    /// Lasts until a weight or the step is changed.
    Diverged,
    NotFinite,
    /// A round in step has not been completed for too long.
    RoundTimeout,
    /// With `separation`, a robot first finds out where its teammates are.
    Listening,
}

impl Hold {
    /// Whether the fault lies in the scenario, so that waiting will not mend it.
    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::StepTooLarge | Self::Diverged | Self::NotFinite)
    }
}

/// One input that comes from a topic.
#[derive(Clone, Debug)]
pub(crate) struct InputStatus {
    pub(crate) source: SourceId,
    /// Seconds since its last good pose.
    pub(crate) age: Option<f64>,
    pub(crate) fresh: bool,
    pub(crate) refused: u64,
    /// Why its poses are being refused, if the last one was.
    pub(crate) refusal: Option<String>,
}

impl Agent {
    /// Why the robot is holding its waypoint, in words, or `None` if it is tracking.
    pub fn why_holding(&self) -> Option<String> {
        self.explain(|source| self.team.topic(source).unwrap_or_default())
    }

    /// The same, for a driver that has its own names for the sources' topics.
    pub(crate) fn explain(&self, topic: impl Fn(SourceId) -> String) -> Option<String> {
        let remedy = match self.method.step() {
            None => "lower the gains or raise `rate`",
            Some(Step::Auto) => "`auto` went by the cost at the start, so give `step` a smaller number",
            Some(Step::Fixed(_)) => "lower the step or use `auto`",
        };
        Some(match self.hold()? {
            Hold::NoPose(_) | Hold::Stale(_) => {
                let lacking = self.memory.inputs.heard().iter().filter(|input| input.is_lacking());
                lacking.map(|input| self.lack(input, &topic(input.source))).collect::<Vec<_>>().join("; ")
            }
            Hold::EmptySet => "the constraints leave no point to stand on: their set is empty".into(),
            Hold::StepTooLarge => {
                format!("the step is too large for this cost and would diverge; {remedy}")
            }
            Hold::Diverged => format!("the iteration diverged; {remedy}"),
            Hold::NotFinite => "the cost's gradient is not finite here, or leads beyond 1e9 m".into(),
            Hold::RoundTimeout => {
                let describe = |peer: &Peer| {
                    let cause = if peer.live { "is itself held up" } else { "is silent" };
                    format!("{}, which {cause}", self.team.robots[peer.robot].name)
                };
                let awaited = self.memory.exchange.awaited(&self.team.protocol).into_iter();
                format!("waiting for {}", awaited.map(describe).collect::<Vec<_>>().join(", and for "))
            }
            Hold::Listening => "listening for where its teammates are".into(),
        })
    }

    fn lack(&self, input: &Input, topic: &str) -> String {
        let lack = match input.heard {
            Some(_) => format!("{topic} is stale: it has gone silent"),
            None => format!("waiting for a first pose on {topic}"),
        };
        self.refusal(input).map_or(lack, |refusal| format!("the last pose on {topic} was refused: {refusal}"))
    }

    fn refusal(&self, input: &Input) -> Option<String> {
        input
            .refusal
            .as_ref()
            .map(|(cause, frame)| self.team.world.explain_rejection(input.source, *cause, frame))
    }

    /// Cheap enough to ask every tick.
    pub(crate) fn hold(&self) -> Option<Hold> {
        self.memory.hold
    }

    /// The inputs that come from topics.
    pub(crate) fn input_status(&self, now: f64) -> impl Iterator<Item = InputStatus> {
        self.memory.inputs.heard().iter().map(move |input| InputStatus {
            source: input.source,
            age: input.heard.map(|heard| now - heard),
            fresh: input.fresh,
            refused: input.refused,
            refusal: self.refusal(input),
        })
    }

    /// Liveness, loss and dropped messages of everyone that it listens to.
    pub(crate) fn peer_status(&self) -> &[Peer] {
        self.memory.exchange.peers()
    }

    /// The robots that it is averaging with now, mended links included.
    pub(crate) fn links(&self) -> impl Iterator<Item = usize> {
        self.memory.exchange.links(&self.team.protocol)
    }

    /// Its estimate s of the aggregate; for a consensus method, its point.
    pub(crate) fn aggregate(&self) -> Option<Point> {
        self.memory.estimate.map(|estimate| estimate.s)
    }

    /// The largest distance between its estimate of the aggregate and a neighbour's.
    pub(crate) fn disagreement(&self) -> f64 {
        self.aggregate().map_or(0.0, |s| self.memory.exchange.disagreement(&s))
    }

    #[cfg(test)]
    pub(crate) fn largest_flow(&self) -> f64 {
        self.memory.exchange.largest_flow()
    }

    /// Where on the map it takes the team's centre to be.
    pub(crate) fn centre(&self) -> Option<Point> {
        let s = self.aggregate()?;
        Some(if self.method.is_consensus() { s } else { self.costs.centre(&s, &self.view.scene(self.robot)) })
    }

    /// Where it last heard that the intruder it marks is.
    pub(crate) fn mark(&self) -> Option<Point> {
        match &self.memory.pairing {
            Some(pairing) => pairing.mark().map(|fix| fix.raw),
            None => self.place(self.team.robots[self.robot].intruder?),
        }
    }

    /// Where it last knew one of its sources to be.
    pub(crate) fn place(&self, source: SourceId) -> Option<Point> {
        let input = self.memory.inputs.input(source)?;
        (input.fresh || input.heard.is_some()).then_some(input.fix.raw)
    }

    /// Its constraints, as far as it knows their points.
    pub(crate) fn regions(&self) -> impl Iterator<Item = Region> {
        let known = self
            .team
            .constraints_of(self.robot)
            .filter(|it| it.sources().iter().all(|id| self.place(*id).is_some()));
        known.map(|constraint| constraint.region(|source| self.memory.inputs.fix(source).raw))
    }
}
