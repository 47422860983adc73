"""A lean coordinator in rclpy and NumPy: Projected Aggregative Tracking with flows, in a fixed box.

Usage: rclpy_node.py default|events SCENARIO_JSON ROBOT NEIGHBOUR...
"""

import json
import signal
import sys
import threading
import time
from array import array
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from std_msgs.msg import UInt8MultiArray

TIMEOUT = 1.0
# Metropolis weights on a ring.
WEIGHT = 1 / 3


class Coordinator(Node):
    """A message is the estimate (s, y), then the flows to the left and the right neighbour."""

    def __init__(self, scenario: dict[str, Any], robot: str, neighbours: list[str]) -> None:
        super().__init__("lean", namespace=robot, enable_rosout=False, start_parameter_services=False)
        self.problem, self.algorithm = scenario["problem"], scenario["algorithm"]
        self.coupling = self.problem["centre_weight"] / len(scenario["robots"])
        box = scenario["constraints"][0]["box"]
        self.low, self.high = np.array(box["min"], float), np.array(box["max"], float)
        self.x = np.array(next(own["start"] for own in scenario["robots"] if own["name"] == robot), float)
        self.state = np.zeros((3, 4))
        self.inbox: dict[str | int, Any] = {}
        self.heard: dict[str | int, float] = dict.fromkeys(["intruder", "target", 0, 1], -TIMEOUT)

        newest, recent = (QoSProfile(depth=n, reliability=ReliabilityPolicy.BEST_EFFORT) for n in (1, 10))
        self.create_subscription(PoseStamped, "intruder/pose", partial(self.keep, "intruder"), newest)
        self.create_subscription(PoseStamped, "/target/pose", partial(self.keep, "target"), newest)
        for side, name in enumerate(neighbours):
            self.create_subscription(UInt8MultiArray, f"/{name}/tracker", partial(self.keep, side), recent)
        self.tracker = self.create_publisher(UInt8MultiArray, "tracker", 10)
        self.goals = self.create_publisher(PoseStamped, "goal_pose", 10)
        self.message, self.goal = UInt8MultiArray(), PoseStamped()
        self.goal.header.frame_id = scenario["frame"]
        self.create_timer(1 / scenario["rate"], self.tick)

    def keep(self, key: str | int, message: Any) -> None:
        self.inbox[key], self.heard[key] = message, time.monotonic()

    def tick(self) -> None:
        oldest = time.monotonic() - TIMEOUT
        self.mix(oldest)
        if min(self.heard["intruder"], self.heard["target"]) > oldest:
            p, b = self.inbox["intruder"].pose.position, self.inbox["target"].pose.position
            self.step(np.array((p.x, p.y)), np.array((b.x, b.y)))
        self.message.data = array("B", self.state.tobytes())
        self.tracker.publish(self.message)
        stamp, position = self.goal.header.stamp, self.goal.pose.position
        stamp.sec, stamp.nanosec = divmod(time.time_ns(), 10**9)
        position.x, position.y = self.x.tolist()
        self.goals.publish(self.goal)

    def mix(self, oldest: float) -> None:
        own = self.state
        for side in (0, 1):
            if message := self.inbox.pop(side, None):
                theirs = np.frombuffer(message.data).reshape(3, 4)
                own[1 + side] = (own[1 + side] - theirs[2 - side]) / 2 + WEIGHT * (theirs[0] - own[0])
            elif self.heard[side] < oldest:
                own[1 + side] = 0

    def step(self, p: np.ndarray, b: np.ndarray) -> None:
        problem, x, gap = self.problem, self.x, p - b
        beta = min(problem["threat_radius"] ** 2 / max(gap @ gap, 1e-12), problem["max_threat"])
        inflow, from_target = self.state[1] + self.state[2], x - b
        s = self.state[0, :2] = beta * from_target + inflow[:2]
        y = self.state[0, 2:] = self.coupling * s + inflow[2:]
        slope = problem["intruder_weight"] * (x - p) + problem["target_weight"] * from_target + beta * y
        projected = np.minimum(np.maximum(x - self.algorithm["step"] * slope, self.low), self.high)
        self.x = x + self.algorithm["blend"] * (projected - x)


def main() -> None:
    wait, scenario, robot, *neighbours = sys.argv[1:]
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    node = Coordinator(json.loads(Path(scenario).read_text()), robot, neighbours)
    if wait == "events":
        from rclpy.experimental.events_executor import EventsExecutor  # Jazzy and later

        executor = EventsExecutor()
        # Given no timeout, this executor busy-waits in rclpy 7.1.
        spin = partial(executor.spin_until_future_complete, rclpy.Future(), timeout_sec=1)
    else:
        executor = SingleThreadedExecutor()
        spin = partial(executor.spin_once)
    executor.add_node(node)
    while not stop.is_set():
        spin()


if __name__ == "__main__":
    main()
