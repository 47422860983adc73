//! `cordon gazebo`: a world and its bridge's configuration.

use std::fs;
use std::path::PathBuf;

use super::failure::{Failure, print};
use crate::gazebo::{self, Release, WorldSpec};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A 2-D scenario file
    scenario: PathBuf,
    /// The folder for world.sdf and bridge.yaml, which replace any that are there
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The Gazebo that will run the world
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    release: Release,
}

pub(super) fn run(Arguments { scenario, out, release }: &Arguments) -> Result<(), Failure> {
    let spec = WorldSpec::of(&super::load::scenario(scenario)?.team).map_err(Failure::input)?;
    spec.warnings.iter().for_each(|warning| log::warn!("{warning}"));
    let bridge = gazebo::bridge(&spec, *release).map_err(Failure::run)?;

    fs::create_dir_all(out)
        .map_err(|error| Failure::input(format!("cannot create {}: {error}", out.display())))?;
    for (name, text) in [("world.sdf", gazebo::world(&spec, *release)), ("bridge.yaml", bridge)] {
        let path = out.join(name);
        fs::write(&path, text)
            .map_err(|error| Failure::run(format!("cannot write {}: {error}", path.display())))?;
        print(path.display())?;
    }
    if spec.needs_stage() {
        log::info!(
            "run `cordon stage` beside this world, as gazebo.launch.py does, to move and report its models"
        );
    }
    Ok(())
}
