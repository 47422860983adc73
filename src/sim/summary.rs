//! How a run went: what `--json` prints.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Map, Value};

use super::clearances::least;
use super::{Answer, Curve, Run, marked};
use crate::math::geometry::Point;

/// With trials, regret is their mean, violation, gap and clearance their worst, and the rest is the first one's.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Summary {
    pub(crate) steps: u64,
    #[serde(flatten)]
    pub(crate) answer: Answer,
    /// `None` if no step was measured.
    pub(crate) mean_regret: Option<f64>,
    pub(crate) max_violation: Option<f64>,
    /// At the last step.
    pub(super) final_distance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) min_separation: Option<f64>,
    /// A robot without a body counts as being at its waypoint.
    pub(crate) min_body_gap: Option<f64>,
    pub(crate) min_body_clearance: Option<f64>,
    pub(crate) distance_driven: Option<f64>,
    pub(crate) air_bits_per_second: f64,
    pub(crate) bytes_sent: u64,
    pub(crate) messages_sent: u64,
    /// Every robot's last waypoint, also if it has been killed.
    #[serde(rename = "final")]
    pub(super) last_waypoints: Map<String, Value>,
    /// With `heading`: the yaw of each robot's last goal.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub(super) final_yaw: Map<String, Value>,
    pub(super) killed: Vec<String>,
    /// The robots that hold at the end, with the reason.
    pub(super) holding: Map<String, Value>,
    /// How many poses were refused on each topic that had any, by the running robot that refused most.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) refused: BTreeMap<String, u64>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub(super) regret_per_robot: Map<String, Value>,
    /// With a list of intruders: the one that each running robot marks at the end, counted from 1, or none.
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub(super) marks: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) trials: Option<Trials>,
    /// What `replay --verify` found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) verified: Option<Value>,
    /// Why the run counts as failed, if it does.
    #[serde(skip)]
    pub(crate) failure: Option<String>,
    /// One for each trial.
    #[serde(skip)]
    pub(crate) curves: Vec<Curve>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Trials {
    pub(super) count: usize,
    pub(super) regret_deviation: Option<f64>,
    pub(super) mean_regrets: Vec<Option<f64>>,
}

impl Summary {
    pub(crate) fn of(run: &Run) -> Self {
        let (team, evaluator) = (&run.team, run.evaluator.as_ref());
        let total = evaluator
            .map(|evaluator| evaluator.total)
            .filter(|(_, steps)| *steps > 0)
            .map(|(total, _)| total);
        let named = || team.robots.iter().map(|robot| robot.name.clone()).zip(run.members());
        let running = || named().filter(|(_, member)| member.running);
        let coordinates = |point: Point| point.as_slice()[..team.world.dimension].into();
        let regrets = named().zip(evaluator.iter().flat_map(|evaluator| &evaluator.regrets));
        let list = team.world.intruders.as_ref().map_or(&[][..], |intruders| &intruders.list);
        let number = |member| {
            marked(team, &run.world, member).and_then(|mark| list.binary_search(&mark).ok()).map(|k| k + 1)
        };
        let failed = running().find(|(_, member)| member.agent.hold().is_some_and(|hold| hold.is_failure()));
        let mut refused = BTreeMap::new();
        for input in
            running().flat_map(|(_, member)| member.agent.input_status(0.0)).filter(|it| it.refused > 0)
        {
            let most = refused.entry(team.topic(input.source).unwrap_or_default()).or_insert(0);
            *most = input.refused.max(*most);
        }
        let clearances = evaluator.map(|evaluator| &evaluator.clearances);
        Self {
            steps: run.step,
            answer: evaluator.map(|evaluator| evaluator.tally.answer(team)).unwrap_or_default(),
            mean_regret: total.map(|total| total.regret),
            max_violation: evaluator.and_then(|evaluator| evaluator.max_violation),
            final_distance: evaluator.and_then(|evaluator| evaluator.latest).map(|latest| latest.distance),
            min_separation: team.limits.separation.and(clearances).and_then(|it| it.min_gap),
            min_body_gap: clearances.and_then(|it| it.min_gap),
            min_body_clearance: clearances.and_then(|it| it.min_clearance),
            distance_driven: clearances.map(|it| it.driven),
            air_bits_per_second: 8.0 * run.fleet.network.bytes_on_air as f64 / run.time().max(team.period()),
            bytes_sent: run.fleet.network.bytes_sent,
            messages_sent: run.fleet.network.messages_sent,
            last_waypoints: named()
                .filter_map(|(name, member)| Some((name, coordinates(member.waypoint?))))
                .collect(),
            final_yaw: named()
                .filter_map(|(name, member)| Some((name, member.agent.goal_yaw()?.into())))
                .collect(),
            killed: named().filter(|(_, member)| !member.running).map(|(name, _)| name).collect(),
            holding: running()
                .filter_map(|(name, member)| Some((name, member.agent.why_holding()?.into())))
                .collect(),
            refused,
            regret_per_robot: regrets
                .map(|((name, _), (sum, steps))| (name, (sum / *steps as f64).into()))
                .collect(),
            marks: running()
                .filter(|_| !list.is_empty())
                .map(|(name, member)| (name, number(member).into()))
                .collect(),
            trials: None,
            verified: None,
            failure: failed
                .and_then(|(name, member)| Some(format!("{name} holds: {}", member.agent.why_holding()?))),
            curves: evaluator.map(|evaluator| evaluator.curve.clone()).into_iter().collect(),
        }
    }

    /// Drops what only the first trial reports, so that many trials of a large team fit in memory.
    pub(super) fn brief(self) -> Self {
        let (last_waypoints, final_yaw, holding, regret_per_robot, marks) = Default::default();
        Self {
            last_waypoints,
            final_yaw,
            holding,
            regret_per_robot,
            marks,
            answer: self.answer.brief(),
            ..self
        }
    }

    /// Folds in further trials, in their order, so that the result does not depend on threads.
    pub(super) fn with_trials(mut self, others: Vec<Self>) -> Self {
        let mean_regrets: Vec<_> =
            std::iter::once(&self).chain(&others).map(|trial| trial.mean_regret).collect();
        let count = mean_regrets.len();
        self.mean_regret = mean_regrets.iter().copied().sum::<Option<f64>>().map(|sum| sum / count as f64);
        let squares = mean_regrets
            .iter()
            .map(|regret| Some(((*regret)? - self.mean_regret?).powi(2)))
            .sum::<Option<f64>>();
        let regret_deviation = squares.map(|squares| (squares / (count - 1) as f64).sqrt());
        self.trials = Some(Trials { count, regret_deviation, mean_regrets });
        self.answer = self.answer.with_trials(&others.iter().map(|trial| &trial.answer).collect::<Vec<_>>());
        for (index, trial) in others.into_iter().enumerate() {
            self.max_violation = self.max_violation.into_iter().chain(trial.max_violation).reduce(f64::max);
            self.min_separation = least(self.min_separation, trial.min_separation);
            self.min_body_gap = least(self.min_body_gap, trial.min_body_gap);
            self.min_body_clearance = least(self.min_body_clearance, trial.min_body_clearance);
            self.failure =
                self.failure.or(trial.failure.map(|failure| format!("in trial {}, {failure}", index + 2)));
            self.curves.extend(trial.curves);
        }
        self
    }
}
