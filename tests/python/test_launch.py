"""The launch files, under the real `ros2 launch`. Skipped where there is none."""

import json
import os
import re
import shlex
import shutil
import signal
import sys
from pathlib import Path

import pytest
from ament_index_python import get_packages_with_prefixes
from geometry_msgs.msg import Twist
from harness import CORDON, ROOT, pose, seconds
from nav_msgs.msg import Odometry
from teams import INTRUDERS, TARGET, alone, optimum, settle, team

from gazebo import find_bridge, find_server, isolate

ROS2 = shutil.which("ros2")
pytestmark = pytest.mark.skipif(not ROS2, reason="needs `ros2 launch`")

# Stands in for a program: notes its arguments, and waits for Ctrl-C.
SPY = """
import json, os, signal, sys
signal.signal(signal.SIGINT, lambda *_: os._exit(0))
print("spied", json.dumps(sys.argv[1:]), file=sys.stderr, flush=True)
signal.pause()
"""


@pytest.fixture
def install(monkeypatch, tmp_path):
    """Lays out a prefix with the binary under test. Returns a function that adds a one-program package."""
    prefix = tmp_path / "a prefix"
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(prefix), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def add(package, program, command):
        mark, script = (
            prefix / "share/ament_index/resource_index/packages" / package,
            prefix / "lib" / package / program,
        )
        for path in (mark, script):
            path.parent.mkdir(parents=True, exist_ok=True)
        mark.touch()
        script.write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        script.chmod(0o755)
        return script

    add("cordon", "cordon", [CORDON])
    for folder in ("launch", "config"):
        shutil.copytree(ROOT / folder, prefix / "share/cordon" / folder)
    return add


@pytest.fixture
def launch(ros, install):
    """Starts a launch file in a process group of its own, as a shell does."""
    started = []

    def start(name, **arguments):
        settings = [f"{key}:={value}" for key, value in arguments.items()]
        started.append(
            ros.spawn(ROS2, "launch", "cordon", f"{name}.launch.py", *settings, start_new_session=True)
        )
        return started[-1]

    yield start
    for process in started:
        print(process.out.read_text())
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)


def output(process):
    return process.out.read_text() + process.log()


def interrupt(ros, process, count):
    """Presses Ctrl-C, which goes to the whole group, and checks that `count` processes end cleanly."""
    os.killpg(process.pid, signal.SIGINT)
    check_clean_end(ros, process, count)


def check_clean_end(ros, process, count):
    assert ros.finish(process) == 0
    started = re.findall(r"process started with pid \[(\d+)\]", output(process))
    finished = re.findall(r"process has finished cleanly \[pid (\d+)\]", output(process))
    assert len(started) == count
    assert sorted(finished) == sorted(started), output(process)


def test_the_team_with_no_arguments_is_the_demo(ros, launch):
    process = launch("team")
    for number in range(1, 6):
        commands = ros.listen(f"/robot_{number}/cmd_vel", Twist)
        ros.until(lambda heard=commands: any(command.linear.x > 0 for command in heard))
    interrupt(ros, process, 11)


def test_a_team_comes_from_its_scenario_whatever_the_encoding(ros, launch, tmp_path):
    keys = team(2)
    # YAML would take this name for a boolean.
    keys["robots"][1]["name"] = "no"
    scenario = tmp_path / "my team.yaml"
    scenario.write_text(json.dumps({"version": 1, **keys}), encoding="utf-16")
    process = launch("team", scenario=scenario)
    bodies = [ros.listen(f"/{name}/odom", Odometry) for name in ("robot_1", "no")]
    settle(ros, bodies, optimum(list(INTRUDERS.values())[:2]), within=0.1)
    interrupt(ros, process, 5)


def test_one_robot_takes_a_parameter_file_and_can_do_without_our_drive(ros, launch, tmp_path):
    parameters = tmp_path / "parameters.yaml"
    parameters.write_text("/**/cordon:\n  ros__parameters:\n    intruder_weight: 5\n")
    process = launch(
        "robot", scenario=ros.scenario(**team(2)), robot="robot_1", drive=False, params_file=parameters
    )
    ros.stream("/target/pose", pose(*TARGET))
    ros.stream("/robot_1/intruder/pose", pose(2, 3))
    settle(ros, [ros.listen("/robot_1/goal_pose")], [alone((2, 3), size=2, intruder_weight=5)])
    interrupt(ros, process, 1)


def test_a_stack_is_one_argument(ros, launch):
    process = launch("robot", scenario=ros.scenario(**team(1)), robot="robot_1", drive="mavros")
    ros.until(lambda: "/robot_1/mavros/local_position/pose" in ros.status("robot_1")["message"])
    interrupt(ros, process, 1)


