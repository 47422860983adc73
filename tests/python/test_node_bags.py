"""Bags and real nodes: one played to them on `/clock`, and one recorded of them and verified."""

import json
import math
import subprocess
import time
from itertools import groupby

from harness import CORDON, RELIABLE, PoseStamped, place, seconds
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.time import Time
from rosbags.rosbag2 import Reader, Writer
from rosbags.typesys import Stores, get_typestore
from rosgraph_msgs.msg import Clock
from std_msgs.msg import UInt8MultiArray
from teams import INTRUDERS, optimum, team

NAMES = list(INTRUDERS)


def cordon(*arguments):
    return subprocess.run([CORDON, *map(str, arguments)], capture_output=True, text=True)


def test_nodes_that_are_played_a_bag_end_where_its_replay_does(ros, tmp_path):
    keys, ends = team(3), [(6, 3), (15, 12), (9, 16)]
    for robot, end in zip(keys["robots"], ends, strict=True):
        robot["intruder"] = {"path": [[1, *robot["intruder"]["at"]], [3, *end]]}
    scenario, bag = ros.scenario(**keys), tmp_path / "run"
    assert cordon("sim", scenario, "--steps", 400, "--record", bag).returncode == 0
    replayed = json.loads(cordon("replay", bag, "--scenario", scenario, "--json").stdout)["final"]

    with Reader(bag) as reader:
        inputs = [connection for connection in reader.connections if connection.topic.endswith("/pose")]
        poses = [(received, about.topic, bytes(data)) for about, received, data in reader.messages(inputs)]
    publishers = {it.topic: ros.node.create_publisher(PoseStamped, it.topic, RELIABLE) for it in inputs}
    clock = ros.stream("/clock", Clock(), rate=50)
    goals = [ros.listen(f"/{name}/goal_pose") for name in NAMES]
    for name in NAMES:
        ros.start("node", name, scenario=scenario, use_sim_time=True)

    def play(received, messages):
        for _, topic, data in messages:
            publishers[topic].publish(data)
        clock.message = Clock(clock=Time(nanoseconds=received).to_msg())
        clock.publish()

    # A bag does not wait for discovery, so its first moment is repeated until every node has found the rest.
    moments = [(received, list(messages)) for received, messages in groupby(poses, lambda pose: pose[0])]
    lead = 0

    def has_gathered():
        nonlocal lead
        lead += 50_000_000
        play(lead, moments[0][1])
        ros.idle(0.02)
        statuses = [ros.status(name) for name in NAMES]
        return all(goals) and all(
            it.get("state") == "tracking" and "," in it["live neighbours"] for it in statuses
        )

    ros.until(has_gathered)
    for received, messages in moments[1:]:
        play(lead + received, messages)
        ros.until(lambda due=(lead + received) / 1e9: all(seconds(it[-1]) > due - 1e-6 for it in goals))

    for name, heard, best in zip(NAMES, goals, optimum(ends), strict=True):
        assert math.dist(place(heard[-1]), replayed[name]) < 1e-4
        assert math.dist(place(heard[-1]), best) < 1e-4


class Recorder:
    """Keeps serialized messages with their receive times, as `ros2 bag record` does."""

    def __init__(self, ros):
        self.messages = []
        self.types = {"/target/pose": PoseStamped}
        own = {"journal": UInt8MultiArray, "tracker": UInt8MultiArray, "odom": Odometry}
        for name, kind in {**own, "goal_pose": PoseStamped, "intruder/pose": PoseStamped}.items():
            self.types.update({f"/{robot}/{name}": kind for robot in NAMES})
        # Where in `messages` those of each topic are.
        self.places = {topic: [] for topic in self.types}
        for topic, kind in self.types.items():

            def keep(data, topic=topic):
                self.places[topic].append(len(self.messages))
                self.messages.append((topic, time.time_ns(), data))

            ros.node.create_subscription(kind, topic, keep, RELIABLE, raw=True)

    def wait_for(self, ros, count):
        """Waits for so many further messages on every topic."""
        wanted = {topic: len(places) + count for topic, places in self.places.items()}
        ros.until(lambda: all(len(self.places[topic]) >= wanted[topic] for topic in wanted))

    def write(self, path, shifted=()):
        """Writes a bag, in which the PoseStamped messages at the places `shifted` are 5 cm off in x."""
        store = get_typestore(Stores.ROS2_JAZZY)
        with Writer(path, version=8) as writer:
            names = {
                it: f"{kind.__module__.split('.')[0]}/msg/{kind.__name__}" for it, kind in self.types.items()
            }
            connections = {
                topic: writer.add_connection(topic, names[topic], typestore=store) for topic in names
            }
            for index, (topic, received, data) in enumerate(self.messages):
                if index in shifted:
                    pose = store.deserialize_cdr(data, names[topic])
                    pose.pose.position.x += 0.05
                    data = store.serialize_cdr(pose, names[topic])
                writer.write(connections[topic], received, data)
        return path


def test_a_recording_of_real_nodes_verifies_unless_it_is_altered(ros, tmp_path):
    keys = team(3, target={"circle": {"centre": [10, 10], "radius": 1, "period": 9}}, bodies={}, rate=40)
    scenario = ros.scenario(**keys)
    ros.start("world", "", scenario=scenario, bodies=True)
    settings = [{}, {"goal_interval": 0.04, "goal_height": 1.5}, {}]
    nodes = [
        ros.start("node", name, scenario=scenario, **it) for name, it in zip(NAMES, settings, strict=True)
    ]
    ros.until(lambda: all(ros.status(name).get("state") == "tracking" for name in NAMES))

    # The recording starts in mid-run. It sees a weight changed, and a robot killed and restarted.
    recorder = Recorder(ros)
    recorder.wait_for(ros, 120)
    weight = Parameter("target_weight", value=2.0).to_parameter_msg()
    assert (
        ros.call("/robot_1/cordon/set_parameters", SetParameters, parameters=[weight]).results[0].successful
    )
    nodes[2].kill()
    ros.start("node", NAMES[2], scenario=scenario)
    recorder.wait_for(ros, 120)

    def verify(name, shifted=(), scenario=scenario):
        bag = recorder.write(tmp_path / name, shifted)
        return cordon("replay", bag, "--scenario", scenario, "--verify", "--json")

    sound = verify("sound")
    assert sound.returncode == 0, sound.stderr
    verified = json.loads(sound.stdout)["verified"]
    # At worst, two robots' first 100 goals come before a checkpoint.
    assert verified["goals"] > 250 and verified["inputs"] > 500 and verified["max_difference"] == 0

    for name, topic in (("goal", "/robot_1/goal_pose"), ("pose", "/target/pose")):
        altered = verify(name, recorder.places[topic][-60:-20])
        assert altered.returncode == 1 and topic in altered.stderr and "by 0.050000 m" in altered.stderr
    keys["problem"] = {**keys["problem"], "intruder_weight": 1.1}
    changed = verify("changed", scenario=ros.scenario("changed.yaml", **keys))
    assert changed.returncode == 1 and "this scenario gives" in changed.stderr
