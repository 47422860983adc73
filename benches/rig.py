"""Five real node processes, and a probe that sends them poses and receives their goals."""

import os
import random
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import rclpy
from common import CORDON, RELEASE, cordon, save
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor

OURS, BARE = "Cordon", "bare r2r"
POSE_RATE = 50
DISCOVERY_TIMEOUT = 90

# Gives every intruder's place, and then the target's, at a number of seconds since the start.
Places = Callable[[float], Sequence[Sequence[float]]]


def commands(program: str, path: Path, rate: int, robots: list[str]) -> list[list[object]]:
    """The command line of each robot of a ring."""
    if program == BARE:
        run = cordon("sim", path, "--no-regret").result
        size = round(run["bytes_sent"] / run["messages_sent"])
        rings = zip(robots, robots[-1:] + robots[:-1], robots[1:] + robots[:1], strict=True)
        return [[RELEASE / "examples/bare_node", rate, size, *names] for names in rings]
    # Linux maps more of a file that has just been copied, as an install does, than of one just linked.
    node = [shutil.copy(CORDON, path.parent), "node", "--ros-args", "-p", f"scenario:={path}"]
    return [[*node, "-r", f"__ns:=/{robot}"] for robot in robots]


class Goal(NamedTuple):
    arrived: float
    x: float
    y: float


class Rig:
    """Times are in seconds since the rig was made."""

    def __init__(self, robots: list[str], places: Places) -> None:
        self.places, self.start = places, time.time()
        self.processes: list[subprocess.Popen[bytes]] = []
        self.sent: list[float] = []
        self.goals: list[list[Goal]] = [[] for _ in robots]
        self.node = rclpy.create_node("probe", enable_rosout=False, start_parameter_services=False)
        topics = [*(f"/{robot}/intruder/pose" for robot in robots), "/target/pose"]
        self.publishers = [self.node.create_publisher(PoseStamped, topic, 1) for topic in topics]
        for robot, goals in zip(robots, self.goals, strict=True):
            self.node.create_subscription(
                PoseStamped, f"/{robot}/goal_pose", partial(self.on_goal, goals), 10
            )
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)

    def now(self) -> float:
        return time.time() - self.start

    def on_goal(self, goals: list[Goal], goal: PoseStamped, info: dict[str, Any]) -> None:
        # The middleware's own stamp leaves out the time that this process takes to notice.
        goals.append(
            Goal(info["received_timestamp"] / 1e9 - self.start, goal.pose.position.x, goal.pose.position.y)
        )

    def play(self, seconds: float) -> None:
        """Sends poses at random intervals, so that they fall evenly over the nodes' periods."""
        self.sent.clear()
        for goals in self.goals:
            goals.clear()
        pose, end = PoseStamped(), self.now() + seconds
        pose.header.frame_id = "map"
        while (now := self.now()) < end:
            self.sent.append(now)
            for publisher, place in zip(self.publishers, self.places(now), strict=True):
                pose.pose.position.x, pose.pose.position.y = place
                publisher.publish(pose)
            due = now + random.uniform(0.5, 1.5) / POSE_RATE
            while (left := due - self.now()) > 0:
                self.executor.spin_once(left)
        if any(process.poll() is not None for process in self.processes):
            raise RuntimeError("a node ended")

    def is_connected(self, robots: list[str]) -> bool:
        *intruders, target = (publisher.get_subscription_count() for publisher in self.publishers)
        linked = all(self.node.count_subscribers(f"/{robot}/tracker") == 2 for robot in robots)
        return all(intruders) and target == len(robots) and linked and all(self.goals)

    def cpu(self) -> float:
        """The seconds that all the nodes' threads have run, the middleware's included."""
        threads = (path for node in self.processes for path in Path(f"/proc/{node.pid}/task").iterdir())
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9

    def memory(self) -> float:
        """The resident megabytes of the largest node, shared libraries included."""
        totals = (Path(f"/proc/{node.pid}/smaps_rollup").read_text() for node in self.processes)
        return max(int(total.split("Rss:")[1].split()[0]) for total in totals) * 1024 / 1e6

    def close(self) -> None:
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
            process.kill()
            process.wait()
        self.node.destroy_node()


@contextmanager
def running(program: str, scenario: dict[str, Any], places: Places, folder: Path) -> Iterator[Rig]:
    """A ring of the program's nodes, once they have all found each other."""
    path, log = save(scenario, folder / "team.yaml"), folder / "nodes.log"
    robots = [robot["name"] for robot in scenario["robots"]]
    os.environ["ROS_LOG_DIR"] = str(folder)
    rclpy.init(args=[], signal_handler_options=rclpy.SignalHandlerOptions.NO)
    rig = Rig(robots, places)
    try:
        with log.open("w") as output:
            for command in commands(program, path, scenario["rate"], robots):
                rig.processes.append(subprocess.Popen(list(map(str, command)), stdout=output, stderr=output))
        while not rig.is_connected(robots):
            if rig.now() > DISCOVERY_TIMEOUT:
                raise RuntimeError("the nodes did not find each other")
            rig.play(0.5)
        rig.play(2)
        yield rig
    except RuntimeError as error:
        sys.exit(f"error: {program}: {error}\n{log.read_text()}")
    finally:
        rig.close()
        rclpy.shutdown()
