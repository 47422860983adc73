"""Nodes on Cyclone DDS. Skipped where it is not installed."""

import json
from pathlib import Path

import pytest
from geometry_msgs.msg import TwistStamped
from stacks import prefix
from teams import TARGET, team


@pytest.fixture
def cyclone(ros, monkeypatch):
    """Puts what the test starts on Cyclone. The probe stays on the default middleware."""
    library = Path(prefix("rmw_cyclonedds_cpp"), "lib/librmw_cyclonedds_cpp.so")
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
    # The private ROS 2 links its one middleware directly.
    monkeypatch.setenv("LD_PRELOAD", str(library))


def test_a_team_on_tf_reaches_the_optimum(ros, cyclone):
    scenario = ros.scenario(**team(3, rate=20, target={"at": TARGET, "tf_frame": "flag"}))
    process = ros.run("team", scenario, "--duration", 25, "--json")
    assert ros.finish(process) == 0
    robots = json.loads(process.out.read_text())["robots"]
    assert len(robots) == 3
    assert all(robot["distance"] < 1e-3 for robot in robots.values())


def test_the_drive_finds_out_that_the_base_wants_a_stamp(ros, cyclone):
    ros.start("drive", "robot_1")
    ros.more(ros.listen("/robot_1/cmd_vel", TwistStamped), 5)


def test_an_operator_who_comes_and_goes_is_obeyed_and_is_no_error(ros, cyclone):
    scenario = ros.scenario(**team(1))
    ros.start("world", "", scenario=scenario)
    node = ros.start("node", "robot_1", scenario=scenario)
    ros.until(lambda: "tracking" in node.log())
    assert ros.finish(ros.run("hold", scenario)) == 0
    ros.until(lambda: "held by the operator" in node.log())
    assert ros.finish(ros.run("resume", scenario)) == 0
    ros.until(lambda: "tracking" in node.log().split("held by the operator")[-1])
    assert "ERROR" not in node.log()
