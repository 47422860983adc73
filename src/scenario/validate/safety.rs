//! Checks the `safety` section and keep-out polygons.

use crate::agent::{BodyModel, Constraint, Limits};
use crate::exchange::Partition;
use crate::math::geometry::{Point, is_plausible};
use crate::math::polygon::Polygon;
use crate::scenario::error::{Checked, KeyError, ensure, positive, within};
use crate::scenario::schema::{File, PartitionKind};

/// Metres per second, for a team with no `max_speed`.
pub(super) const NOMINAL_SPEED: f64 = 2.0;
/// Metres, for a robot with a perfect pose.
const MARGIN: f64 = 0.03;
/// Metres per second squared; about what rubber wheels manage on a smooth floor.
const DECELERATION: f64 = 4.0;
const MAX_CORNERS: usize = 1000;

pub(super) fn limits<'a>(
    file: &File,
    mut constraints: impl Iterator<Item = &'a Constraint>,
) -> Checked<Limits> {
    let (safety, sensors) = (&file.safety, &file.sensors);
    let limit = |value: Option<f64>, key| value.map(|value| positive(value, key)).transpose();
    let max_speed = limit(safety.max_speed, "safety.max_speed")?;
    // A robot reserves the whole segment to its waypoint, so among obstacles that segment must be short.
    let obstacles = safety.separation.is_some() || constraints.any(Constraint::is_keep_out);
    let default_leash = max_speed.into_iter().chain(obstacles.then_some(1.0)).reduce(f64::min);
    let acceleration = file.bodies.as_ref().and_then(|bodies| bodies.max_acceleration);
    let latency = safety.latency.map(|latency| within(latency, 0.0, 10.0, "safety.latency"));
    Ok(Limits {
        max_speed,
        separation: limit(safety.separation, "safety.separation")?,
        leash: limit(safety.leash, "safety.leash")?.or(default_leash),
        longest_leash: safety.leash.is_none().then_some(if obstacles { 1.0 } else { f64::INFINITY }),
        body: BodyModel {
            margin: limit(safety.margin, "safety.margin")?.unwrap_or(MARGIN + 3.0 * sensors.own_noise),
            deceleration: limit(safety.deceleration, "safety.deceleration")?
                .or(acceleration)
                .unwrap_or(DECELERATION),
            latency: latency.transpose()?.unwrap_or(sensors.own_delay),
        },
    })
}

pub(super) fn partition(file: &File) -> Partition {
    match file.safety.partition {
        PartitionKind::All => Partition::All,
        PartitionKind::Majority => Partition::Majority,
    }
}

pub(super) fn polygon(rows: &[[f64; 2]], key: &str) -> Checked<Polygon> {
    let mut corners: Vec<_> = rows.iter().map(|[x, y]| Point::new(*x, *y, 0.0)).collect();
    ensure(corners.iter().all(is_plausible), key, "expected coordinates within 1e9 m")?;
    // Maps often repeat the first corner at the end.
    corners.dedup();
    if corners.first() == corners.last() {
        corners.pop();
    }
    ensure((3..=MAX_CORNERS).contains(&corners.len()), key, format_args!("give 3 to {MAX_CORNERS} corners"))?;
    let polygon = Polygon { corners };
    if let Some((first, second)) = polygon.crossing() {
        let (first, second) = (first + 1, second + 1);
        return Err(KeyError::new(
            key,
            format_args!("edges {first} and {second} cross; list the corners in order round it"),
        ));
    }
    ensure(polygon.signed_area() != 0.0, key, "the corners lie on one line; give a wall some thickness")?;
    Ok(polygon)
}
