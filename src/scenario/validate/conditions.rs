//! Checks the sections that only simulations use.

use super::robots::Names;
use super::{glitch, orders};
use crate::agent::Team;
use crate::math::control::{Controller, Drive};
use crate::scenario::conditions::{Bodies, Conditions, Fault};
use crate::scenario::error::{Checked, KeyError, ensure, positive, within};
use crate::scenario::schema::{self, DriveKind, File, Network};
use crate::scenario::track::Tracks;

/// Messages in flight are held in memory, so their delay is bounded.
const MAX_DELAY_TICKS: f64 = 2000.0;
const MAX_IN_FLIGHT: f64 = 1e7;

pub(super) fn build(file: &File, names: &Names, team: &Team, tracks: &Tracks) -> Checked<Conditions> {
    let protocol = &team.protocol;
    let Network { loss, delay: [shortest, longest], duplicate, clock_skew } = file.network;
    within(loss, 0.0, 1.0, "network.loss")?;
    within(duplicate, 0.0, 1.0, "network.duplicate")?;
    within(clock_skew, 0.0, 0.9, "network.clock_skew")?;
    within(longest, 0.0, MAX_DELAY_TICKS / file.rate, "network.delay[1]")?;
    let heard = |robot| {
        if protocol.hear_everyone || protocol.separation.is_some() {
            protocol.robots - 1
        } else {
            protocol.graph.heard_by(robot).len()
        }
    };
    let links: usize = (0..protocol.robots).map(heard).sum();
    ensure(
        links as f64 * longest * file.rate <= MAX_IN_FLIGHT,
        "network.delay[1]",
        format_args!("on {links} one-way links this is past the limit of {MAX_IN_FLIGHT} messages in flight"),
    )?;
    within(shortest, 0.0, longest, "network.delay[0]")?;
    within(file.sensors.noise, 0.0, 1e3, "sensors.noise")?;
    within(file.sensors.own_noise, 0.0, 1e3, "sensors.own_noise")?;
    within(file.sensors.own_delay, 0.0, MAX_DELAY_TICKS / file.rate, "sensors.own_delay")?;
    file.sensors.rate.map(|rate| positive(rate, "sensors.rate")).transpose()?;

    let fault = |(index, spec): (usize, &schema::Fault)| {
        let key = format!("faults[{index}]");
        let stuck = spec.stick.is_some() || spec.free.is_some();
        ensure(
            !stuck || file.bodies.is_some(),
            &key,
            "only a robot with a body can stick, so add `bodies: {}`",
        )?;
        let at = within(spec.at, 0.0, 1e9, format_args!("{key}.at"))?;
        Ok(fault(spec, &key, names, team)?.into_iter().map(move |fault| (at, fault)))
    };
    let faults: Vec<_> = file.faults.iter().enumerate().map(fault).collect::<Checked<_>>()?;
    let mut faults: Vec<_> = faults.into_iter().flatten().collect();
    faults.sort_by(|a, b| a.0.total_cmp(&b.0));
    orders::accumulate(&mut faults, team, file.duration)?;
    Ok(Conditions {
        duration: positive(file.duration, "duration")?,
        network: file.network,
        sensors: file.sensors,
        bodies: file.bodies.as_ref().map(|spec| bodies(spec, protocol.dimension)).transpose()?,
        faults,
        tracks: tracks.files(),
        track_warnings: tracks.warnings.clone(),
    })
}

fn fault(spec: &schema::Fault, key: &str, names: &Names, team: &Team) -> Checked<Vec<Fault>> {
    let find = |name: &str| names.find(name, key);
    let one =
        |name: &Option<String>, make: fn(usize) -> Fault| name.as_ref().map(|name| find(name).map(make));
    let two = |pair: &Option<[String; 2]>, make: fn(usize, usize) -> Fault| {
        pair.as_ref().map(|[a, b]| {
            ensure(a != b, key, format_args!("`{a}` has no link to itself"))?;
            Ok(make(find(a)?, find(b)?))
        })
    };
    let mut given = [
        one(&spec.kill, Fault::Kill),
        one(&spec.shutdown, Fault::Shutdown),
        one(&spec.restart, Fault::Restart),
        two(&spec.cut, Fault::Cut),
        two(&spec.mute, Fault::Mute),
        two(&spec.mend, Fault::Mend),
        one(&spec.stick, Fault::Stick),
        one(&spec.free, Fault::Free),
        spec.glitch.as_ref().map(|it| glitch::build(it, spec.at, key, team).map(Fault::Glitch)),
        spec.heartbeat.map(|on| Ok(Fault::Heartbeat(on))),
    ]
    .into_iter()
    .map(|fault| fault.map(|fault| fault.map(|fault| vec![fault])))
    .chain(orders::build(spec, key, names))
    .flatten();
    match (given.next(), given.next()) {
        (Some(fault), None) => fault,
        _ => Err(KeyError::new(
            key,
            "give exactly one of `kill`, `shutdown`, `restart`, `cut`, `mute`, `mend`, `stick`, `free`, `glitch`, \
             `hold`, `resume`, `set`, `retire` and `heartbeat`",
        )),
    }
}

fn bodies(spec: &schema::Bodies, dimension: usize) -> Checked<Bodies> {
    let drive = match (spec.drive, dimension) {
        (Some(DriveKind::Differential) | None, 2) => Drive::Differential,
        (Some(DriveKind::Differential), _) => {
            return Err(KeyError::new("bodies.drive", "`differential` needs two dimensions"));
        }
        _ => Drive::Holonomic,
    };
    let controller = Controller {
        drive,
        max_speed: positive(spec.max_speed, "bodies.max_speed")?,
        max_turn_rate: positive(spec.max_turn_rate, "bodies.max_turn_rate")?,
        ..Controller::default()
    };
    let max_acceleration = spec.max_acceleration.map(|value| positive(value, "bodies.max_acceleration"));
    Ok(Bodies { controller, max_acceleration: max_acceleration.transpose()? })
}
