//! The intruders that a team divides among its robots.

use std::path::Path;

use super::graph::MAX_DENSE_TEAM;
use super::world::WorldBuilder;
use crate::agent::{Intruders, Robot, Role, Source, SourceId};
use crate::math::motion::Motion;
use crate::scenario::error::{Checked, KeyError, ensure};
use crate::scenario::schema::{Either, File, Moving};

pub(super) fn build(
    file: &File,
    folder: &Path,
    robots: &[Robot],
    world: &mut WorldBuilder,
) -> Checked<Option<Intruders>> {
    if !file.pairs() {
        return Ok(None);
    }
    if let Some(index) = robots.iter().position(|robot| robot.intruder.is_some()) {
        return Err(KeyError::new(
            format_args!("robots[{index}].intruder"),
            "the team divides its intruders itself, so leave this out",
        ));
    }
    ensure(file.target.is_some(), "", "missing key `target`, which spare robots guard")?;
    let mut list = Vec::new();
    match &file.intruders {
        Some(Either::Long(crowd)) => add_crowd(crowd, "intruders", folder, world, &mut list)?,
        Some(Either::Short(places)) => {
            for (index, place) in places.iter().enumerate() {
                let key = format!("intruders[{index}]");
                match place {
                    Either::Long(crowd) if crowd.csv.as_ref().is_some_and(|csv| csv.each.is_some()) => {
                        add_crowd(crowd, &key, folder, world, &mut list)?;
                    }
                    _ => list.push(world.place(place, &key, template(list.len()))?),
                }
                ensure(
                    list.len() <= MAX_DENSE_TEAM,
                    "intruders",
                    format_args!("list at most {MAX_DENSE_TEAM}"),
                )?;
            }
        }
        None => {}
    }
    let detector = Source::shared("detections", Role::Detections, "/detections");
    let detections = file.detections.as_ref().map(|spec| world.moving(spec, "detections", detector));
    Ok(Some(Intruders { list, detections: detections.transpose()? }))
}

/// Adds an intruder for each id in a file.
fn add_crowd(
    crowd: &Moving,
    key: &str,
    folder: &Path,
    world: &mut WorldBuilder,
    list: &mut Vec<SourceId>,
) -> Checked<()> {
    let csv = crowd.csv.as_ref().filter(|csv| csv.each.is_some());
    let csv = csv.ok_or_else(|| KeyError::new(key, "expected a list, or a `csv` with `each`"))?;
    ensure(
        crowd.topic.is_none() && crowd.tf_frame.is_none() && crowd.present.is_none(),
        key,
        "with `each`, every intruder has its own topic and times, so leave out `topic`, `tf_frame` and `present`",
    )?;
    let tracks = world.tracks.split(csv, folder, MAX_DENSE_TEAM);
    for track in tracks.map_err(|error| KeyError::new(format_args!("{key}.csv"), error))? {
        let id = world.moving(&Moving { csv: Some(track), ..crowd.clone() }, key, template(list.len()))?;
        let source = &mut world.sources[id];
        if let Some(Motion::Path(rows)) = &source.motion {
            // The end of `present` is exclusive, and the last row counts.
            source.present = [rows[0].0, rows[rows.len() - 1].0.next_up()];
        }
        list.push(id);
    }
    Ok(())
}

fn template(index: usize) -> Source {
    Source::shared(&format!("intruders[{index}]"), Role::Intruder, &format!("/intruder_{}/pose", index + 1))
}
