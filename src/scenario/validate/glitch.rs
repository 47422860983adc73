//! Checks a `glitch` fault.

use crate::agent::Team;
use crate::math::geometry::{Point, is_plausible};
use crate::scenario::conditions::Glitch;
use crate::scenario::error::{Checked, KeyError, ensure, positive};
use crate::scenario::schema;

pub(super) fn build(spec: &schema::Glitch, at: f64, key: &str, team: &Team) -> Checked<Glitch> {
    let (topic, dimension) = (format!("/{}", spec.topic.trim_start_matches('/')), team.world.dimension);
    let source = team.world.subscribed_sources().find(|source| team.topic(*source).as_ref() == Some(&topic));
    let source = source.ok_or_else(|| {
        let some: Vec<_> =
            team.world.subscribed_sources().filter_map(|source| team.topic(source)).take(8).collect();
        KeyError::new(
            format_args!("{key}.glitch.topic"),
            format_args!("no robot reads {topic}; the topics include {}", some.join(", ")),
        )
    })?;
    let offset = Point::from_fn(|axis, _| spec.offset.get(axis).copied().unwrap_or(0.0));
    ensure(
        spec.offset.len() == dimension && is_plausible(&offset),
        format_args!("{key}.glitch.offset"),
        format_args!("expected {dimension} coordinates within 1e9 m"),
    )?;
    Ok(Glitch { source, offset, until: at + positive(spec.seconds, format_args!("{key}.glitch.seconds"))? })
}
