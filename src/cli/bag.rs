//! `cordon bag`: what a bag holds.

use std::path::PathBuf;

use super::failure::{Failure, print};
use crate::bag::{Bag, Summary};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A rosbag2 folder, or one .db3, .mcap or ROS 1 .bag file
    bag: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let summary = Bag::open(&arguments.bag).and_then(|bag| Summary::of(&bag)).map_err(Failure::input)?;
    if arguments.json {
        print(serde_json::to_string(&summary).map_err(Failure::run)?)
    } else {
        print(summary)
    }
}