@pytest.mark.parametrize("local_only", ["auto", "false"])
def test_a_simulation_reaches_another_machine_only_when_told_to(bed, install, monkeypatch, local_only):
    laptop = bed.network.add("laptop")
    monkeypatch.setenv("ROS_STATIC_PEERS", f"{laptop.address};{bed.network.hub.address}")
    bed.watch(["robot_1"])
    arguments = [f"scenario:={bed.scenario(**team(1))}", f"local_only:={local_only}"]
    command = laptop.command(ROS2, "launch", "cordon", "team.launch.py", *arguments)
    process = bed.spawn(*command, start_new_session=True)
    try:
        bed.until(lambda: "robot_1: tracking" in output(process))
        if local_only == "false":
            bed.until(lambda: bed.goals["robot_1"])
        else:
            bed.idle(5)
            assert not bed.goals["robot_1"] and not bed.statuses
    finally:
        os.killpg(process.pid, signal.SIGKILL)


def test_the_recorder_and_rviz_are_told_what_they_need(ros, launch, install, monkeypatch, tmp_path):
    install("rviz2", "rviz2", [sys.executable, "-c", SPY])
    monkeypatch.setenv(
        "PATH", str(install("spy", "ros2", [sys.executable, "-c", SPY]).parent), prepend=os.pathsep
    )
    scenario = ros.scenario(**team(1, frame="field", target={"at": TARGET, "topic": "/vip"}))
    process = launch(
        "team", scenario=scenario, rviz=True, record=tmp_path / "bag", use_sim_time=True, world=False
    )
    ros.until(lambda: output(process).count("spied") == 2 and ros.status("robot_1")["message"])
    rviz, record = sorted(map(json.loads, re.findall(r"spied (.*)", output(process))))

    assert Path(rviz[1]).is_file()
    assert rviz[2:4] == ["-f", "field"]
    assert record[:3] + record[4:] == [
        "bag",
        "record",
        "--regex",
        "--output",
        f"{tmp_path}/bag",
        "--use-sim-time",
    ]
    for topic in ("journal", "goal_pose", "tracker", "odom", "intruder/pose"):
        assert re.search(record[3], f"/robot_1/{topic}")
    assert re.search(record[3], "/vip")
    assert not re.search(record[3], "/vip/camera")
    interrupt(ros, process, 4)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("team", {"scenario": "lost.yaml"}, "lost.yaml"),
        ("team", {"record": "/"}, "exists already"),
        ("team", {"params_file": "lost.yaml", "record": "true"}, "lost.yaml"),
        ("team", {"drive": "legs"}, "legs"),
        ("robot", {"scenario": "lost.yaml", "robot": "robot_1"}, "lost.yaml"),
    ],
)
def test_a_bad_argument_is_named_and_starts_nothing(ros, launch, name, arguments, cause):
    process = launch(name, **arguments)
    assert ros.finish(process) == 1
    assert cause in output(process)
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_missing_rviz_is_named_and_starts_nothing(ros, launch):
    if "rviz2" in get_packages_with_prefixes():
        pytest.skip("RViz is installed")
    test_a_bad_argument_is_named_and_starts_nothing(ros, launch, "team", {"rviz": True}, "rviz2")


@pytest.mark.parametrize("ending", ["ctrl-c", "gazebo is closed"])
def test_gazebo_runs_the_team_on_its_clock(ros, launch, install, monkeypatch, tmp_path, ending):
    release, _ = find_server()
    install("ros_gz_bridge", "parameter_bridge", find_bridge(release, tmp_path))
    isolate(monkeypatch, tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    # The world's robots have wheels, whatever the scenario says of simulated bodies.
    scenario = ros.scenario(**team(2, bodies={"drive": "holonomic"}))
    process = launch("gazebo", scenario=scenario, release=release, headless=True)
    bodies = [ros.listen(f"/robot_{number}/odom", Odometry) for number in (1, 2)]
    goals = ros.listen("/robot_1/goal_pose")
    settle(ros, bodies, optimum(list(INTRUDERS.values())[:2]), within=0.25)
    assert 0 < seconds(goals[-1]) < 3600
    if ending == "ctrl-c":
        interrupt(ros, process, 7)
    else:
        os.kill(
            int(re.search(r"gazebo-\d+\]: process started with pid \[(\d+)", output(process))[1]),
            signal.SIGINT,
        )
        check_clean_end(ros, process, 7)
    assert not list(tmp_path.glob("cordon-gazebo-*"))
