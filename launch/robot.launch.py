"""Starts one robot's coordinator, and its low-level controller, as on real hardware."""

from pathlib import Path

from ament_index_python import get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node

BOOLEAN = ["true", "false", "True", "False"]
KINDS = ["differential", "holonomic"]
# Each has a file of parameters in `config`.
STACKS = ["nav2", "crazyswarm2", "mavros"]


def existing(name: str, path: str) -> str:
    """Returns the absolute path. Left to itself, launch_ros skips a parameter file that is missing."""
    file = Path(path).expanduser().absolute()
    if not file.is_file():
        raise ValueError(f"{name}: there is no file {file}")
    return str(file)


def start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    common: dict[str, str | bool | float] = {
        "scenario": existing("scenario", given["scenario"]),
        "use_sim_time": given["use_sim_time"].lower() == "true",
    }
    files = [existing("params_file", given["params_file"])] if given["params_file"] else []
    if given["drive"] in STACKS:
        files.insert(0, str(get_package_share_path("cordon") / "config" / f"{given['drive']}.yaml"))

    def node(command: str, own: dict[str, str | float]) -> Node:
        return Node(
            package="cordon",
            executable="cordon",
            arguments=[command],
            exec_name=f"{given['robot']}-{command}",
            namespace=given["robot"],
            parameters=[{**common, **own}, *files],
            output="screen",
        )

    actions = [node("node", {"epoch": float(given["epoch"])} if given["epoch"] else {})]
    if given["drive"].lower() not in ["false", *STACKS]:
        actions.append(node("drive", {"kind": given["drive"]} if given["drive"] in KINDS else {}))
    return actions


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", description="The team's scenario file."),
            DeclareLaunchArgument(
                "robot", description="This robot's name in the scenario, and its namespace."
            ),
            DeclareLaunchArgument(
                "use_sim_time", default_value="false", choices=BOOLEAN, description="Follow /clock."
            ),
            DeclareLaunchArgument(
                "drive",
                default_value="true",
                choices=BOOLEAN + KINDS + STACKS,
                description="What moves the robot: `cordon drive`, for this kind of robot, or another stack.",
            ),
            DeclareLaunchArgument(
                "params_file", default_value="", description="More parameters for the nodes."
            ),
            DeclareLaunchArgument(
                "epoch", default_value="", description="The ROS time at which the scenario starts."
            ),
            OpaqueFunction(function=start),
        ]
    )
