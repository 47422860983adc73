//! Validates a scenario file, and builds the team from it.

mod conditions;
mod fingerprint;
mod formulas;
mod glitch;
mod graph;
mod intruders;
mod method;
mod orders;
mod problem;
mod robots;
mod safety;
pub(super) mod topics;
mod world;

use std::path::PathBuf;
use std::sync::Arc;

use super::conditions::Conditions;
use super::error::{Checked, ensure, positive, within};
use super::schema::{AlgorithmKind, File, Origin, word};
use super::steps;
use crate::agent::{Constraint, Heading, Limits, OptimizerConfig, Role, Source, Team, World};
use crate::exchange::Protocol;
use crate::math::geodesy::{Geodetic, TangentPlane};
use crate::method::Method;
use crate::problem::{Costs, Custom, Problem};
use graph::MAX_DENSE_TEAM;
use robots::Names;
use world::WorldBuilder;

/// Each robot keeps an input for every constraint and point of the team, so a simulation grows with their product.
const MAX_INPUTS: usize = 1_000_000;

/// Everything that a team is built from.
pub(super) struct Input {
    pub(super) file: File,
    /// The folder that relative paths start from.
    pub(super) folder: PathBuf,
    /// Replaces the file's problem.
    pub(super) problem: Option<Arc<dyn Problem>>,
}

/// `draw` is mixed into the seed of generated robots. Zero gives the file's own team.
pub(super) fn build(input: &Input, draw: u64) -> Checked<(Team, Conditions)> {
    let file = &input.file;
    let rate = within(file.rate, 0.01, 10_000.0, "rate")?;
    let frame = file.frame.trim_start_matches('/');
    ensure(
        !frame.is_empty() && !frame.contains(char::is_control),
        "frame",
        "a frame needs a name, on one line",
    )?;

    let origin = file.origin.map(origin).transpose()?;
    let input_timeout = positive(file.timeouts.input.unwrap_or(1.5_f64.max(3.0 / rate)), "timeouts.input")?;
    let mut world = WorldBuilder::new(&input.folder, input_timeout);
    world.tracks.origin = origin;
    file.dimension.map(|dimension| world.check_dimension(dimension, "dimension")).transpose()?;
    let specs = robots::list(file, &mut world, draw)?;
    let names = Names::new(&specs)?;
    ensure(
        names.count() * (file.constraints.len() + file.points.len()) <= MAX_INPUTS,
        "robots",
        format_args!("robots times the team's `constraints` and `points` is past the limit of {MAX_INPUTS}"),
    )?;
    let robots = specs.iter().enumerate().map(|(index, spec)| robots::robot(index, spec, &mut world));
    let mut robots: Vec<_> = robots.collect::<Checked<_>>()?;
    let target = file.target.as_ref().map(|place| {
        world.place(place, "target", Source::shared("target", Role::Target, Team::TARGET_TOPIC))
    });
    let target = target.transpose()?;
    let intruders = intruders::build(file, &input.folder, &robots, &mut world)?;
    let points = file.points.iter().map(|(name, place)| {
        let key = format!("points.{name}");
        world.place(place, &key, Source::new(key.clone(), Role::Landmark, None))
    });
    let points = points.collect::<Checked<_>>()?;
    let constraints = world.constraints(&file.constraints, "constraints", "constraints", None)?;
    let costs = match &input.problem {
        Some(problem) => {
            Costs::Custom(Custom { problem: problem.clone(), dimension: world.dimension(), timed: true })
        }
        None => problem::build(file, &specs, &mut robots, &mut world)?,
    };

    let limits =
        safety::limits(file, robots.iter().flat_map(|robot| &robot.constraints).chain(&constraints))?;
    let protocol = protocol(file, &names, world.dimension(), &limits)?;
    let dimension = world.dimension();
    let mut team = Team {
        rate,
        robots,
        world: World {
            frame: frame.into(),
            dimension,
            origin,
            extent: 0.0,
            sources: world.sources,
            target,
            intruders,
            points,
            constraints,
        },
        optimizer: OptimizerConfig {
            costs,
            method: method::method(
                &file.algorithm,
                &protocol.graph,
                protocol.mend,
                dimension,
                protocol.period,
            )?,
            lookahead: file.algorithm.lookahead,
            keep_feasible: file.algorithm.keep_feasible,
        },
        limits,
        operator_timeout: file
            .operator
            .as_ref()
            .map(|it| positive(it.timeout, "operator.timeout"))
            .transpose()?,
        heading: file.heading,
        protocol,
    };
    let conditions = conditions::build(file, &names, &team, &world.tracks)?;
    team.world.extent = team.initial_extent();
    team.protocol.timed = team.is_timed();
    topics::share(&mut team)?;
    check_heading(&team)?;
    check_consensus(&team, file.algorithm.kind)?;
    team.protocol.fingerprint = fingerprint::of(&team, file, input.problem.is_some());
    if let Method::Pseudoconvex(mut method) = team.optimizer.method.clone() {
        method.lipschitz =
            steps::curvatures(&team, 0.0).map(|curvature| curvature.lipschitz(1.0)).fold(0.0, f64::max);
        team.optimizer.method = Method::Pseudoconvex(method);
    }
    Ok((team, conditions))
}

