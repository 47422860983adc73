"""`cordon drive` and `cordon world`, apart and together."""

import math
import signal
import time

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from harness import BEST_EFFORT, place, pose, seconds
from nav_msgs.msg import Odometry
from teams import settle, team


def moves(command):
    return command != Twist()


@pytest.mark.parametrize("stamped", [False, True], ids=["Twist", "TwistStamped"])
@pytest.mark.parametrize("kind", ["differential", "holonomic"])
def test_a_body_reaches_its_goal_within_the_limits(ros, kind, stamped):
    scenario = ros.scenario(**team(1, bodies={"drive": kind}))
    ros.start("world", "", scenario=scenario, bodies=True)
    ros.start("drive", "robot_1", scenario=scenario, stamped=stamped, max_speed=0.4, max_turn_rate=1)
    commands = ros.listen("/robot_1/cmd_vel", TwistStamped if stamped else Twist)
    ros.until(lambda: commands)
    ros.stream("/robot_1/goal_pose", pose(8.5, 9.6))
    settle(ros, [ros.listen("/robot_1/odom", Odometry)], [(8.5, 9.6)], within=0.1)

    twists = [command.twist if stamped else command for command in commands]
    assert max(math.hypot(twist.linear.x, twist.linear.y) for twist in twists) <= 0.4 + 1e-9
    assert max(abs(twist.angular.z) for twist in twists) <= 1
    assert any(twist.linear.y for twist in twists) == (kind == "holonomic")


def test_odometry_that_starts_at_zero_is_driven_through_its_transform(ros):
    scenario = team(1)
    scenario["robots"][0]["odom"] = {"transform": {"from": "odom", "translation": [9, 9], "yaw": math.pi / 2}}
    scenario = ros.scenario(**scenario)
    ros.start("world", "", scenario=scenario, bodies=True)
    ros.start("drive", "robot_1", scenario=scenario)
    ros.stream("/robot_1/goal_pose", pose(9, 10))
    settle(ros, [ros.listen("/robot_1/odom", Odometry)], [(1, 0)], within=0.1)


def drive_ahead(ros):
    goal = ros.stream("/robot_1/goal_pose", pose(5, 0))
    odom = ros.stream("/robot_1/odom", pose(0, 0, kind=Odometry), BEST_EFFORT)
    drive = ros.start("drive", "robot_1")
    commands = ros.listen("/robot_1/cmd_vel", Twist)
    ros.until(lambda: commands and commands[-1].linear.x > 0)
    return drive, {"goal_pose": goal, "odom": odom}, commands


@pytest.mark.parametrize(
    ("topic", "message"),
    [
        ("goal_pose", None),
        ("odom", None),
        ("goal_pose", pose(math.nan, 0)),
        ("odom", pose(0, 0, kind=Odometry, frame="odom")),
        ("odom", pose(0, 0, kind=Odometry, orientation=(0, 0, 0, 0))),
    ],
    ids=["silent goal", "silent odometry", "NaN goal", "other frame", "no heading"],
)
def test_it_stops_the_robot_without_good_inputs_and_then_resumes(ros, topic, message):
    drive, streams, commands = drive_ahead(ros)
    good, streams[topic].message = streams[topic].message, message
    ros.until(lambda: not moves(commands[-1]))
    assert not any(map(moves, ros.more(commands, 10)))
    assert f"/robot_1/{topic}" in drive.log().splitlines()[-1]

    streams[topic].message = good
    ros.until(lambda: moves(commands[-1]))


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP], ids=["SIGTERM", "SIGHUP"])
def test_it_stops_the_robot_when_it_exits(ros, stop):
    if signal.getsignal(stop) == signal.SIG_IGN:
        pytest.skip("under nohup the drive ignores SIGHUP, as it should")
    drive, _, commands = drive_ahead(ros)
    drive.send_signal(stop)
    assert ros.finish(drive) == 0
    ros.until(lambda: not moves(commands[-1]))


def test_the_world_plays_each_motion_from_the_epoch(ros):
    scenario = team(1, target={"circle": {"centre": [4, 5], "radius": 2, "period": 30}, "topic": "/ball"})
    epoch = int(time.time()) - 7
    ros.start("world", "", scenario=ros.scenario(**scenario), epoch=epoch)
    for ball in ros.more(ros.listen("/ball"), 5):
        angle = math.tau * (seconds(ball) - epoch) / 30
        assert place(ball) == pytest.approx((4 + 2 * math.cos(angle), 5 + 2 * math.sin(angle)), abs=0.05)
    settle(ros, [ros.listen("/robot_1/intruder/pose")], [(4, 6)])


@pytest.mark.parametrize("late", [False, True], ids=["running", "late"])
@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_it_finds_out_which_type_the_base_wants(ros, kind, late):
    ros.stream("/robot_1/goal_pose", pose(5, 0))
    ros.stream("/robot_1/odom", pose(0, 0, kind=Odometry))
    ros.start("drive", "robot_1")
    if late:
        ros.until(lambda: ros.node.count_publishers("/robot_1/cmd_vel"))
    commands = ros.listen("/robot_1/cmd_vel", kind)
    ros.until(lambda: commands and getattr(commands[-1], "twist", commands[-1]).linear.x > 0)


def test_it_says_so_when_the_type_that_it_was_given_is_not_the_bases(ros):
    ros.listen("/robot_1/cmd_vel", TwistStamped)
    drive = ros.start("drive", "robot_1", stamped=False)
    ros.until(lambda: "stamped:=true" in drive.log())
