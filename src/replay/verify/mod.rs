//! Recomputes the goals in a recording from the robots' journals.
//!
//! Three things must agree: each goal with its tick's journal entry, that entry's waypoint with the one that the
//! scenario gives for its inputs, and those inputs with the messages that the bag holds of them.

mod audit;
mod ledger;
mod report;
mod rerun;

use std::collections::HashMap;
use std::sync::Arc;

use super::OUTPUTS;
use super::decoder::Decoder;
use crate::agent::Team;
use crate::bag::{Bag, Contents, SortedMessages, Topic};
use crate::messages::cdr::Kind;
use audit::Audit;
pub(crate) use report::{Verified, VerifyError};

/// Stops at the first thing that differs.
pub(crate) fn verify(bag: &Bag, team: &Arc<Team>) -> Result<Verified, VerifyError> {
    let every = (0..team.robots.len()).flat_map(|robot| OUTPUTS.map(|(name, kind)| (robot, name, kind)));
    let key = |robot, name| Topic::key(&team.robot_topic(robot, name)).to_owned();
    let mut outputs: HashMap<_, _> = every.map(|output| (key(output.0, output.1), output)).collect();
    outputs
        .extend((0..team.robots.len()).map(|robot| {
            (key(robot, Team::GOAL_UPDATE_TOPIC), (robot, Team::GOAL_TOPIC, Kind::PoseStamped))
        }));
    let output = |topic: &Topic| {
        let (robot, name, kind) = *outputs.get(Topic::key(&topic.name))?;
        (topic.kind == Some(kind)).then_some((robot, name))
    };
    let mut decoder = Decoder::new(team, &team.world.subscribed_sources().collect::<Vec<_>>());
    decoder.only_repeatable = true;
    let (mut sorted, contents) =
        SortedMessages::fill(bag, &|topic| output(topic).is_some() || decoder.wants(topic))?;
    for needed in [Team::JOURNAL_TOPIC, Team::GOAL_TOPIC] {
        if !contents
            .topics
            .iter()
            .any(|topic| topic.count > 0 && output(topic).is_some_and(|it| it.1 == needed))
        {
            return Err(VerifyError::Unfit(what_to_record(team, needed, &contents)));
        }
    }

    let timeline = contents.times.timeline();
    let mut audit = Audit::new(team);
    while let Some(message) = sorted.next_if(|_| true)? {
        let (topic, time, data) =
            (&contents.topics[message.topic], timeline.elapsed(message.time), &message.data);
        audit.settle(time)?;
        match output(topic) {
            Some((robot, Team::JOURNAL_TOPIC)) => audit.journal(robot, time, data)?,
            Some((robot, Team::GOAL_TOPIC)) => audit.goal(robot, time, data)?,
            Some((robot, _)) => audit.tracker(robot, time, data),
            None => {}
        }
        if decoder.wants(topic) {
            decoder.decode(topic, data, time as f64 / 1e9, |reading| audit.reading(time, &reading));
        }
    }
    decoder.undecoded.warn();
    audit.finish()
}

fn what_to_record(team: &Team, lacking: &str, contents: &Contents) -> String {
    let [journal, goal] = [Team::JOURNAL_TOPIC, Team::GOAL_TOPIC].map(|name| team.robot_topic(0, name));
    let stranger = contents.topics.iter().find(|topic| topic.count > 0 && topic.name.ends_with(lacking));
    let hint =
        stranger.map(|topic| format!("\nThe bag has {}, which is of no robot of this scenario.", topic.name));
    format!(
        "the bag has no `{lacking}` of any robot. To verify a run, record {journal} and {goal}, and the same for \
         the other robots, as `ros2 bag record --all` and `cordon sim --record` do.{}",
        hint.unwrap_or_default()
    )
}
