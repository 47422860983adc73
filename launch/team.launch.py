"""Starts every robot of a scenario on this machine. With no arguments it runs the demo."""

import json
import re
import subprocess
import time
from pathlib import Path
from typing import Any

from ament_index_python import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
)
from launch_ros.actions import Node

SHARE = get_package_share_path("cordon")
CORDON = Path(get_package_prefix("cordon"), "lib", "cordon", "cordon")
BOOLEAN = ["true", "false", "True", "False"]


def describe(scenario: str) -> Any:
    """Asks Cordon for the team, as only Cordon knows every form that a scenario can take."""
    check = subprocess.run(
        [str(CORDON), "check", "--json", scenario], capture_output=True, text=True, check=False
    )
    if check.returncode != 0:
        raise ValueError(check.stderr.strip())
    return json.loads(check.stdout)


def recorder(team: Any, bag: str, sim_time: bool) -> Action:
    """Records what `cordon replay --verify` needs, and what the robots then did."""
    own = [
        f"/{robot}/{topic}"
        for robot in team["robots"]
        for topic in ("tracker", "goal_pose", "goal_update", "journal", "cmd_vel", "tf", "tf_static")
    ]
    topics = [*team["topics"], *own, "/diagnostics", "/tf", "/tf_static"]
    # Humble and Jazzy differ on how to list topics, but agree on --regex.
    command = ["ros2", "bag", "record", "--regex", f"^({'|'.join(map(re.escape, topics))})$"]
    if bag.lower() != "true":
        folder = Path(bag).expanduser().absolute()
        if folder.exists():
            raise ValueError(f"record: {folder} exists already")
        command += ["--output", str(folder)]
    if sim_time:
        command.append("--use-sim-time")
    return ExecuteProcess(cmd=command, name="record", output="screen")


def start(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    on = {name for name in ("use_sim_time", "world", "bodies", "rviz") if given[name].lower() == "true"}
    sim_time = "use_sim_time" in on
    scenario = str(Path(given["scenario"]).expanduser().absolute())
    team = describe(scenario)
    # A simulator's clock starts with the scenario. On the wall clock, the nodes have to be told when that is.
    epoch = {} if sim_time else {"epoch": time.time()}

    actions = []
    simulated = sim_time or {"world", "bodies"} <= on
    if {"auto": simulated, "true": True, "false": False}[given["local_only"].lower()]:
        actions.append(IncludeLaunchDescription(str(SHARE / "launch/loopback.launch.py")))

    # The robots come first, as their file checks arguments too: a launch that fails midway leaves orphans.
    for robot in team["robots"]:
        arguments = {"scenario": scenario, "robot": robot, "epoch": str(epoch.get("epoch", ""))}
        include = IncludeLaunchDescription(
            str(SHARE / "launch/robot.launch.py"), launch_arguments=arguments.items()
        )
        actions.append(GroupAction([include]))
    if given["record"].lower() not in ("", "false"):
        actions.append(recorder(team, given["record"], sim_time))
    if "world" in on:
        actions.append(
            Node(
                package="cordon",
                executable="cordon",
                arguments=["world"],
                exec_name="world",
                parameters=[
                    {"scenario": scenario, "use_sim_time": sim_time, "bodies": "bodies" in on, **epoch}
                ],
                output="screen",
            )
        )
    if "rviz" in on:
        get_package_prefix("rviz2")  # Fails before anything has started.
        rviz_arguments = ["-d", str(SHARE / "config/cordon.rviz"), "-f", team["frame"]]
        actions.append(
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=rviz_arguments,
                parameters=[{"use_sim_time": sim_time}],
            )
        )
    return actions


def switch(name: str, default: str, description: str) -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, choices=BOOLEAN, description=description)


def generate_launch_description() -> LaunchDescription:
    demo = str(SHARE / "config/surveillance.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", default_value=demo, description="The team's scenario file."),
            switch("use_sim_time", "false", "Follow /clock."),
            switch(
                "world", "true", "Start `cordon world`, which stands in for the intruders and the target."
            ),
            switch("bodies", "true", "Let `cordon world` stand in for the robots too."),
            DeclareLaunchArgument("drive", default_value="true", description="As for robot.launch.py."),
            DeclareLaunchArgument(
                "local_only",
                default_value="auto",
                choices=["auto", *BOOLEAN],
                description="Stay on this machine. By default, if the robots or the clock are simulated.",
            ),
            switch("rviz", "false", "Show the team in RViz."),
            DeclareLaunchArgument(
                "record", default_value="false", description="A folder for a new bag, or true."
            ),
            DeclareLaunchArgument(
                "params_file", default_value="", description="More parameters for the robots."
            ),
            OpaqueFunction(function=start),
        ]
    )
