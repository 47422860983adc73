"""Parameters, arguments and signals, as a ROS user meets them."""

import itertools
import math
import re
import signal
import time

import pytest
from ament_index_python import get_packages_with_prefixes
from geometry_msgs.msg import PoseWithCovarianceStamped
from harness import BEST_EFFORT, LATCHED, ROOT, place, pose, seconds
from rcl_interfaces.srv import (
    DescribeParameters,
    GetParameters,
    GetParameterTypes,
    ListParameters,
    SetParameters,
    SetParametersAtomically,
)
from rclpy.parameter import Parameter
from teams import INTRUDERS, TARGET, alone, optimum, settle, team

COMMANDS = {"node": "cordon", "world": "world", "drive": "drive"}


def messages(**values):
    return [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]


def get(ros, node, name):
    value = ros.call(f"{node}/get_parameters", GetParameters, names=[name]).values[0]
    return {1: value.bool_value, 3: value.double_value, 4: value.string_value}[value.type]


def start_alone(ros, *ros_args, scenario=None, **parameters):
    ros.stream("/target/pose", pose(*TARGET))
    intruder = ros.stream("/robot_1/intruder/pose", pose(2, 3))
    node = ros.start("node", "robot_1", *ros_args, scenario=ros.scenario(**scenario or team(1)), **parameters)
    return node, intruder


def test_a_team_settles_on_the_optimum_of_new_weights(ros):
    names, places = list(INTRUDERS)[:2], list(INTRUDERS.values())[:2]
    scenario = ros.scenario(**team(2))
    ros.start("world", "", scenario=scenario)
    for name in names:
        ros.start("node", name, scenario=scenario)
    goals = [ros.listen(f"/{name}/goal_pose") for name in names]
    settle(ros, goals, optimum(places))

    for name in names:
        wanted = messages(intruder_weight=2, centre_weight=8.5, step=0.1)
        reply = ros.call(f"/{name}/cordon/set_parameters", SetParameters, parameters=wanted)
        assert [result.successful for result in reply.results] == [True] * 3
    settle(ros, goals, optimum(places, intruder_weight=2, centre_weight=8.5))
    assert get(ros, "/robot_1/cordon", "intruder_weight") == 2.0


def test_a_bad_value_is_refused_with_a_reason_and_changes_nothing(ros):
    start_alone(ros)
    node = "/robot_1/cordon"
    bad = [
        ("target_weight", -1.0),
        ("target_weight", math.nan),
        ("target_weight", "heavy"),
        ("step", 0),
        ("scenario", "other.yaml"),
        ("no_such_thing", 1),
    ]
    for name, value in bad:
        (result,) = ros.call(
            f"{node}/set_parameters", SetParameters, parameters=messages(**{name: value})
        ).results
        assert not result.successful and name in result.reason

    half_good = messages(intruder_weight=5.0, target_weight=-1.0)
    reply = ros.call(f"{node}/set_parameters_atomically", SetParametersAtomically, parameters=half_good)
    assert not reply.result.successful
    assert get(ros, node, "intruder_weight") == 1.0
    settle(ros, [ros.listen("/robot_1/goal_pose")], [alone((2, 3))])


def test_a_parameter_file_with_a_wildcard_and_whole_numbers(ros, tmp_path):
    file = tmp_path / "parameters.yaml"
    file.write_text("/**/cordon:\n  ros__parameters:\n    intruder_weight: 4\n    goal_heigth: 1\n")
    node, _ = start_alone(ros, "--params-file", file, target_weight=2)
    settle(ros, [ros.listen("/robot_1/goal_pose")], [alone((2, 3), intruder_weight=4, target_weight=2)])
    assert "did you mean `goal_height`" in node.log()


def test_a_robot_with_no_namespace_is_still_heard_by_its_team(ros):
    scenario = ros.scenario(**team(2))
    ros.start("world", "", scenario=scenario)
    ros.stream("/intruder/pose", pose(*INTRUDERS["robot_1"]))
    ros.start("node", "", scenario=scenario, robot="robot_1")
    ros.start("node", "robot_2", scenario=scenario)
    goals = [ros.listen("/goal_pose"), ros.listen("/robot_2/goal_pose")]
    settle(ros, goals, optimum(list(INTRUDERS.values())[:2]))


def test_a_throttle_sends_few_and_valid_goals(ros):
    amcl = ros.node.create_publisher(PoseWithCovarianceStamped, "/robot_1/amcl_pose", LATCHED)
    amcl.publish(pose(1, 1, kind=PoseWithCovarianceStamped))
    scenario = team(1)
    del scenario["robots"][0]["start"]
    throttle = {"goal_interval": 2, "goal_dead_band": 0.25, "goal_repeat": 15}
    _, intruder = start_alone(ros, scenario=scenario, odom_topic="amcl_pose", **throttle)
    began = time.time()
    ros.until(lambda: ros.status("robot_1").get("state") == "tracking")
    ros.idle(3)

    # The controller starts late, after the waypoint has come to rest.
    goals = ros.listen("/robot_1/goal_pose")
    settle(ros, [goals], [alone((2, 3))], within=0.25)
    intruder.message = pose(2.2, 3)
    ros.idle(3)
    intruder.message = pose(18, 3)
    settle(ros, [goals], [alone((18, 3))], within=0.25)

    for before, after in itertools.pairwise(goals):
        gap = seconds(after) - seconds(before)
        assert gap > 1.99
        assert math.dist(place(before), place(after)) >= 0.25 or gap > 14.99
    for goal in goals:
        assert goal.header.frame_id == "map" and goal.pose.orientation.w == 1
        assert began < seconds(goal) < time.time()


