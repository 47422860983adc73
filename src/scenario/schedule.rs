//! Warns of what a simulation will never reach, because it comes after the end.

use super::error::KeyError;
use super::schema::File;
use crate::agent::{Source, Team};
use crate::math::motion::Motion;

pub(super) fn warnings(file: &File, team: &Team) -> Vec<KeyError> {
    let end = file.duration;
    let faults = file.faults.iter().enumerate().filter(|(_, fault)| fault.at > end);
    let faults = faults.map(|(index, fault)| (format!("faults[{index}].at"), "this comes".into(), fault.at));
    let sources = team.world.sources.iter().filter(|source| beginning(source) > end);
    let sources =
        sources.map(|source| (String::new(), format!("{} begins", source.label), beginning(source)));
    [first_of(faults, end), first_of(sources, end)].into_iter().flatten().collect()
}

/// One warning for all that are late, each of which is a key, some words and a time.
fn first_of(mut late: impl Iterator<Item = (String, String, f64)>, end: f64) -> Option<KeyError> {
    let (key, what, time) = late.next()?;
    let others = match late.count() {
        0 => String::new(),
        count => format!(", and so do {count} more"),
    };
    let time = (time * 1e3).round() / 1e3;
    Some(KeyError::new(key, format_args!("{what} at {time} s, after the `duration` of {end} s{others}")))
}

/// When a source first appears or moves.
fn beginning(source: &Source) -> f64 {
    match &source.motion {
        Some(Motion::Path(rows)) => rows[0].0.max(source.present[0]),
        _ => source.present[0],
    }
}
