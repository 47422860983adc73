"""Robots that the real Nav2 drives, in its loopback simulator. Skipped where there is none."""

import math
import statistics
from pathlib import Path

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from geometry_msgs.msg import PoseWithCovarianceStamped
from harness import LATCHED, ROOT, place, pose
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from stacks import program
from teams import TARGET, alone, team
from tf2_msgs.msg import TFMessage

SERVERS = {
    "planner_server": "nav2_planner",
    "controller_server": "nav2_controller",
    "bt_navigator": "nav2_bt_navigator",
}
SAFETY = {"max_speed": 0.4, "leash": 2}


class Robot:
    """Nav2 in a namespace, as nav2_bringup starts it. The robot begins facing along x."""

    def __init__(self, ros, name, start):
        self.ros, self.name, self.start = ros, name, start
        self.odometry = ros.listen(f"/{name}/tf", TFMessage)
        self.goals = ros.listen(f"/{name}/goal_update")
        self.statuses = ros.listen(f"/{name}/navigate_to_pose/_action/status", GoalStatusArray, LATCHED)
        self.servers = {server: self.spawn(package, server) for server, package in SERVERS.items()}
        self.spawn("nav2_loopback_sim", "loopback_simulator")

    def spawn(self, package, name):
        files = [Path(__file__).with_name("nav2.yaml"), ROOT / "config/nav2/controller.yaml"]
        words = ["--ros-args", "-r", f"__ns:=/{self.name}", "-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
        words += ["-p", f"default_nav_to_pose_bt_xml:={ROOT / 'config/nav2/follow_waypoint.xml'}"]
        return self.ros.spawn(
            program(package, name), *words, *(f for file in files for f in ("--params-file", file))
        )

    def bring_up(self):
        first = self.ros.stream(
            f"/{self.name}/initialpose", pose(*self.start, kind=PoseWithCovarianceStamped)
        )
        self.ros.until(lambda: any(it.transforms[0].child_frame_id == "odom" for it in self.odometry))
        first.message = None
        for server in SERVERS:
            self.activate(server)

    def activate(self, server):
        client = self.ros.node.create_client(ChangeState, f"/{self.name}/{server}/change_state")
        self.ros.until(client.service_is_ready)
        for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
            reply = client.call_async(ChangeState.Request(transition=Transition(id=step)))
            assert self.ros.until(reply.result).success

    def position(self):
        links = (it.transforms[0] for it in reversed(self.odometry))
        moved = next(link for link in links if link.child_frame_id == "base_link").transform.translation
        return self.start[0] + moved.x, self.start[1] + moved.y

    def states(self):
        """The status of each goal so far, oldest first."""
        goals = {
            bytes(goal.goal_info.goal_id.uuid): goal.status for it in self.statuses for goal in it.status_list
        }
        return list(goals.values())

    def is_navigating(self):
        return GoalStatus.STATUS_EXECUTING in self.states()

    def coordinate(self, scenario):
        return self.ros.start(
            "node", self.name, "--params-file", ROOT / "config/nav2.yaml", scenario=scenario
        )


@pytest.fixture(autouse=True)
def own_home(monkeypatch, tmp_path):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))


def test_two_robots_follow_moving_waypoints_with_one_goal_each(ros):
    # The waypoints go round circles of about 0.9 m at about 0.2 m/s.
    keys = team(2, rate=20, safety=SAFETY)
    for robot, start in zip(keys["robots"], [(8, 8), (14, 10)], strict=True):
        robot.update(
            start=start, intruder={"circle": {"centre": robot["intruder"]["at"], "radius": 3.3, "period": 30}}
        )
    robots = [Robot(ros, robot["name"], robot["start"]) for robot in keys["robots"]]
    for robot in robots:
        robot.bring_up()
    scenario = ros.scenario(**keys)
    ros.start("world", "", scenario=scenario)
    for robot in robots:
        robot.coordinate(scenario)
    ros.until(lambda: all(len(robot.goals) > 300 for robot in robots))

    samples = [[], []]
    for _ in range(150):
        ros.more(robots[0].goals, 4)
        for robot, pairs in zip(robots, samples, strict=True):
            pairs.append((robot.position(), place(robot.goals[-1])))
    for robot, pairs in zip(robots, samples, strict=True):
        waypoints = [waypoint for _, waypoint in pairs]
        middle = [statistics.mean(axis) for axis in zip(*waypoints, strict=True)]
        following = statistics.mean(math.dist(*pair) for pair in pairs)
        standing = statistics.mean(math.dist(middle, waypoint) for waypoint in waypoints)
        speed = sum(map(math.dist, waypoints, waypoints[1:])) / 30
        print(
            f"{robot.name}: {following:.2f} m, against {standing:.2f} m at rest; waypoint at {speed:.2f} m/s"
        )
        assert following <= 0.35 and standing > 0.8
        assert robot.states() == [GoalStatus.STATUS_EXECUTING]


def test_a_goal_is_cancelled_on_hold_and_exit_and_sent_again_after_an_abort_or_a_restart(ros):
    ros.stream("/target/pose", pose(*TARGET))
    intruder = ros.stream("/robot_1/intruder/pose", pose(8, 9))
    robot = Robot(ros, "robot_1", (9, 9))
    robot.bring_up()
    node = robot.coordinate(ros.scenario(**team(1, rate=20)))
    ros.until(lambda: math.dist(robot.position(), alone((8, 9))) < 0.25)

    intruder.message = None
    ros.until(lambda: robot.states() == [GoalStatus.STATUS_CANCELED])

    intruder.message = pose(-60, 9)
    ros.until(lambda: "the waypoint cannot be reached" in ros.status("robot_1")["message"])
    # A robot that stands although its goal is far is stopped, and must be driven when it is tried again.
    ros.until(lambda: "frozen" in ros.status("robot_1")["message"])
    intruder.message = pose(14, 9)
    ros.until(lambda: math.dist(robot.position(), alone((14, 9))) < 0.25)
    ros.until(lambda: ros.status("robot_1")["message"] == "tracking")

    robot.servers["bt_navigator"].kill()
    robot.statuses.clear()
    robot.spawn("nav2_bt_navigator", "bt_navigator")
    ros.until(lambda: ros.node.count_publishers("/robot_1/bt_navigator/transition_event") > 1)
    robot.activate("bt_navigator")
    ros.until(robot.is_navigating)

    node.terminate()
    assert ros.finish(node) == 0
    ros.until(lambda: not robot.is_navigating())
    assert robot.states()[-1] == GoalStatus.STATUS_CANCELED
