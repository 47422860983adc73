//! Every waypoint of a run, as CSV.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Observer, Run, RunError};

pub(crate) struct Trace {
    path: PathBuf,
    writer: csv::Writer<File>,
}

impl Trace {
    pub(crate) fn create(path: &Path) -> Result<Self, RunError> {
        let mut writer = csv::Writer::from_path(path).map_err(|error| failure(path, error))?;
        writer
            .write_record(["step", "time", "robot", "x", "y", "z"])
            .map_err(|error| failure(path, error))?;
        Ok(Self { path: path.into(), writer })
    }

    pub(crate) fn finish(mut self) -> Result<(), RunError> {
        self.writer.flush().map_err(|error| failure(&self.path, error))
    }
}

impl Observer for Trace {
    fn observed(&mut self, run: &Run) -> Result<(), RunError> {
        for (robot, member) in run.team.robots.iter().zip(run.members()).filter(|(_, member)| member.running)
        {
            let Some(at) = member.waypoint else { continue };
            // A spreadsheet would run such a name as a formula.
            let quoted =
                robot.name.trim_start().starts_with(['=', '+', '-', '@']).then(|| format!("'{}", robot.name));
            let row = (run.step, run.time(), quoted.as_ref().unwrap_or(&robot.name), at.x, at.y, at.z);
            self.writer.serialize(row).map_err(|error| failure(&self.path, error))?;
        }
        Ok(())
    }
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> RunError {
    RunError(format!("cannot write the trace {}: {cause}", path.display()))
}
