//! `cordon replay`.

use std::path::PathBuf;

use super::failure::{Failure, print};
use super::outputs::OutputArguments;
use super::progress::Progress;
use crate::bag::Bag;
use crate::replay::{Playback, VerifyError, verify};
use crate::sim::{Run, Summary};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rosbag2 folder, or one .db3, .mcap or ROS 1 .bag file
    bag: PathBuf,
    /// The scenario file, which names the topics to read
    #[arg(long, value_name = "FILE")]
    scenario: PathBuf,
    /// Recompute the recorded goals from the robots' journals, and fail at the first that differs
    #[arg(long)]
    verify: bool,
    /// Seeds the simulated network
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    outputs: OutputArguments,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let scenario = super::load::scenario(&arguments.scenario)?;
    let bag = Bag::open(&arguments.bag).map_err(Failure::input)?;
    let verified = arguments.verify.then(|| verify(&bag, &scenario.team)).transpose()?;
    match &verified {
        // Verifying needs no poses, so the bag is replayed only if an output is asked for.
        Some(verified) if !arguments.outputs.are_given() => return print(verified),
        Some(verified) => log::info!("{verified}"),
        None => {}
    }

    let mut playback = Playback::open(&bag, &scenario).map_err(Failure::input)?;
    let mut outputs =
        arguments.outputs.open(&[bag.path(), &arguments.scenario], &scenario.conditions.tracks)?;
    let mut progress = Progress::new(playback.steps());
    let mut observers = outputs.observers();
    observers.push(&mut progress);
    let mut run = Run::new(&scenario, arguments.seed, true);
    let outcome = run.drive(playback.steps(), &mut playback, &mut observers);
    progress.finish();
    outcome.map_err(Failure::run)?;

    let mut summary = Summary::of(&run);
    summary.verified = verified.map(serde_json::to_value).transpose().map_err(Failure::run)?;
    outputs.finish(&summary)
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match error {
            VerifyError::Unfit(_) => Self::input(error),
            VerifyError::Failed(_) => Self::run(error),
        }
    }
}
