//! Every waypoint of a run, as CSV.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Observer, Run, RunError};

pub(crate) struct Trace {
    path: PathBuf,
    writer: csv::Writer<File>,
    has_header: bool,
}

impl Trace {
    pub(crate) fn create(path: &Path) -> Result<Self, RunError> {
        let writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_path(path)
            .map_err(|error| failure(path, error))?;
        Ok(Self { path: path.into(), writer, has_header: false })
    }

    pub(crate) fn finish(mut self) -> Result<(), RunError> {
        self.writer.flush().map_err(|error| failure(&self.path, error))
    }
}

impl Observer for Trace {
    fn observed(&mut self, run: &Run) -> Result<(), RunError> {
        if !std::mem::replace(&mut self.has_header, true) {
            let columns =
                ["step", "time", "robot", "x", "y", "z"].into_iter().chain(run.team.heading.map(|_| "yaw"));
            self.writer.write_record(columns).map_err(|error| failure(&self.path, error))?;
        }
        for (robot, member) in run.team.robots.iter().zip(run.members()).filter(|(_, member)| member.running)
        {
            let Some(at) = member.waypoint else { continue };
            // A spreadsheet would run such a name as a formula.
            let quoted =
                robot.name.trim_start().starts_with(['=', '+', '-', '@']).then(|| format!("'{}", robot.name));
            let row = (run.step, run.time(), quoted.as_ref().unwrap_or(&robot.name), at.x, at.y, at.z);
            self.writer
                .serialize((row, member.agent.goal_yaw().as_slice()))
                .map_err(|error| failure(&self.path, error))?;
        }
        Ok(())
    }
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> RunError {
    RunError(format!("cannot write the trace {}: {cause}", path.display()))
}
