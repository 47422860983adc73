"""A node that must not command its robot yet, or not alone."""

import math

import pytest
from harness import BEST_EFFORT, place, pose, seconds
from teams import TARGET, alone, settle, team

INTRUDER = "/robot_1/intruder/pose"


def start(ros, odom=None, **parameters):
    scenario = team(1)
    scenario["robots"][0].update({"odom": odom} if odom else {})
    return ros.start("node", "robot_1", scenario=ros.scenario(**scenario), **parameters)


def play(ros):
    ros.stream("/target/pose", pose(*TARGET))
    ros.stream(INTRUDER, pose(2, 3))


def says(ros, words):
    ros.until(lambda: words in ros.status("robot_1")["message"])


def test_with_an_odom_topic_nothing_leaves_before_the_first_pose(ros):
    play(ros)
    goals, setpoints = ros.listen("/robot_1/goal_pose"), ros.listen("/robot_1/setpoint")
    start(ros, odom_topic="mocap", setpoint_topic="setpoint")
    says(ros, "waiting for a first pose on /robot_1/mocap")
    ros.until(lambda: int(ros.status("robot_1")["ticks"]) > 3 * team(1)["rate"])
    assert not goals and not setpoints

    ros.stream("/robot_1/mocap", pose(1, 2))
    settle(ros, [goals, setpoints], [alone((2, 3))] * 2)


@pytest.mark.parametrize("frame", ["map", "odom"])
def test_a_holding_vehicle_is_not_moved_whether_or_not_its_transform_applies(ros, frame):
    ros.stream("/robot_1/odom", pose(0.5, 0, frame=frame))
    setpoints = ros.listen("/robot_1/setpoint")
    start(
        ros, {"transform": {"from": "odom", "translation": [2, 0], "yaw": 1.5708}}, setpoint_topic="setpoint"
    )
    for setpoint in ros.more(setpoints, 50):
        assert math.dist(place(setpoint), (0.5, 0)) < 1e-9 and setpoint.header.frame_id == frame


def test_two_publishers_of_one_pose_are_named_until_one_leaves(ros):
    play(ros)
    start(ros)
    second = ros.stream(INTRUDER, pose(2, 3.1), BEST_EFFORT, rate=12)
    says(ros, f"{INTRUDER} has 2 publishers (/probe, /probe)")
    second.message = None
    ros.node.destroy_publisher(second.publisher)
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")


def test_a_second_node_stands_by_and_takes_over_from_one_that_is_killed(ros):
    play(ros)
    first = start(ros, goal_height=1)
    goals = ros.listen("/robot_1/goal_pose")
    settle(ros, [goals], [alone((2, 3))])
    start(ros, goal_height=2)
    says(ros, "standing by: another node")
    says(ros, "a second node runs")
    stream = ros.more(goals, 100)
    assert {goal.pose.position.z for goal in stream} == {1}

    first.kill()
    ros.until(lambda: goals[-1].pose.position.z == 2)
    settle(ros, [goals], [alone((2, 3))])
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")
    heights = [goal.pose.position.z for goal in goals if seconds(goal) >= seconds(stream[0])]
    assert heights == sorted(heights)


def test_a_leash_within_the_dead_band_draws_a_warning(ros):
    scenario = ros.scenario(**team(1, safety={"max_speed": 0.2}))
    ros.start("node", "robot_1", scenario=scenario, goal_dead_band=0.25)
    says(ros, "raise `safety.leash`")