def test_the_mavros_settings_stream_in_the_vehicles_frame_even_while_holding(ros):
    scenario = team(1)
    scenario["robots"][0]["odom"] = {"transform": {"translation": [9, 9], "yaw": math.pi / 2}}
    ros.stream("/robot_1/mavros/local_position/pose", pose(0, 0), BEST_EFFORT)
    _, intruder = start_alone(ros, "--params-file", ROOT / "config/mavros.yaml", scenario=scenario)
    setpoints = ros.listen("/robot_1/mavros/setpoint_position/local", qos=BEST_EFFORT)
    x, y = alone((2, 3))
    settle(ros, [setpoints], [(y - 9, 9 - x)])

    intruder.message = None
    ros.until(lambda: ros.status("robot_1").get("state") == "holding")
    assert {setpoint.pose.position.z for setpoint in ros.more(setpoints, 40)} == {2}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_signal_ends_it_cleanly(ros, command, stop):
    process = ros.start(
        command, "robot_1", "--disable-rosout-logs", "--enclave", "/a", scenario=ros.scenario(**team(1))
    )
    ros.until(lambda: (COMMANDS[command], "/robot_1") in ros.node.get_node_names_and_namespaces())
    process.send_signal(stop)
    assert ros.finish(process) == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "scenario:="),
        ("FILE", "--ros-args"),
        ("--ros-args -p", "-p"),
        ("--ros-args -p scenario", "NAME:=VALUE"),
        ("--ros-args -p scenario:=FILE goal_height:=2", "goal_height:=2"),
        ("--ros-args -r __ns:=bad-name", "bad-name"),
        ("--ros-args --params-file missing.yaml", "missing.yaml"),
        ("--ros-args -p scenario:=missing.yaml", "missing.yaml"),
        ("--ros-args -p scenario:=FILE -r __ns:=/robot_9", "robot_9"),
        ("--ros-args -p scenario:=FILE", "robot"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p goal_interval:=-1", "goal_interval"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p centre_weight:=-1", "centre_weight"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p use_sim_time:=3", "use_sim_time"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p odom_topic:=a//b", "a//b"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p setpoint_topic:=a//b", "a//b"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p goal_height:=[1,2]", "a list"),
        ("--ros-args -p scenario:=FILE -p robot:=robot_1 -p controller:=nav3", "nav3"),
        ("--ros-args --log-level loud", "loud"),
    ],
)
def test_bad_arguments_get_status_2_and_their_cause(ros, words, cause):
    node = ros.run("node", *words.replace("FILE", str(ros.scenario(**team(1)))).split())
    assert ros.finish(node) == 2
    assert cause in node.log().splitlines()[-1] and "panicked" not in node.log()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_lists_every_parameter_with_its_type_and_default(ros, command):
    section = (ROOT / "docs/topics.md").read_text().split(f"## `cordon {command}`")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \| (bool|double|string)[^|]*\| ([^|]+) \|", section, re.MULTILINE)
    required = {} if command == "drive" else {"scenario": ros.scenario(**team(1))}
    ros.start(command, "robot_1", **required)
    node = f"/robot_1/{COMMANDS[command]}"

    names = ros.call(f"{node}/list_parameters", ListParameters).result.names
    assert sorted(names) == sorted(name for name, _, _ in rows)
    descriptors = ros.call(f"{node}/describe_parameters", DescribeParameters, names=names).descriptors
    assert all(descriptor.description for descriptor in descriptors)
    types = dict(
        zip(names, ros.call(f"{node}/get_parameter_types", GetParameterTypes, names=names).types, strict=True)
    )

    for name, kind, default in rows:
        assert types[name] == {"bool": 1, "double": 3, "string": 4}[kind], name
        if default.startswith("`"):
            read = {"bool": lambda text: text == "true", "double": float, "string": str}[kind]
            assert get(ros, node, name) == read(default.strip('`"')), name


def test_the_manuals_scenario_for_real_robots_is_valid(ros, tmp_path):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/real-robots.md").read_text(), re.DOTALL)[1]
    (tmp_path / "team.yaml").write_text(example)
    assert ros.finish(ros.run("check", tmp_path / "team.yaml")) == 0


@pytest.mark.parametrize(
    ("stack", "package"), [("nav2", "nav2_msgs"), ("crazyswarm2", "crazyflie_interfaces")]
)
def test_a_stack_whose_messages_are_missing_says_how_to_get_them(ros, stack, package):
    if package in get_packages_with_prefixes():
        pytest.skip(f"{package} is installed")
    node, _ = start_alone(ros, "--params-file", ROOT / f"config/{stack}.yaml")
    assert ros.finish(node) == 2
    assert f"build {package} with colcon" in node.log()
