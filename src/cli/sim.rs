//! `cordon sim`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::failure::Failure;
use super::outputs::OutputArguments;
use super::progress::Progress;
use crate::replay::Recorder;
use crate::scenario::Scenario;
use crate::sim::{Observer, Plan, Script};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The scenario file
    scenario: PathBuf,
    /// Ticks to run [default: the scenario's duration]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Seeds the network and the sensors' noise
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Monte Carlo trials, run on all cores; files are written of the first
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    trials: u64,
    /// Leave out the central optimum, and with it regret and violation, to run faster
    #[arg(long)]
    no_regret: bool,
    /// Record poses, tracker messages, goals and journals in a new rosbag2 folder
    #[arg(long, value_name = "BAG")]
    record: Option<PathBuf>,
    #[command(flatten)]
    outputs: OutputArguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = super::load::scenario(&arguments.scenario)?;
    Script::check(&scenario.team).map_err(Failure::input)?;
    let steps = arguments.steps.unwrap_or((scenario.conditions.duration * scenario.rate()).round() as u64);
    let plan = Plan {
        scenario: &scenario,
        seed: arguments.seed,
        steps,
        trials: arguments.trials,
        measured: !arguments.no_regret,
    };

    let bag = arguments.record.as_deref();
    let mut recorder = bag.map(|bag| record(bag, &scenario)).transpose()?;
    let mut outputs =
        arguments.outputs.open(&[&arguments.scenario], &scenario.conditions.tracks).inspect_err(|_| {
            // Remove the new, empty bag, or the corrected command would refuse to overwrite it.
            let _ = bag.map(std::fs::remove_dir_all);
        })?;
    let progress = Progress::new(steps.saturating_mul(plan.trials));
    let mut first = progress.clone();
    let mut observers = outputs.observers();
    observers.push(&mut first);
    observers.extend(recorder.as_mut().map(|recorder| recorder as &mut dyn Observer));
    let summary = plan.run(&mut observers, || progress.clone());
    progress.finish();
    let closed = recorder.map_or(Ok(()), Recorder::finish);
    outputs.finish(&summary.and_then(|summary| closed.map(|()| summary)).map_err(Failure::run)?)
}

/// The first Ctrl-C ends the run and closes the bag. A second one ends the process.
fn record(bag: &Path, scenario: &Scenario) -> Result<Recorder, Failure> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_default(signal, stop.clone())
            .and_then(|_| flag::register(signal, stop.clone()))
            .map_err(Failure::run)?;
    }
    Recorder::create(bag, scenario.team.clone(), stop).map_err(Failure::input)
}
