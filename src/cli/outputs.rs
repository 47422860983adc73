//! What `sim` and `replay` both print and write.

use std::path::{Path, PathBuf};

use super::failure::{Failure, print};
use super::require::Requirement;
use crate::report::Report;
use crate::sim::{Observer, Summary, Trace};

#[derive(clap::Args)]
pub(super) struct OutputArguments {
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write every waypoint to a CSV file
    #[arg(long, value_name = "CSV")]
    trace: Option<PathBuf>,
    /// Write a self-contained page that plays the run and plots how it went
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// Fail unless a field of the JSON is within a bound, such as 'guarded_share>=0.9'; may be repeated
    #[arg(long, value_name = "FIELD<=NUMBER")]
    require: Vec<Requirement>,
}

/// The files that a run is writing.
pub(super) struct Outputs {
    json: bool,
    trace: Option<Trace>,
    report: Option<Report>,
    requirements: Vec<Requirement>,
}

impl OutputArguments {
    pub(super) fn are_given(&self) -> bool {
        self.json || self.trace.is_some() || self.report.is_some() || !self.require.is_empty()
    }

    /// Opens the files, none of which may be, or lie inside, one of the run's `inputs` or `tracks`.
    pub(super) fn open(&self, inputs: &[&Path], tracks: &[PathBuf]) -> Result<Outputs, Failure> {
        let read: Vec<_> = inputs.iter().copied().chain(tracks.iter().map(PathBuf::as_path)).collect();
        self.trace.iter().chain(&self.report).try_for_each(|output| check_overwrite(&read, output))?;
        if let Some(both) = self
            .trace
            .as_ref()
            .filter(|trace| self.report.as_deref().is_some_and(|report| same_file(trace, report)))
        {
            return Err(Failure::input(format_args!("{} cannot be both trace and report", both.display())));
        }
        let report = self.report.as_deref().map(|path| Report::create(path, &title(inputs)));
        let report = report.transpose().map_err(Failure::input)?;
        // The trace is opened last, because opening it truncates the file.
        let trace = self.trace.as_deref().map(Trace::create).transpose().map_err(Failure::input)?;
        Ok(Outputs { json: self.json, trace, report, requirements: self.require.clone() })
    }
}

/// Names a run by its inputs, leaving out their folders, as reports get passed around.
fn title(inputs: &[&Path]) -> String {
    let names = inputs.iter().filter_map(|input| input.file_name());
    names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(" · ")
}

/// Whether two paths name one file, which need not exist yet.
fn same_file(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let path = path.canonicalize().or_else(|_| std::path::absolute(path)).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    place(a).is_some_and(|a| Some(a) == place(b))
}

fn check_overwrite(inputs: &[&Path], output: &Path) -> Result<(), Failure> {
    let Ok(existing) = output.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| existing.starts_with(input))) {
        return Err(Failure::input(format_args!(
            "{} is an input of this run, and is not overwritten",
            output.display()
        )));
    }
    if existing
        .extension()
        .is_some_and(|extension| ["mcap", "db3", "bag"].iter().any(|bag| extension == *bag))
    {
        return Err(Failure::input(format_args!("{} is a bag, and is not overwritten", output.display())));
    }
    Ok(())
}

impl Outputs {
    pub(super) fn observers(&mut self) -> Vec<&mut dyn Observer> {
        let trace = self.trace.iter_mut().map(|trace| trace as &mut dyn Observer);
        trace.chain(self.report.iter_mut().map(|report| report as &mut dyn Observer)).collect()
    }

    /// Closes the files and prints the result. The run then fails if a robot diverged or a requirement is not met.
    pub(super) fn finish(self, summary: &Summary) -> Result<(), Failure> {
        self.trace.map_or(Ok(()), Trace::finish).map_err(Failure::run)?;
        self.report.map_or(Ok(()), |report| report.finish(summary)).map_err(Failure::run)?;
        if self.json {
            print(serde_json::to_string(summary).map_err(Failure::run)?)
        } else {
            print(summary)
        }?;
        let fields = serde_json::json!(summary);
        let unmet = self.requirements.iter().filter_map(|requirement| requirement.shortfall(&fields));
        let failures: Vec<_> = summary.failure.clone().into_iter().chain(unmet).collect();
        if failures.is_empty() { Ok(()) } else { Err(Failure::run(failures.join("\nerror: "))) }
    }
}
