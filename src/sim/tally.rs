//! Adds up a run's [`Answer`], one moment after another. The simulator, replay and a live team all use it.

use std::collections::BTreeMap;

use super::answer::Answer;
use super::clearances::least;
use super::feed::GroundTruth;
use super::guarding::guarded;
use crate::agent::{Role, SourceId, Team};
use crate::math::geometry::Point;

/// The most reasons for holding that are told apart.
const MAX_REASONS: usize = 100;

#[derive(Default)]
pub(crate) struct Tally {
    distances: Mean,
    max_distance: Option<f64>,
    /// By source. Intruders that are only detected count together, under the detector.
    guarding: BTreeMap<SourceId, Mean>,
    min_unguarded: Option<f64>,
    holding: BTreeMap<String, f64>,
    /// The sources that were unguarded at the last moment, in order.
    pub(crate) unguarded: Vec<SourceId>,
}

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: u64,
}

impl Mean {
    fn plus(self, other: Self) -> Self {
        Self { sum: self.sum + other.sum, count: self.count + other.count }
    }

    fn add(&mut self, value: f64) {
        *self = self.plus(Self { sum: value, count: 1 });
    }

    fn value(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

impl Tally {
    /// Counts one robot's distance from its post.
    pub(crate) fn add_distance(&mut self, distance: f64) {
        self.distances.add(distance);
        self.max_distance = Some(distance.max(self.max_distance.unwrap_or(0.0)));
    }

    /// Counts which intruders the running `robots` guard. `detected` are those that the scenario does not list.
    pub(crate) fn add_guarding(
        &mut self,
        team: &Team,
        world: &GroundTruth,
        robots: impl Iterator<Item = Point>,
        detected: &[Point],
    ) {
        self.unguarded.clear();
        let Some(target) = team.world.target.and_then(|target| world[target]) else { return };
        let listed = team.world.sources.iter().zip(0..).filter(|(source, _)| source.role == Role::Intruder);
        let listed = listed.filter_map(|(_, id)| Some((id, world[id]?)));
        let detector = team.world.intruders.as_ref().and_then(|intruders| intruders.detections);
        let unlisted = detected.iter().filter_map(|place| Some((detector?, *place)));
        let (sources, intruders): (Vec<_>, Vec<_>) =
            listed.chain(unlisted).map(|(id, at)| (id, at - target)).unzip();
        let robots: Vec<_> = robots.map(|robot| robot - target).collect();
        for ((source, intruder), is_guarded) in
            sources.into_iter().zip(&intruders).zip(guarded(&robots, &intruders))
        {
            self.guarding.entry(source).or_default().add(is_guarded.into());
            if !is_guarded {
                self.min_unguarded = least(self.min_unguarded, Some(intruder.norm()));
                self.unguarded.push(source);
            }
        }
    }

    /// Counts the time that one robot has held.
    pub(crate) fn add_hold(&mut self, reason: &str, seconds: f64) {
        // What follows a colon is detail, such as a teammate's name, which would split one reason into many.
        let reason = reason.split(": ").next().unwrap_or(reason);
        if let Some(total) = self.holding.get_mut(reason) {
            *total += seconds;
        } else {
            let reason = if self.holding.len() < MAX_REASONS { reason } else { "other reasons" };
            *self.holding.entry(reason.into()).or_default() += seconds;
        }
    }

    pub(crate) fn answer(&self, team: &Team) -> Answer {
        // Sums of periods gather rounding errors, which would show in `--require` and in the JSON.
        let rounded = |seconds: f64| (seconds * 1e6).round() / 1e6;
        let share = |(source, mean): (&SourceId, &Mean)| Some((intruder_name(team, *source), mean.value()?));
        Answer {
            mean_distance: self.distances.value(),
            max_distance: self.max_distance,
            guarded_share: self.guarding.values().copied().fold(Mean::default(), Mean::plus).value(),
            guarded_shares: self.guarding.iter().filter_map(share).collect(),
            min_unguarded_distance: self.min_unguarded,
            holding_seconds: Some(rounded(self.holding.values().fold(0.0, |sum, seconds| sum + seconds))),
            holding_reasons: self
                .holding
                .iter()
                .map(|(reason, seconds)| (reason.clone(), rounded(*seconds)))
                .collect(),
        }
    }
}

/// Listed intruders are counted from 1, as in `marks` and in their topics.
pub(crate) fn intruder_name(team: &Team, source: SourceId) -> String {
    let listed =
        team.world.intruders.as_ref().and_then(|intruders| intruders.list.binary_search(&source).ok());
    listed.map_or_else(|| team.world.sources[source].label.clone(), |index| format!("intruder {}", index + 1))
}
