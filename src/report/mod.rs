//! One self-contained HTML page that shows a run.
//!
//! Everything that goes into it has a cap, so that the page stays under 10 MB for any run of any team.

mod decimator;
mod frame;
mod page;
mod plots;
mod selection;
mod timeline;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::agent::Order;
use crate::agent::Team;
use crate::scenario::Fault;
use crate::sim::{Observer, Run, RunError, Summary};
use decimator::Decimator;
use frame::Frame;
use selection::{Selection, truncated};
use timeline::Timeline;

const MAX_FAULTS: usize = 300;

/// Follows a run, and then writes its page.
pub(crate) struct Report {
    path: PathBuf,
    title: String,
    /// Chosen at the first step.
    selection: Option<Selection>,
    timeline: Timeline,
    decimator: Decimator,
    latest: Frame,
    faults: Vec<Value>,
    faults_seen: usize,
}

impl Report {
    /// Checks before the run that `path` can be written. An existing page is kept until the run ends.
    pub(crate) fn create(path: &Path, title: &str) -> Result<Self, RunError> {
        let trial = match File::create_new(path) {
            Ok(_) => fs::remove_file(path),
            Err(_) => File::options().append(true).open(path).map(drop),
        };
        trial.map_err(|error| failure(path, error))?;
        Ok(Self {
            path: path.into(),
            title: truncated(title),
            selection: None,
            timeline: Timeline::default(),
            decimator: Decimator::default(),
            latest: Frame::default(),
            faults: Vec::new(),
            faults_seen: 0,
        })
    }

    /// Writes the page.
    pub(crate) fn finish(self, summary: &Summary) -> Result<(), RunError> {
        let selection = self.selection.as_ref().ok_or_else(|| failure(&self.path, "the run never began"))?;
        let team = &selection.team;
        let (times, measures) = plots::of(&summary.curves, summary.steps, team.rate);
        let run = json!({
            "title": self.title,
            "answer": summary.answer.figures(summary.min_body_gap),
            "spans": self.timeline.spans,
            "facts": facts(team, summary),
            "notes": self.notes(selection, summary),
            "duration": summary.steps as f64 / team.rate,
            "dimension": team.world.dimension,
            "origin": selection.origin.as_slice(),
            "separation": team.limits.separation,
            "robots": selection.robot_names(),
            "points": selection.point_names(),
            "faults": self.faults,
            "trials": summary.curves.len(),
            "times": times,
            "measures": measures,
        });
        let page = page::render(&run, &self.decimator.finish(|| page::json(&self.latest)));
        fs::write(&self.path, page).map_err(|error| failure(&self.path, error))
    }

    /// Tells the reader what has been left out.
    fn notes(&self, selection: &Selection, summary: &Summary) -> Vec<String> {
        let (robots, trials, stride) =
            (selection.team.robots.len(), summary.curves.len(), self.decimator.stride());
        let covered = summary.curves.iter().map(|curve| curve.stride).max().unwrap_or(1);
        let (shown, faults) = (selection.robots, self.faults_seen);
        let mut notes = Vec::new();
        let mut note = |applies: bool, text: String| notes.extend(applies.then_some(text));
        let plots = format!("the plots show the mean and the range of all {trials}");
        note(trials > 1, format!("The field shows the first trial; {plots}."));
        note(
            shown < robots,
            format!("The field shows the first {shown} of {robots} robots; the plots cover all."),
        );
        note(stride > 1, format!("The field shows one step in {stride}."));
        let values = "their mean regret and the worst of the rest";
        note(covered > 1, format!("A point of a plot covers {covered} steps, with {values}."));
        note(faults > MAX_FAULTS, format!("The first {MAX_FAULTS} of {faults} faults are listed."));
        notes.extend(self.timeline.full_at.map(|time| format!("The time line is full at {time:.0} s.")));
        notes
    }
}

impl Observer for Report {
    fn observed(&mut self, run: &Run) -> Result<(), RunError> {
        let selection = self.selection.get_or_insert_with(|| Selection::new(run.team.clone()));
        selection.anchor(run);
        self.latest = Frame::of(run, selection);
        self.timeline.observe(run, selection);
        self.decimator.push(|| page::json(&self.latest));
        for fault in run.faults() {
            self.faults_seen += 1;
            if self.faults.len() < MAX_FAULTS {
                self.faults.push(json!({"time": run.time(), "words": describe(fault, &run.team)}));
            }
        }
        Ok(())
    }
}

/// The figures beside the title.
fn facts(team: &Team, summary: &Summary) -> Vec<(&'static str, Value)> {
    let facts = [
        ("Robots", json!(team.robots.len())),
        ("Steps", json!(summary.steps)),
        ("Trials", json!(Some(summary.curves.len()).filter(|trials| *trials > 1))),
        ("Mean regret", json!(summary.mean_regret)),
        ("Worst violation (m)", json!(summary.max_violation)),
        ("Messages sent", json!(summary.messages_sent)),
    ];
    facts.into_iter().filter(|(_, value)| !value.is_null()).collect()
}

fn describe(fault: Fault, team: &Team) -> String {
    let name = |robot: usize| truncated(&team.robots[robot].name);
    match fault {
        Fault::Kill(robot) => format!("{} is killed", name(robot)),
        Fault::Restart(robot) => format!("{} restarts", name(robot)),
        Fault::Shutdown(robot) => format!("{} shuts down", name(robot)),
        Fault::Mute(from, to) => format!("{} stops hearing {}", name(to), name(from)),
        Fault::Order(Order::Hold(robot)) => {
            format!("the operator holds {}", robot.map_or("all".into(), name))
        }
        Fault::Order(Order::Resume(robot)) => {
            format!("the operator releases {}", robot.map_or("all".into(), name))
        }
        Fault::Order(Order::Set(settings)) => format!("the operator sets {settings}"),
        Fault::Order(Order::Retire(robot)) => format!("the operator retires {}", name(robot)),
        Fault::Heartbeat(on) => format!("the operator's heartbeat {}", if on { "returns" } else { "stops" }),
        Fault::Cut(a, b) => format!("{} and {} are cut apart", name(a), name(b)),
        Fault::Mend(a, b) => format!("{} and {} hear each other again", name(a), name(b)),
        Fault::Stick(robot) => format!("{} gets stuck", name(robot)),
        Fault::Free(robot) => format!("{} is free again", name(robot)),
        Fault::Glitch(glitch) => {
            format!("{} glitches", truncated(&team.topic(glitch.source).unwrap_or_default()))
        }
    }
}

fn failure(path: &Path, cause: impl std::fmt::Display) -> RunError {
    RunError(format!("cannot write the report {}: {cause}", path.display()))
}
