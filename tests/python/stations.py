"""The two rclpy programs that surround a team in network namespaces.

    stations.py watch ROBOT...   prints what the robots publish, as lines of JSON
    stations.py play FILE        publishes the poses in a JSON file, by topic, and follows changes to it

They are processes because Fast DDS looks at a process's network interfaces only once.
"""

import json
import sys
import time
from pathlib import Path

from geometry_msgs.msg import PoseStamped
from party import BEST_EFFORT, Party, place, pose, seconds
from std_msgs.msg import UInt8MultiArray


def say(*event):
    # A level of diagnostics is a byte.
    print(json.dumps(event, default=ord), flush=True)


def watch(party, *robots):
    def listen(robot):
        def on_goal(goal):
            say("goal", robot, seconds(goal), place(goal))

        party.node.create_subscription(PoseStamped, f"/{robot}/goal_pose", on_goal, BEST_EFFORT)

    def on_beat():
        say("beat", None, time.time())
        while party.statuses:
            say("status", *party.statuses.popitem())

    def on_tracker(message):
        say("tracker", robots[0], len(message.data))

    for robot in robots:
        listen(robot)
    party.node.create_subscription(UInt8MultiArray, f"/{robots[0]}/tracker", on_tracker, BEST_EFFORT)
    party.node.create_timer(0.1, on_beat)


def play(party, file):
    # Diagnostics would cross the links under test, and count as the team's traffic.
    party.node.destroy_subscription(next(party.node.subscriptions))
    streams = {
        topic: party.stream(topic, pose(*at)) for topic, at in json.loads(Path(file).read_text()).items()
    }

    def follow():
        for topic, at in json.loads(Path(file).read_text()).items():
            streams[topic].message = pose(*at)

    party.node.create_timer(0.05, follow)


if __name__ == "__main__":
    party = Party(folder=None)
    {"watch": watch, "play": play}[sys.argv[1]](party, *sys.argv[2:])
    party.executor.spin()
