"""Two rclpy programs that feed and observe a team in network namespaces.

    probes.py watch ROBOT...   prints what the robots publish, as lines of JSON
    probes.py play FILE        publishes the poses in a JSON file, by topic, and follows changes to it

They are processes because Fast DDS looks at a process's network interfaces only once.
"""

import json
import sys
import time
from pathlib import Path

from geometry_msgs.msg import PoseStamped
from harness import BEST_EFFORT, Probe, place, pose, seconds
from nav_msgs.msg import Odometry
from std_msgs.msg import UInt8MultiArray


def emit(*event):
    # A level of diagnostics is a byte.
    print(json.dumps(event, default=ord), flush=True)


def watch(probe, *robots):
    def listen(robot):
        def on_goal(goal):
            emit("goal", robot, seconds(goal), place(goal))

        probe.node.create_subscription(PoseStamped, f"/{robot}/goal_pose", on_goal, BEST_EFFORT)

    def on_heartbeat():
        emit("heartbeat", None, time.time())
        while probe.statuses:
            emit("status", *probe.statuses.popitem())

    def on_tracker(message):
        emit("tracker", robots[0], len(message.data))

    bodies = {}

    def follow_body(robot):
        def on_odom(odom):
            bodies[robot] = place(odom)
            if robot == robots[-1]:
                emit("bodies", None, bodies)

        probe.node.create_subscription(Odometry, f"/{robot}/odom", on_odom, BEST_EFFORT)

    for robot in robots:
        listen(robot)
        follow_body(robot)
    probe.node.create_subscription(UInt8MultiArray, f"/{robots[0]}/tracker", on_tracker, BEST_EFFORT)
    probe.node.create_timer(0.1, on_heartbeat)


def play(probe, file):
    # Diagnostics would cross the links under test, and count as the team's traffic.
    probe.node.destroy_subscription(next(probe.node.subscriptions))
    streams = {
        topic: probe.stream(topic, pose(*at)) for topic, at in json.loads(Path(file).read_text()).items()
    }

    def follow():
        for topic, at in json.loads(Path(file).read_text()).items():
            streams[topic].message = pose(*at)

    probe.node.create_timer(0.05, follow)


if __name__ == "__main__":
    probe = Probe(folder=None)
    {"watch": watch, "play": play}[sys.argv[1]](probe, *sys.argv[2:])
    probe.executor.spin()
