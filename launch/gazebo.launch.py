"""Runs a team in Gazebo, in a world written from its scenario. With no arguments it runs the demo."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ament_index_python import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

SHARE = get_package_share_path("cordon")
CORDON = Path(get_package_prefix("cordon"), "lib", "cordon", "cordon")
BOOLEAN = ["true", "false", "True", "False"]
SIMULATORS = {"harmonic": ["gz", "sim"], "fortress": ["ign", "gazebo"]}


def write_world(scenario: str, release: str) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="cordon-gazebo-"))
    command = [str(CORDON), "gazebo", scenario, "--out", str(folder), "--release", release]
    written = subprocess.run(command, capture_output=True, text=True, check=False)
    if written.returncode != 0:
        shutil.rmtree(folder)
        raise ValueError(written.stderr.strip())
    return folder


def start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    scenario = str(Path(given["scenario"]).expanduser().absolute())
    release = given["release"]
    simulator = SIMULATORS[release]
    if not shutil.which(simulator[0]):
        raise ValueError(f"release {release} needs `{simulator[0]}`, which is not on the PATH")
    get_package_prefix("ros_gz_bridge")  # Fails before anything has started.
    local = given["local_only"].lower() == "true"
    loopback = [IncludeLaunchDescription(str(SHARE / "launch/loopback.launch.py"))] if local else []
    folder = write_world(scenario, release)
    window = ["-s"] if given["headless"].lower() == "true" else []

    team = {"scenario": scenario, "use_sim_time": "true", "world": "false", "drive": "differential"}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))),
        *loopback,
        GroupAction(
            [IncludeLaunchDescription(str(SHARE / "launch/team.launch.py"), launch_arguments=team.items())]
        ),
        ExecuteProcess(
            cmd=[*simulator, "-r", *window, str(folder / "world.sdf")],
            name="gazebo",
            output="screen",
            on_exit=Shutdown(reason="Gazebo has exited"),
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            parameters=[{"config_file": str(folder / "bridge.yaml")}],
            output="screen",
        ),
        Node(
            package="cordon",
            executable="cordon",
            arguments=["stage"],
            exec_name="stage",
            parameters=[{"scenario": scenario, "use_sim_time": True}],
            output="screen",
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    demo = str(SHARE / "config/surveillance.yaml")
    paired = "fortress" if os.environ.get("ROS_DISTRO") == "humble" else "harmonic"
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "scenario", default_value=demo, description="The team's scenario file, in 2-D."
            ),
            DeclareLaunchArgument(
                "release", default_value=paired, choices=list(SIMULATORS), description="Gazebo's."
            ),
            DeclareLaunchArgument(
                "headless", default_value="false", choices=BOOLEAN, description="Open no window."
            ),
            DeclareLaunchArgument(
                "local_only", default_value="true", choices=BOOLEAN, description="Stay on this machine."
            ),
            DeclareLaunchArgument(
                "rviz", default_value="false", choices=BOOLEAN, description="Show the team in RViz."
            ),
            DeclareLaunchArgument(
                "record", default_value="false", description="A folder for a new bag, or true."
            ),
            DeclareLaunchArgument(
                "params_file", default_value="", description="More parameters for the robots."
            ),
            OpaqueFunction(function=start),
        ]
    )
