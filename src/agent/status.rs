//! An agent's state, for diagnostics, markers and reports.

use super::inputs::Input;
use super::{Agent, Hold, Holder, Region, SourceId};
use crate::exchange::Peer;
use crate::math::geometry::Point;
use crate::method::{Risk, Step};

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
        let remedy = match self.optimizer.config.method.step() {
            None => "lower the gains or raise `rate`",
            Some(Step::Auto) => "`auto` went by the cost at the start, so give `step` a smaller number",
            Some(Step::Fixed(_)) => "lower the step or use `auto`",
        };
        Some(match self.hold()? {
            Hold::NoPose(_) | Hold::Stale(_) => {
                let lacking = self.inputs.subscribed().iter().filter(|input| input.is_lacking());
                lacking.map(|input| self.lack(input, &topic(input.source))).collect::<Vec<_>>().join("; ")
            }
            Hold::Stopped(alarm) => alarm.explain(&topic(self.inputs.odom().source)),
            Hold::Held(Holder::Operator) => "held by the operator, until `cordon resume`".into(),
            Hold::Held(Holder::Itself) => {
                "held by its own node, until `cordon resume` or its `hold` service".into()
            }
            Hold::NoHeartbeat => "no heartbeat from the operator; run `cordon heartbeat`".into(),
            Hold::CatchingUp => "listening for its teammates, in case it has been held".into(),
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
                let awaited = self.exchange.awaited(&self.team.protocol).into_iter();
                format!("waiting for {}", awaited.map(describe).collect::<Vec<_>>().join(", and for "))
            }
            Hold::Listening(robot) => {
                format!(
                    "listening for where its teammates are: it has no border with {} yet",
                    self.team.robots[robot].name
                )
            }
            Hold::Minority => {
                let missing = self.exchange.borders()?.missing(&self.team.protocol, self.clock.last_tick);
                let names: Vec<_> = missing.map(|robot| self.team.robots[robot].name.as_str()).collect();
                format!(
                    "cut off from {}, and without a majority, so it keeps to its last promise",
                    names.join(", ")
                )
            }
            Hold::Outdated(robot) => format!(
                "{} does not answer on `inbox`: it runs the safety protocol of an earlier release, so upgrade it",
                self.team.robots[robot].name
            ),
            Hold::InKeepOut => "it is inside a `keep_out`, and could not get out in time".into(),
            Hold::Unreachable => "its post cannot be reached, so it waits at the nearest place".into(),
            Hold::Blocked => "its way is blocked, and it cannot reach its post for now".into(),
        })
    }

    fn lack(&self, input: &Input, topic: &str) -> String {
        let lack = match input.received {
            Some(_) => format!("{topic} is stale: it has gone silent"),
            None => format!("waiting for a first pose on {topic}"),
        };
        self.refusal(input).map_or(lack, |refusal| format!("the last pose on {topic} was refused: {refusal}"))
    }

    fn refusal(&self, input: &Input) -> Option<String> {
        input
            .rejection
            .as_ref()
            .map(|(cause, frame)| self.team.world.explain_rejection(input.source, *cause, frame))
    }

    /// The step that it takes as things stand, and how safe that is. `None` before it has all its inputs.
    pub(crate) fn step_in_use(&self) -> Option<(f64, Risk)> {
        self.optimizer.step_in_use(self.robot, &self.view)
    }

    pub(crate) fn hold(&self) -> Option<Hold> {
        self.phase.hold().or(self.safety.trouble())
    }

    /// Whether its controller is to stop. One that is only hindered must go on following the waypoint.
    pub(crate) fn is_standing(&self) -> bool {
        self.phase.hold().is_some()
    }

    pub(crate) fn has_ticked(&self) -> bool {
        self.clock.ticks > 0
    }

    /// Those whose notes it hears, or without `separation` its live neighbours.
    pub(crate) fn teammates_heard(&self) -> impl Iterator<Item = usize> {
        let borders = self.exchange.borders();
        let neighbours = self.exchange.peers().iter().filter(move |peer| peer.live && borders.is_none());
        let noted = borders.into_iter().flat_map(|it| it.heard(&self.team.protocol, self.clock.last_tick));
        neighbours.map(|peer| peer.robot).chain(noted)
    }

    /// The inputs that come from topics.
    pub(crate) fn input_status(&self, now: f64) -> impl Iterator<Item = InputStatus> {
        self.inputs.subscribed().iter().map(move |input| InputStatus {
            source: input.source,
            age: input.received.map(|received| now - received),
            fresh: input.fresh,
            refused: input.rejected,
            refusal: self.refusal(input),
        })
    }

    /// Names the live teammates whose scenario time is not this robot's.
    pub(crate) fn odd_clocks(&self) -> impl Iterator<Item = String> {
        let odd = self.clock.team.iter().flat_map(|team| team.odd_ones(self.clock.last_tick));
        let live =
            odd.filter(|(robot, _)| self.peer_status().iter().any(|peer| peer.robot == *robot && peer.live));
        live.map(|(robot, ahead)| {
            let (name, side) =
                (&self.team.robots[robot].name, if ahead > 0.0 { "ahead of" } else { "behind" });
            format!(
                "{name}'s scenario time is {:.0} s {side} this robot's; check their `epoch` and date",
                ahead.abs()
            )
        })
    }

    /// Liveness, loss and dropped messages of everyone that it listens to.
    pub(crate) fn peer_status(&self) -> &[Peer] {
        self.exchange.peers()
    }

    /// The robots that it is averaging with now, mended links included.
    pub(crate) fn links(&self) -> impl Iterator<Item = usize> {
        self.exchange.links(&self.team.protocol)
    }

    /// Its estimate s of the aggregate; for a consensus method, its point.
    pub(crate) fn aggregate(&self) -> Option<Point> {
        self.optimizer.estimate.map(|estimate| estimate.s)
    }

    /// The largest distance between its estimate of the aggregate and a neighbour's.
    pub(crate) fn disagreement(&self) -> f64 {
        self.aggregate().map_or(0.0, |s| self.exchange.disagreement(&s))
    }

    #[cfg(test)]
    pub(crate) fn largest_flow(&self) -> f64 {
        self.exchange.largest_flow()
    }

    /// Where on the map it takes the team's centre to be.
    pub(crate) fn centre(&self) -> Option<Point> {
        let s = self.aggregate()?;
        Some(if self.optimizer.config.method.is_consensus() {
            s
        } else {
            self.optimizer.config.costs.centre(&s, &self.view.scene(self.robot))
        })
    }

    /// Where it last heard that the intruder it marks is.
    pub(crate) fn mark(&self) -> Option<Point> {
        match &self.pairing {
            Some(pairing) => pairing.mark().map(|mark| mark.measured),
            None => self.place(self.team.robots[self.robot].intruder?),
        }
    }

    /// Where it last knew one of its sources to be.
    pub(crate) fn place(&self, source: SourceId) -> Option<Point> {
        let input = self.inputs.get(source)?;
        (input.fresh || input.received.is_some()).then_some(input.estimate.measured)
    }

    /// Its constraints, as far as it knows their points.
    pub(crate) fn regions(&self) -> impl Iterator<Item = Region<'_>> {
        let known =
            self.team.constraints_of(self.robot).filter(|it| it.sources().all(|id| self.place(id).is_some()));
        known.map(|constraint| constraint.region(|source| self.inputs.estimate(source).measured))
    }
}
