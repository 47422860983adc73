"""What every ROS node does: parameter files, log levels, `/rosout` and `/parameter_events`."""

import pytest
from harness import LATCHED, pose
from rcl_interfaces.msg import Log, ParameterEvent
from rcl_interfaces.srv import GetParameters, SetParameters, SetParametersAtomically
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile
from teams import PROBLEM, TARGET, settle, team

NODE = "/robot_1/cordon"
SWAPPED = {"intruder_weight": 0.0, "target_weight": 1.0}


def start(ros, *ros_args, problem=PROBLEM, **parameters):
    ros.stream("/target/pose", pose(*TARGET))
    ros.stream("/robot_1/intruder/pose", pose(2, 3))
    scenario = ros.scenario(**team(1, problem=problem))
    return ros.start("node", "robot_1", *ros_args, scenario=scenario, **parameters)


def test_it_reads_any_parameter_file_that_rcl_reads(ros, tmp_path):
    section = "/**:\n  ros__parameters:\n    {}\n".format
    lines = ["goal_interval: 1.0", "use_sim_time: no", "goal_height: 0x10", "another_nodes: [1, 2]"]
    (tmp_path / "parameters.yaml").write_text("".join(map(section, lines)))
    start(ros, "--params-file", tmp_path / "parameters.yaml")
    names = ["goal_interval", "goal_height", "use_sim_time"]
    interval, height, sim_time = ros.call(f"{NODE}/get_parameters", GetParameters, names=names).values
    assert (interval.double_value, height.double_value, sim_time.bool_value) == (1, 16, False)


@pytest.mark.parametrize("way", ["start", SetParameters, SetParametersAtomically])
def test_weights_that_are_good_only_together_are_taken(ros, way):
    # On the way from (1, 0) to (0, 1), both would be zero.
    start(ros, problem={**PROBLEM, "target_weight": 0}, **(SWAPPED if way == "start" else {}))
    if way != "start":
        service = "set_parameters" if way is SetParameters else "set_parameters_atomically"
        pair = [Parameter(name, value=value).to_parameter_msg() for name, value in SWAPPED.items()]
        ros.call(f"{NODE}/{service}", way, parameters=pair)
    settle(ros, [ros.listen("/robot_1/goal_pose")], [TARGET])


@pytest.mark.parametrize(
    ("levels", "shown"),
    [
        ("fatal", set()),
        ("robot_1.cordon:=warn", {"WARN"}),
        ("robot_1:=WARN", {"WARN"}),
        ("error robot_1.cordon:=info", {"WARN", "INFO"}),
        ("other:=fatal", {"WARN", "INFO"}),
    ],
)
def test_a_log_level_hides_what_is_below_it(ros, levels, shown):
    node = start(ros, *(word for level in levels.split() for word in ("--log-level", level)), misspelt=1)
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")
    assert {level for level in ("WARN", "INFO") if level in node.log()} == shown


def test_the_log_is_on_rosout_for_a_late_subscriber(ros):
    start(ros, misspelt=1)
    ros.until(lambda: ros.status("robot_1")["message"])
    lines = ros.listen("/rosout", Log, QoSProfile(depth=100, durability=LATCHED.durability))
    line = ros.until(lambda: next((line for line in lines if "misspelt" in line.msg), None))
    assert (line.name, line.level) == ("robot_1.cordon", 30)


def test_rosout_can_be_turned_off(ros):
    start(ros, "--disable-rosout-logs")
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")
    assert ros.node.count_publishers("/rosout") == 0


def test_a_change_is_announced_and_a_refusal_is_not(ros):
    start(ros)
    events = ros.listen("/parameter_events", ParameterEvent)
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")
    wanted = [Parameter("target_weight", value=-1.0), Parameter("centre_weight", value=2)]
    ros.call(f"{NODE}/set_parameters", SetParameters, parameters=[it.to_parameter_msg() for it in wanted])
    event = ros.until(lambda: next((event for event in events if event.changed_parameters), None))
    assert event.node == NODE
    assert [(it.name, it.value.double_value) for it in event.changed_parameters] == [("centre_weight", 2)]
