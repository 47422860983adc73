//! The parameters that say which scenario a node is in, and which robot it is.

use super::RosError;
use super::runtime::Runtime;
use crate::agent::Team;
use crate::scenario::Scenario;

impl Runtime {
    /// Declares the parameter `scenario`, and loads that file if one is given.
    pub(super) fn optional_scenario(&mut self) -> Result<Option<Scenario>, RosError> {
        let path = self.parameters.text("scenario", "", "The scenario file.")?;
        if path.is_empty() {
            return Ok(None);
        }
        let scenario = Scenario::load(path).map_err(RosError::input)?;
        scenario.team.check_ros_names().map_err(RosError::input)?;
        Ok(Some(scenario))
    }

    pub(super) fn scenario(&mut self) -> Result<Scenario, RosError> {
        let missing = || RosError::input("no scenario; give one with `--ros-args -p scenario:=FILE`");
        self.optional_scenario()?.ok_or_else(missing)
    }

    /// Declares the parameter `robot`.
    pub(super) fn robot_name(&mut self) -> Result<String, RosError> {
        self.parameters.text("robot", self.names.namespace(), "This robot's name in the scenario.")
    }
}

/// Finds a robot by its name, or by a namespace that ends in its name.
pub(super) fn find_robot(team: &Team, name: &str) -> Result<usize, RosError> {
    let mut endings = std::iter::successors(Some(name), |rest| Some(rest.split_once('/')?.1));
    endings.find_map(|ending| team.robot_named(ending)).ok_or_else(|| {
        let problem = match name {
            "" => "this node has no namespace to tell which robot it is".to_owned(),
            _ => format!("the scenario has no robot `{name}`"),
        };
        let example = &team.robots[0].name;
        RosError::input(format!("{problem}; name one as in `-r __ns:=/{example}` or `-p robot:={example}`"))
    })
}
