//! Finds out, before a replay starts, whether the bag has what the scenario needs.

use std::sync::Arc;

use super::decoder::Decoder;
use crate::agent::{Rejection, Role, SourceId, Team};
use crate::bag::{Contents, SortedMessages};
use crate::messages::kinds_of;
use crate::sim::{Reading, RunError};

/// How many of a tree's links an error lists.
const LISTED: usize = 30;

/// How the poses of one source fare with the agent's checks.
#[derive(Clone, Default)]
struct Counts {
    accepted: u64,
    refused: u64,
    /// The cause of the first refusal, and the frame of that pose.
    first: Option<(Rejection, String)>,
}

/// Checks every source, and gives those for which the scenario's own point is to stand in.
pub(super) fn preflight(
    team: &Arc<Team>,
    sources: &[SourceId],
    sorted: &mut SortedMessages,
    contents: &Contents,
) -> Result<Vec<SourceId>, RunError> {
    let mut decoder = Decoder::new(team, sources);
    let mut counts = vec![Counts::default(); team.world.sources.len()];
    while let Some(message) = sorted.next_if(|_| true)? {
        decoder.decode(&contents.topics[message.topic], &message.data, 0.0, |reading| match reading {
            Reading::Pose { source, pose, .. } => {
                let verdict = team.world.accept(source, &pose);
                counts[source].add(verdict.err(), pose.frame);
            }
            Reading::Detections { source, frame, .. } => {
                counts[source]
                    .add(team.world.sources[source].transform_for(frame, &team.world.frame).err(), frame);
            }
        });
    }
    sorted.rewind();
    decoder.undecoded.warn();

    let mut fallbacks = Vec::new();
    for &id in sources {
        let (source, tally, topic) =
            (&team.world.sources[id], &counts[id], team.topic(id).unwrap_or_default());
        let is_still = source.motion.as_ref().is_some_and(|motion| motion.is_still());
        if tally.accepted + tally.refused > 0 {
            tally.judge(team, id, &topic)?;
        } else if source.role == Role::Target
            && is_still
            && topic == Team::TARGET_TOPIC
            && !contents.has(&topic)
        {
            fallbacks.push(id);
        } else if source.present == [f64::NEG_INFINITY, f64::INFINITY] {
            return Err(RunError(format!("{}: {}", source.label, why_silent(team, id, &decoder, contents))));
        } else {
            log::warn!("{} is never present: {}", source.label, why_silent(team, id, &decoder, contents));
        }
    }
    if !fallbacks.is_empty() {
        let topic = Team::TARGET_TOPIC;
        log::warn!(
            "the topic {topic} is missing from the bag, so the target stands where the scenario puts it"
        );
    }
    Ok(fallbacks)
}

impl Counts {
    fn add(&mut self, refusal: Option<Rejection>, frame: &str) {
        match refusal {
            Some(cause) => {
                self.refused += 1;
                self.first.get_or_insert_with(|| (cause, frame.to_owned()));
            }
            None => self.accepted += 1,
        }
    }

    /// Refused poses are part of a run, unless the scenario is what makes every one of them useless.
    fn judge(&self, team: &Team, source: SourceId, topic: &str) -> Result<(), RunError> {
        let Some((cause, frame)) = &self.first else { return Ok(()) };
        let (label, refused, all) =
            (&team.world.sources[source].label, self.refused, self.accepted + self.refused);
        let why = team.world.explain_rejection(source, *cause, frame);
        let message =
            format!("{label}: {refused} of the {all} poses on {topic} are refused, the first because {why}");
        if self.accepted == 0 && matches!(cause, Rejection::Frame | Rejection::NoOrigin) {
            return Err(RunError(message));
        }
        log::warn!("{message}");
        Ok(())
    }
}

fn why_silent(team: &Team, id: SourceId, decoder: &Decoder, contents: &Contents) -> String {
    let (source, topic) = (&team.world.sources[id], team.topic(id).unwrap_or_default());
    let links = decoder.frames(id).map(|frames| frames.links()).unwrap_or_default();
    if let (Some(child), false) = (&source.tf_frame, links.is_empty()) {
        let parent = source.from_frame.as_ref().unwrap_or(&team.world.frame);
        let links = links.iter().take(LISTED).map(|(parent, child)| format!("\n  {parent} -> {child}"));
        let links: String = links.collect();
        return format!(
            "no chain of transforms in {topic} leads from `{parent}` to `{child}`\nThe links are:{links}"
        );
    }
    match contents.require(&topic, kinds_of(source)) {
        Ok(()) => format!("no message on {topic} holds a pose that can be decoded"),
        Err(error) => error.to_string(),
    }
}
