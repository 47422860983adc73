"""Poses from TF, and poses that TF brings into the team's frame."""

import json
import math

import pytest
from geometry_msgs.msg import PoseStamped
from harness import LATCHED, RELIABLE, place, pose, transforms
from rclpy.serialization import serialize_message
from rosbags.rosbag2 import Writer
from rosbags.typesys import Stores, get_typestore
from teams import TARGET, alone, optimum, settle, team
from tf2_msgs.msg import TFMessage

QUARTER = math.pi / 2


def start(ros, robot, *ros_args, **parameters):
    scenario = team(1)
    scenario["robots"][0].update(robot)
    ros.stream("/target/pose", pose(*TARGET))
    ros.start("node", "robot_1", *ros_args, scenario=ros.scenario(**scenario), **parameters)
    return ros.listen("/robot_1/goal_pose")


def latch(ros, topic, *links):
    ros.node.create_publisher(TFMessage, topic, LATCHED).publish(transforms(*links))


def says(ros, *words):
    ros.until(lambda: all(word in ros.status("robot_1")["message"] for word in words))


def test_a_frame_is_followed_through_static_and_moving_links_and_a_gap_is_named(ros):
    goals = start(ros, {"intruder": {"tf_frame": "thief"}})
    says(ros, "no transform on /robot_1/tf or /tf names `thief`")
    camera = ros.stream("/tf", transforms(("camera", "thief", 2, 3)))
    says(ros, "no transform joins `map` to `camera`")
    latch(ros, "/tf_static", ("map", "camera", 10, 1, QUARTER))
    settle(ros, [goals], [alone((7, 3))])

    camera.message = None
    says(ros, "/tf `thief`", "stale")


@pytest.mark.parametrize("way", ["by itself", "by topic", "by remapping"])
def test_a_robot_finds_itself_in_its_own_tree(ros, way):
    # Another robot's, with the same names.
    ros.stream("/robot_2/tf", transforms(("map", "base_link", 50, 50)))
    ros.stream("/robot_1/tf", transforms(("map", "odom", 1, 0, QUARTER), ("odom", "base_footprint", 2, 0)))
    latch(ros, "/robot_1/tf_static", ("base_footprint", "base_link", 0.5, 0))
    odom = {"tf_frame": "base_link", **({"topic": "tf"} if way == "by topic" else {})}
    remapping = ["-r", "/tf:=tf", "-r", "/tf_static:=tf_static"] if way == "by remapping" else []
    goals = start(ros, {"odom": odom}, *remapping)
    assert place(ros.until(lambda: goals)[0]) == pytest.approx((1, 2.5))


@pytest.mark.parametrize("qos", [RELIABLE, LATCHED], ids=["stream", "latched"])
def test_a_pose_in_another_frame_is_transformed_once_tf_joins_the_frames(ros, qos):
    seen = pose(2, 3, frame="camera")
    if qos is LATCHED:
        ros.node.create_publisher(PoseStamped, "/robot_1/intruder/pose", qos).publish(seen)
    else:
        ros.stream("/robot_1/intruder/pose", seen)
    goals = start(ros, {})
    says(ros, "/robot_1/intruder/pose", "no transform", "`camera`")
    ros.stream("/tf", transforms(("map", "camera", 10, 1, QUARTER)))
    settle(ros, [goals], [alone((7, 3))])


@pytest.mark.parametrize("own", [{"odom_topic": "odom"}, {"odom_tf_frame": "ROBOT"}], ids=["pose", "frame"])
def test_a_setpoint_goes_back_through_the_transform_that_tf_gave(ros, own):
    ros.stream("/robot_1/intruder/pose", pose(2, 3))
    ros.stream("/robot_1/odom", pose(0, 0, frame="local"))
    ros.stream("/tf", transforms(("local", "robot_1", 0, 0)))
    latch(ros, "/tf_static", ("map", "local", 9, 9, QUARTER))
    start(ros, {}, setpoint_topic="setpoint", **own)
    setpoints = ros.listen("/robot_1/setpoint")
    x, y = alone((2, 3))
    settle(ros, [setpoints], [(y - 9, 9 - x)])
    assert setpoints[-1].header.frame_id == "local"


def test_fifty_bodies_at_100_hz_leave_no_backlog_and_none_is_starved(ros):
    """Each body has a message of its own, and the one that counts is sent only once, amid the others."""
    goals = start(ros, {"intruder": {"tf_frame": "thief", "timeout": 60}})
    publisher = ros.node.create_publisher(TFMessage, "/tf", RELIABLE)
    crowd = [transforms(("map", f"body_{number}", number, 0)) for number in range(49)]
    thief = []

    def frame():
        for message in [*crowd[:40], *thief, *crowd[40:]]:
            publisher.publish(message)
        thief.clear()

    ros.node.create_timer(0.01, frame)
    says(ros, "names `thief`")
    ros.until(lambda: publisher.get_subscription_count() == 1)
    ros.idle(1)
    for x in range(2, 8):
        thief.append(transforms(("map", "thief", x, 3)))
        settle(ros, [goals], [alone((x, 3))])


def test_a_simulated_team_runs_on_tf_alone(ros):
    keys = team(2, target={"at": TARGET, "tf_frame": "flag"})
    for robot in keys["robots"]:
        robot["odom"] = {"tf_frame": "base_link", "topic": "tf"}
        robot["intruder"]["tf_frame"] = f"{robot['name']}_thief"
    scenario = ros.scenario(**keys)
    ros.start("world", "", scenario=scenario, bodies=True)
    for name in ("robot_1", "robot_2"):
        ros.start("node", name, scenario=scenario)
        ros.start("drive", name, scenario=scenario)
    heard = ros.listen("/robot_1/tf", TFMessage)
    wanted = optimum([robot["intruder"]["at"] for robot in keys["robots"]])[0]

    def arrived():
        at = heard[-1].transforms[0].transform.translation
        return math.dist((at.x, at.y), wanted) < 0.1

    ros.until(lambda: heard and arrived())


def test_replay_places_poses_as_a_node_does(ros, tmp_path):
    messages = {
        "/robot_1/tf": transforms(("map", "mast", 10, 0), ("mast", "camera", 0, 1, QUARTER)),
        "/robot_1/intruder/pose": pose(2, 3, frame="camera"),
        "/tf": transforms(("map", "flag", *TARGET)),
    }
    types = get_typestore(Stores.ROS2_JAZZY)
    with Writer(tmp_path / "run", version=8) as writer:
        for topic, message in messages.items():
            kind = "tf2_msgs/msg/TFMessage" if "tf" in topic else "geometry_msgs/msg/PoseStamped"
            connection = writer.add_connection(topic, kind, typestore=types)
            for tenth in range(50):
                writer.write(connection, tenth * 10**8, serialize_message(message))
    scenario = ros.scenario(**team(1, target={"tf_frame": "flag"}))
    replay = ros.run("replay", tmp_path / "run", "--scenario", scenario, "--json")
    assert ros.finish(replay) == 0
    assert json.loads(replay.out.read_text())["final"]["robot_1"] == pytest.approx(alone((7, 3)))
