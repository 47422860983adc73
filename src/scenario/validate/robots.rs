//! Checks the team's members, or draws them from a seed.

use std::borrow::Cow;
use std::collections::HashMap;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::world::WorldBuilder;
use crate::agent::{Robot, Role, Source};
use crate::exchange::Protocol;
use crate::math::spelling::hint;
use crate::scenario::error::{Checked, KeyError, ensure, within};
use crate::scenario::schema::{self, Circle, Either, File, Generated, Moving, Region};

const MAX_NAME_BYTES: usize = 200;

/// The robots' indices, by name.
pub(super) struct Names<'a> {
    indices: HashMap<&'a str, usize>,
    robots: &'a [schema::Robot],
}

impl<'a> Names<'a> {
    pub(super) fn new(robots: &'a [schema::Robot]) -> Checked<Self> {
        let mut indices = HashMap::with_capacity(robots.len());
        for (index, schema::Robot { name, .. }) in robots.iter().enumerate() {
            let key = format!("robots[{index}].name");
            let printable =
                !name.trim().is_empty() && name.len() <= MAX_NAME_BYTES && !name.contains(char::is_control);
            ensure(printable, &key, format_args!("a name is one line of 1 to {MAX_NAME_BYTES} bytes"))?;
            if let Some(first) = indices.insert(name.as_str(), index) {
                return Err(KeyError::new(
                    key,
                    format_args!("duplicate name: robots[{first}] is `{name}` too"),
                ));
            }
        }
        Ok(Self { indices, robots })
    }

    pub(super) fn count(&self) -> usize {
        self.robots.len()
    }

    pub(super) fn name(&self, robot: usize) -> &str {
        &self.robots[robot].name
    }

    pub(super) fn find(&self, name: &str, key: impl std::fmt::Display) -> Checked<usize> {
        self.indices.get(name).copied().ok_or_else(|| {
            let help = hint(name, self.robots.iter().map(|robot| robot.name.as_str())).unwrap_or_default();
            KeyError::new(key, format_args!("unknown robot `{name}`{help}"))
        })
    }
}

/// The robots of the file. `draw` is mixed into the seed of generated robots.
pub(super) fn list<'a>(
    file: &'a File,
    world: &mut WorldBuilder,
    draw: u64,
) -> Checked<Cow<'a, [schema::Robot]>> {
    let count = match &file.robots {
        Either::Short(list) => list.len(),
        Either::Long(generator) => generator.count,
    };
    let most = Protocol::MAX_ROBOTS;
    ensure(
        (1..=most).contains(&count),
        "robots",
        format_args!("a team has 1 to {most} robots, not {count}"),
    )?;
    match &file.robots {
        Either::Short(list) => Ok(list.into()),
        Either::Long(generator) => generate(generator, world, draw).map(Cow::from),
    }
}

fn generate(generator: &Generated, world: &mut WorldBuilder, draw: u64) -> Checked<Vec<schema::Robot>> {
    check_region(&generator.start, "robots.start", world)?;
    if let Some(intruder) = &generator.intruder {
        check_region(&intruder.centre, "robots.intruder.centre", world)?;
        within(intruder.radius, 0.0, 1e9, "robots.intruder.radius")?;
        within(intruder.period.abs(), 1e-9, 1e9, "robots.intruder.period")?;
    }
    // Stored scenarios depend on this exact sequence, so only the raw output is used, which `rand` keeps stable.
    let mut random = Pcg64Mcg::seed_from_u64(generator.seed ^ draw);
    let mut pick = |Region { min, max }: &Region| -> Vec<f64> {
        let mut fraction = || (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        min.iter().zip(max).map(|(min, max)| min + (max - min) * fraction()).collect()
    };
    let robot = |number| {
        let start = Some(pick(&generator.start));
        let intruder =
            generator.intruder.as_ref().map(|intruder| match (pick(&intruder.centre), intruder.radius) {
                (centre, 0.0) => Either::Short(centre),
                (centre, radius) => {
                    let circle = Some(Circle { centre, radius, period: intruder.period });
                    Either::Long(Box::new(Moving { circle, ..Moving::default() }))
                }
            });
        schema::Robot { name: format!("robot_{number}"), start, intruder, ..schema::Robot::default() }
    };
    Ok((1..=generator.count).map(robot).collect())
}

fn check_region(region: &Region, key: &str, world: &mut WorldBuilder) -> Checked<()> {
    let (min, max) =
        (world.point(&region.min, &format!("{key}.min"))?, world.point(&region.max, &format!("{key}.max"))?);
    ensure(min <= max, key, "the box is empty: `min` is above `max`")
}

pub(super) fn robot(index: usize, spec: &schema::Robot, world: &mut WorldBuilder) -> Checked<Robot> {
    let (name, owner) = (&spec.name, Some(index));
    let key = |part: &str| format!("robots[{index}].{part}");
    let template = |part: &str, role, topic: &str| Source {
        topic: Some(topic.into()),
        ..Source::new(format!("{name}.{part}"), role, owner)
    };
    let start = spec.start.as_ref().map(|start| world.point(start, &key("start"))).transpose()?;
    let intruder =
        |place| world.place(place, &key("intruder"), template("intruder", Role::Intruder, "intruder/pose"));
    Ok(Robot {
        name: name.clone(),
        start,
        intruder: spec.intruder.as_ref().map(intruder).transpose()?,
        odom: world.moving(
            spec.odom.as_ref().unwrap_or(&Moving::default()),
            &key("odom"),
            template("odom", Role::Odometry, "odom"),
        )?,
        needs_odom: start.is_none() || spec.odom.is_some(),
        constraints: world.constraints(
            &spec.constraints,
            &key("constraints"),
            &format!("{name}.constraints"),
            owner,
        )?,
    })
}
