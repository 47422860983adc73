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
            let row = (run.step, run.time(), as_text(&robot.name), at.x, at.y, at.z);
            self.writer
                .serialize((row, member.agent.goal_yaw().as_slice()))
                .map_err(|error| failure(&self.path, error))?;
        }
        Ok(())
    }
}

/// A name with a `'` wherever a spreadsheet could begin a cell with a formula, whichever separator it assumes.
fn as_text(name: &str) -> String {
    let (mut text, mut begins_cell) = (String::with_capacity(name.len()), true);
    for letter in name.chars() {
        if begins_cell && "=+-@".contains(letter) {
            text.push('\'');
        }
        text.push(letter);
        begins_cell = letter.is_whitespace() || ",;:|\"".contains(letter);
    }
    text
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> RunError {
    RunError(format!("cannot write the trace {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::as_text;

    #[test]
    fn no_part_of_a_name_can_become_a_formula() {
        let names = ["=1+1", "a;=1+1", "a,\"@b", "a\t-1| +2", "uav-1"];
        assert_eq!(names.map(as_text), ["'=1+1", "a;'=1+1", "a,\"'@b", "a\t'-1| '+2", "uav-1"]);
    }
}