fn origin(Origin { latitude, longitude, altitude }: Origin) -> Checked<TangentPlane> {
    Ok(TangentPlane::new(Geodetic {
        latitude: within(latitude, -90.0, 90.0, "origin.latitude")?,
        longitude: within(longitude, -180.0, 360.0, "origin.longitude")?,
        altitude: within(altitude, -1e5, 1e5, "origin.altitude")?,
    }))
}

fn protocol(file: &File, names: &Names, dimension: usize, limits: &Limits) -> Checked<Protocol> {
    let (graph, mend) = graph::build(&file.graph, file.algorithm.kind, names)?;
    let gossip = file.pairs() || limits.separation.is_some();
    let fits = names.count() <= MAX_DENSE_TEAM || !(mend || gossip);
    ensure(
        fits,
        "robots",
        format_args!("`separation`, pairing and a graph that mends take at most {MAX_DENSE_TEAM} robots"),
    )?;
    let period = 1.0 / file.rate;
    let timeout = file.timeouts.neighbour.unwrap_or(2.0_f64.max(40.0 * period));
    let max_delay = file.safety.max_delay.unwrap_or(file.network.delay[1].clamp(0.1, 1e6));
    Ok(Protocol {
        fingerprint: 0,
        robots: names.count(),
        dimension,
        lockstep: method::lockstep(&file.algorithm, &graph, dimension)?,
        graph,
        mend,
        hear_everyone: mend,
        separation: limits.separation,
        partition: safety::partition(file),
        speed: limits.max_speed.unwrap_or(safety::NOMINAL_SPEED),
        gossip,
        timed: false,
        period,
        timeout: within(timeout, 2.0 * period, 1e6, "timeouts.neighbour")?,
        max_delay: within(max_delay, 0.0, 1e6, "safety.max_delay")?,
    })
}

fn check_heading(team: &Team) -> Checked<()> {
    let marks = team.world.intruders.is_some() || team.robots.iter().any(|robot| robot.intruder.is_some());
    match team.heading {
        Some(Heading::Intruder) => ensure(marks, "heading", "there is no intruder to face"),
        Some(Heading::Target) => {
            ensure(team.world.target.is_some(), "heading", "there is no `target` to face")
        }
        _ => Ok(()),
    }
}

/// Consensus methods need one constraint set for the whole team, and `unbalanced_consensus` takes none.
fn check_consensus(team: &Team, kind: AlgorithmKind) -> Checked<()> {
    let convex = |constraints: &[Constraint]| constraints.iter().any(|it| !it.is_keep_out());
    for (index, robot) in team.robots.iter().enumerate().filter(|_| team.optimizer.method.is_consensus()) {
        let message = format_args!("`{}` needs one set for the whole team", word(kind));
        ensure(!convex(&robot.constraints), format_args!("robots[{index}].constraints"), message)?;
    }
    let unconstrained = kind != AlgorithmKind::UnbalancedConsensus || !convex(&team.world.constraints);
    ensure(
        unconstrained,
        "constraints",
        "`unbalanced_consensus` has no projection; `pseudoconvex_consensus` takes constraints",
    )
}
