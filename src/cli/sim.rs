//! `cordon sim`.

use std::path::PathBuf;

use super::failure::Failure;
use super::outputs::OutputArguments;
use super::progress::Progress;
use crate::sim::{Plan, Script};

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
    #[command(flatten)]
    outputs: OutputArguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = super::load(&arguments.scenario)?;
    Script::check(&scenario.team).map_err(Failure::input)?;
    let steps = arguments.steps.unwrap_or((scenario.conditions.duration * scenario.rate()).round() as u64);
    let plan = Plan {
        scenario: &scenario,
        seed: arguments.seed,
        steps,
        trials: arguments.trials,
        measured: !arguments.no_regret,
    };

    let mut outputs = arguments.outputs.open(&[&arguments.scenario])?;
    let progress = Progress::new(steps.saturating_mul(plan.trials));
    let mut first = progress.clone();
    let mut watchers = outputs.watchers();
    watchers.push(&mut first);
    let summary = plan.run(&mut watchers, || progress.clone());
    progress.finish();
    outputs.finish(&summary.map_err(Failure::run)?)
}
