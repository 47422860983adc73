//! Runs the operator's commands on a live team, and prints how they went.

use std::fs::File;
use std::io::{IsTerminal, Write};
use std::time::Duration;

use super::{Command, Failure, Order, RobotArguments, Scenario, TeamArguments};
use crate::cli::failure::print_to;
use crate::ros::{self, operator};

pub(super) fn run(command: &Command, scenario: &Scenario, orders: &[Order]) -> Result<(), Failure> {
    let stdout = ros::reserve_stdout()?;
    let timeout = |team: &TeamArguments| Duration::from_secs_f64(team.timeout.min(1e6));
    match command {
        Command::Status { team, watch, json } => {
            status(scenario, (!watch).then(|| timeout(team)), *json, &stdout)
        }
        Command::Heartbeat { .. } => {
            let unused =
                || Failure::input("this scenario has no `operator: {timeout: S}`, so it needs no heartbeat");
            Ok(operator::beat(scenario.team.operator_timeout.ok_or_else(unused)?)?)
        }
        Command::Hold(RobotArguments { team, .. })
        | Command::Resume(RobotArguments { team, .. })
        | Command::Set { team, .. }
        | Command::Retire { team, .. } => give(scenario, orders, timeout(team), &stdout),
    }
}

fn status(
    scenario: &Scenario,
    timeout: Option<Duration>,
    json: bool,
    mut stdout: &File,
) -> Result<(), Failure> {
    let text =
        |overview: &operator::Overview| if json { overview.json().to_string() } else { overview.to_string() };
    let clear = if stdout.is_terminal() && !json { "\x1b[H\x1b[J" } else { "" };
    let overview = operator::watch(scenario, timeout, |overview| {
        let advice = overview.advice.as_ref().filter(|_| !json).map(|advice| format!("\n{advice}"));
        writeln!(stdout, "{clear}{}{}", text(overview), advice.unwrap_or_default()).is_ok()
    })?;
    if timeout.is_none() {
        return Ok(());
    }
    print_to(stdout, text(&overview))?;
    overview.advice.map_or(Ok(()), |advice| Err(Failure::run(advice)))
}

fn give(scenario: &Scenario, orders: &[Order], timeout: Duration, stdout: &File) -> Result<(), Failure> {
    let outcome = operator::give(scenario, orders, timeout)?;
    for (name, doubt) in &outcome.robots {
        print_to(
            stdout,
            doubt.map_or(format!("{name}: confirmed"), |doubt| format!("{name}: NOT confirmed, as {doubt}")),
        )?;
    }
    let doubtful: Vec<_> =
        outcome.robots.iter().filter(|(_, doubt)| doubt.is_some()).map(|(name, _)| &name[..]).collect();
    match outcome.failure {
        Some(failure) => Err(failure.into()),
        None if doubtful.is_empty() => Ok(()),
        None => Err(Failure::run(format_args!("not confirmed by {}", doubtful.join(", ")))),
    }
}
