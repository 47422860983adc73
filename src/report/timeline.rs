//! When each robot held or was dead, and when each intruder was unguarded. Unlike the frames, it misses no step.

use serde::Serialize;

use super::selection::{Selection, truncated};
use crate::agent::{Hold, SourceId};
use crate::sim::{Run, intruder_name};

const MAX_SPANS: usize = 4000;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Holding(Hold),
    Dead,
    Unguarded,
}

#[derive(Serialize)]
pub(super) struct Span {
    /// `holding`, `dead` or `unguarded`.
    kind: &'static str,
    /// The index of a robot, or the name of an intruder.
    row: serde_json::Value,
    from: f64,
    to: f64,
    words: String,
}

#[derive(Default)]
pub(super) struct Timeline {
    pub(super) spans: Vec<Span>,
    /// The time at which there was no room for another span.
    pub(super) full_at: Option<f64>,
    /// For each robot and then each source: its state, and the span that shows it.
    open: Vec<Option<(State, usize)>>,
}

impl Timeline {
    /// Adds the step that ends now.
    pub(super) fn observe(&mut self, run: &Run, selection: &Selection) {
        if run.step == 0 || self.full_at.is_some() {
            return;
        }
        self.open.resize(selection.robots + run.team.world.sources.len(), None);
        for (robot, member) in run.members()[..selection.robots].iter().enumerate() {
            let state =
                if member.running { member.agent.hold().map(State::Holding) } else { Some(State::Dead) };
            self.extend(robot, state, run, || match member.agent.why_holding().filter(|_| member.running) {
                Some(why) => ("holding", robot.into(), format!("holds: {}", truncated(&why))),
                None => ("dead", robot.into(), "is dead".into()),
            });
        }
        let unguarded = run.evaluator.as_ref().map_or(&[][..], |evaluator| &evaluator.tally.unguarded);
        let detector = run.team.world.intruders.as_ref().and_then(|intruders| intruders.detections);
        for source in selection.points.iter().chain(&detector) {
            let state = unguarded.binary_search(source).ok().map(|_| State::Unguarded);
            let name = |source: SourceId| truncated(&intruder_name(&run.team, source)).into();
            self.extend(selection.robots + source, state, run, || {
                ("unguarded", name(*source), "is unguarded".into())
            });
        }
    }

    fn extend(
        &mut self,
        slot: usize,
        state: Option<State>,
        run: &Run,
        describe: impl FnOnce() -> (&'static str, serde_json::Value, String),
    ) {
        match (state, self.open[slot]) {
            (None, _) => self.open[slot] = None,
            (Some(state), Some((before, span))) if state == before => self.spans[span].to = run.time(),
            _ if self.spans.len() == MAX_SPANS => self.full_at = Some(run.time()),
            (Some(state), _) => {
                let (kind, row, words) = describe();
                self.open[slot] = Some((state, self.spans.len()));
                self.spans.push(Span {
                    kind,
                    row,
                    from: (run.step - 1) as f64 / run.team.rate,
                    to: run.time(),
                    words,
                });
            }
        }
    }
}
