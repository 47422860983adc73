//! `cordon status`, `hold`, `resume`, `set`, `retire` and `heartbeat`.

#[cfg(feature = "ros")]
mod live;

use std::path::PathBuf;

use super::failure::Failure;
use super::nodes::seconds;
use crate::agent::{Order, Settings};
use crate::scenario::{Scenario, hint};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Show each robot of a live team
    Status {
        #[command(flatten)]
        team: TeamArguments,
        /// Keep showing it, until Ctrl-C
        #[arg(long)]
        watch: bool,
        /// Print one JSON object; with --watch, one a line
        #[arg(long)]
        json: bool,
    },
    /// Stop robots where they are. This is no emergency stop
    Hold(RobotArguments),
    /// Let held robots go on
    Resume(RobotArguments),
    /// Change weights or the speed limit for the whole team
    Set {
        #[command(flatten)]
        team: TeamArguments,
        /// intruder_weight, target_weight, centre_weight or max_speed
        #[arg(value_name = "KEY=VALUE", required = true)]
        changes: Vec<String>,
    },
    /// Declare silent robots gone, so that a minority can go on
    Retire {
        #[command(flatten)]
        team: TeamArguments,
        /// Only those that are switched off or taken away
        #[arg(value_name = "ROBOT", required = true)]
        robots: Vec<String>,
    },
    /// Let a team with `operator: {timeout: S}` move, until Ctrl-C
    Heartbeat {
        /// The scenario file
        scenario: PathBuf,
    },
}

#[derive(clap::Args)]
pub(super) struct TeamArguments {
    /// The scenario file
    scenario: PathBuf,
    /// Seconds to wait for robots that do not answer
    #[arg(long, value_name = "S", default_value_t = 8.0, value_parser = seconds)]
    timeout: f64,
}

#[derive(clap::Args)]
pub(super) struct RobotArguments {
    #[command(flatten)]
    team: TeamArguments,
    /// By default the whole team
    #[arg(value_name = "ROBOT")]
    robots: Vec<String>,
}

pub(super) fn run(command: &Command) -> Result<(), Failure> {
    let file = match command {
        Command::Status { team, .. } | Command::Set { team, .. } | Command::Retire { team, .. } => {
            &team.scenario
        }
        Command::Hold(arguments) | Command::Resume(arguments) => &arguments.team.scenario,
        Command::Heartbeat { scenario } => scenario,
    };
    // The coordinators log the scenario's warnings.
    let scenario = Scenario::load(file).map_err(Failure::input)?;
    #[cfg_attr(not(feature = "ros"), expect(unused_variables))]
    let orders = orders(command, &scenario).map_err(Failure::input)?;
    #[cfg(feature = "ros")]
    return live::run(command, &scenario, &orders);
    #[cfg(not(feature = "ros"))]
    Err(super::nodes::without_ros())
}

fn orders(command: &Command, scenario: &Scenario) -> Result<Vec<Order>, String> {
    let find = |name: &String| {
        let help = || hint(name, scenario.robots()).unwrap_or_default();
        scenario.team.robot_named(name).ok_or_else(|| format!("the scenario has no robot `{name}`{}", help()))
    };
    let each = |robots: &[String], order: fn(Option<usize>) -> Order| match robots {
        [] => Ok(vec![order(None)]),
        _ => robots.iter().map(|name| find(name).map(Some).map(order)).collect(),
    };
    match command {
        Command::Hold(arguments) => each(&arguments.robots, Order::Hold),
        Command::Resume(arguments) => each(&arguments.robots, Order::Resume),
        Command::Retire { robots, .. } => robots.iter().map(|name| find(name).map(Order::Retire)).collect(),
        Command::Set { changes, .. } => {
            let mut settings = Settings::default();
            for change in changes {
                let pair = change.split_once('=').and_then(|(key, value)| Some((key, value.parse().ok()?)));
                let (key, value) =
                    pair.ok_or_else(|| format!("`{change}` is not KEY=NUMBER, such as max_speed=0.5"))?;
                settings.set(key, value)?;
            }
            settings.check_each(&scenario.team).map(|()| vec![Order::Set(settings)])
        }
        Command::Status { .. } | Command::Heartbeat { .. } => Ok(Vec::new()),
    }
}
