//! `cordon node`, `world`, `drive`, `stage` and `team`. They exist without the feature `ros`, to say how to get it.

use std::path::PathBuf;

use super::failure::Failure;
#[cfg(feature = "ros")]
use crate::ros::{self, RosError};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run one robot's coordinator, as a ROS 2 node
    #[command(after_help = "Example: cordon node --ros-args -r __ns:=/robot_1 -p scenario:=team.yaml")]
    Node(RosArguments),
    /// Publish a scenario's intruders and target, and simulate its robots' bodies
    #[command(after_help = "Example: cordon world --ros-args -p scenario:=team.yaml -p bodies:=true")]
    World(RosArguments),
    /// Drive a robot to its goal, from goal_pose and odom to cmd_vel
    #[command(after_help = "Example: cordon drive --ros-args -r __ns:=/robot_1 -p max_speed:=0.2")]
    Drive(RosArguments),
    /// Move the intruders and target of a world from `cordon gazebo`, and pass on its poses
    #[command(after_help = "Example: cordon stage --ros-args -p scenario:=team.yaml -p use_sim_time:=true")]
    Stage(RosArguments),
    /// Start the world, and a coordinator and a drive for each robot, and say how they did
    Team(TeamArguments),
}

#[derive(clap::Args)]
pub(super) struct RosArguments {
    /// --ros-args, then -r FROM:=TO, -p NAME:=VALUE or --params-file FILE; docs/topics.md lists the names
    #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_name = "ROS ARGUMENTS")]
    words: Vec<String>,
}

#[derive(clap::Args)]
pub(super) struct TeamArguments {
    /// The scenario file
    scenario: PathBuf,
    /// Seconds to run [default: until Ctrl-C]
    #[arg(long, value_name = "S", value_parser = seconds)]
    duration: Option<f64>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds: &f64| *seconds > 0.0).ok_or("expected a number of seconds above 0")
}

#[cfg(not(feature = "ros"))]
pub(super) fn run(_: &Command) -> Result<(), Failure> {
    Err(without_ros())
}

#[cfg(not(feature = "ros"))]
pub(super) fn without_ros() -> Failure {
    Failure::input(
        "this command needs ROS 2, and this build has none; in Cordon's source, run \
         `. scripts/ros-env` (or source your ROS 2) and then `cargo build --features ros`",
    )
}

#[cfg(feature = "ros")]
pub(super) fn run(command: &Command) -> Result<(), Failure> {
    match command {
        Command::Node(arguments) => Ok(ros::coordinator::run(&arguments.words)?),
        Command::World(arguments) => Ok(ros::world::run(&arguments.words)?),
        Command::Drive(arguments) => Ok(ros::drive::run(&arguments.words)?),
        Command::Stage(arguments) => Ok(ros::stage::run(&arguments.words)?),
        Command::Team(arguments) => team(arguments),
    }
}

#[cfg(feature = "ros")]
fn team(arguments: &TeamArguments) -> Result<(), Failure> {
    use super::failure::print_to;

    // The coordinators log the scenario's warnings.
    let scenario = crate::Scenario::load(&arguments.scenario).map_err(Failure::input)?;
    if let Err(lack) = crate::sim::Script::check(&scenario.team) {
        log::warn!("{lack}, so something else has to publish its pose");
    }
    let stdout = ros::reserve_stdout()?;
    let outcome = ros::team::run(&scenario, &arguments.scenario, arguments.duration)?;
    print_to(
        stdout,
        if arguments.json { serde_json::json!(outcome).to_string() } else { outcome.to_string() },
    )?;
    outcome.failure.map_or(Ok(()), |failure| Err(Failure::run(failure)))
}

#[cfg(feature = "ros")]
impl From<RosError> for Failure {
    fn from(error: RosError) -> Self {
        if matches!(error, RosError::Input(_)) { Self::input(error) } else { Self::run(error) }
    }
}

#[cfg(all(test, not(feature = "ros")))]
mod tests {
    use clap::Parser;

    use super::super::Arguments;
    use super::Failure;

    #[test]
    fn without_the_feature_each_command_says_how_to_get_it() {
        for line in ["node --ros-args -r __ns:=/a", "world", "drive --ros-args -p a:=1 --", "team any.yaml"] {
            let outcome = Arguments::parse_from(["cordon"].into_iter().chain(line.split(' '))).command.run();
            assert!(
                matches!(outcome, Err(Failure::Input(advice)) if advice.contains("--features ros")),
                "{line}"
            );
        }
    }
}
