//! `cordon init`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use super::failure::{Failure, print};
use crate::scenario::Scenario;

/// The demo's scenario, which is commented for a newcomer.
const STARTER: &str = include_str!("../../config/surveillance.yaml");
/// The name that the starter's first line gives to editors.
const SCHEMA: &str = "scenario.schema.json";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Where to write it; an existing file is never overwritten
    #[arg(default_value = "scenario.yaml")]
    file: PathBuf,
    /// Only print the JSON Schema of a scenario
    #[arg(long, conflicts_with = "file")]
    schema: bool,
}

pub(super) fn run(Arguments { file, schema }: &Arguments) -> Result<(), Failure> {
    if *schema {
        return print(Scenario::json_schema());
    }
    let create = |path: &PathBuf, text: &str| File::create_new(path)?.write_all(text.as_bytes());
    create(file, STARTER).map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            Failure::input(format_args!("{} already exists, and is not overwritten", file.display()))
        }
        _ => Failure::input(format_args!("cannot write {}: {error}", file.display())),
    })?;
    match create(&file.with_file_name(SCHEMA), &(Scenario::json_schema() + "\n")) {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => {
            log::warn!("cannot write {SCHEMA}: {error}")
        }
        _ => {}
    }
    print(format_args!("Wrote {0}. Try it with: cordon sim {0} --report run.html", file.display()))
}
