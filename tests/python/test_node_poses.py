"""Real nodes, and poses that cannot be right."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Twist
from harness import BEST_EFFORT, LATCHED, place, pose
from sensor_msgs.msg import NavSatFix
from teams import settle


def start(ros, robots, x=4, keys=None, **parameters):
    """Posts are half-way to intruders at (x, 0) and (-x, 0). Returns the goals and the intruders."""
    specs = [{"name": name, "intruder": {"topic": "thief"}, **spec} for name, spec in robots.items()]
    scenario = ros.scenario(problem={"centre_weight": 0}, target=[0, 0], robots=specs, **(keys or {}))
    ros.stream("/target/pose", pose(0, 0))
    thieves = [ros.stream(f"/{name}/thief", pose(at, 0)) for name, at in zip(robots, (x, -x), strict=False)]
    for name in robots:
        ros.start("node", name, scenario=scenario, **parameters)
    return [ros.listen(f"/{name}/goal_pose") for name in robots], thieves


def says(ros, robot, *words):
    ros.until(lambda: all(word in ros.status(robot)["message"] for word in words))


def test_no_goal_or_setpoint_leaves_before_the_pose(ros):
    setpoints = ros.listen("/a/setpoint")
    (goals,), _ = start(ros, {"a": {"start": [7, 3], "odom": {}}}, setpoint_topic="setpoint")
    ros.until(lambda: int(ros.status("a").get("ticks", 0)) > 60)
    assert "/a/odom" in ros.status("a")["message"] and not goals and not setpoints
    ros.stream("/a/odom", pose(1, 0))
    ros.until(lambda: goals and setpoints)


def test_it_starts_again_after_wild_first_odometry(ros):
    odom = ros.stream("/a/odom", pose(5000, 0))
    (goals,), _ = start(ros, {"a": {}}, keys={"safety": {"max_speed": 0.22, "leash": 1}})
    ros.more(goals, 20)
    odom.message = pose(1, 0)
    ros.until(lambda: place(goals[-1])[0] < 4000)
    assert all(min(abs(place(goal)[0] - x) for x in (1, 5000)) <= 1 + 1e-6 for goal in goals)


def test_a_latched_pose_that_goes_bad_makes_it_hold(ros):
    odom = [ros.stream(f"/{name}/odom", pose(x, 0), LATCHED) for name, x in (("a", 2), ("b", -2))]
    start(ros, {"a": {}, "b": {}})
    says(ros, "a", "tracking")
    says(ros, "b", "tracking")
    odom[0].message, odom[1].message = pose(math.nan, math.nan), pose(-2, 0, frame="odom")
    says(ros, "a", "holding", "/a/odom", "not finite")
    says(ros, "b", "holding", "/b/odom", "`odom`")


def test_a_sample_in_millimetres_moves_no_goal(ros):
    (goals,), (thief,) = start(ros, {"a": {"start": [1, 0]}})
    settle(ros, [goals], [(2, 0)])
    ros.more(goals, 25)
    goals.clear()
    # The node takes only the newest sample of a tick, so one may go unseen.
    while ros.status("a").get("refused on /a/thief", "0") == "0":
        assert len(goals) < 1000
        thief.publisher.publish(pose(4000, 0))
        thief.timer.reset()
        ros.more(goals, 7)
    assert all(math.dist(place(goal), (2, 0)) < 0.05 for goal in goals)


def test_robots_whose_bodies_are_swapped_stop_and_say_why(ros):
    body = {"a": np.array([1.0, 0]), "b": np.array([-1.0, 0])}
    seen_as, commands = {"a": "a", "b": "b"}, {name: ros.listen(f"/{name}/cmd_vel", Twist) for name in body}
    odom = {name: ros.stream(f"/{name}/odom", pose(*body[name]), BEST_EFFORT) for name in body}

    def move():
        for name, heard in commands.items():
            body[name] += 0.05 * np.array([heard[-1].linear.x, heard[-1].linear.y] if heard else [0, 0])
            odom[name].message = pose(*body[seen_as[name]])

    ros.node.create_timer(0.05, move)
    goals, _ = start(ros, {"a": {}, "b": {}}, x=2, keys={"safety": {"max_speed": 0.5}})
    for name in body:
        ros.start("drive", name, kind="holonomic", max_speed=0.5)
    settle(ros, goals, [(1, 0), (-1, 0)])
    ros.until(lambda: all(commands.values()))
    ros.more(commands["a"], 25)

    seen_as.update(a="b", b="a")
    said = lambda name: ros.status(name)["message"] + ros.status(f"{name} drive")["message"]  # noqa: E731
    ros.until(lambda: all(f"against its commands, by /{name}/odom" in said(name) for name in body))
    ros.until(lambda: all(abs(heard[-1].linear.x) < 0.01 for heard in commands.values()))
    assert 1.2 < body["a"][0] < 3 and -3 < body["b"][0] < -1.2

    seen_as.update(a="a", b="b")
    ros.until(lambda: math.dist(body["a"], (1, 0)) < 0.05 and ros.status("a")["message"] == "tracking")


def test_it_faces_an_intruder_that_reports_degrees(ros):
    # At 45° north, a degree of longitude is 78,846.8 m and one of latitude 111,131.8 m.
    fix = ros.stream("/fix", NavSatFix(latitude=45.0001, longitude=11.0001))
    keys = {"origin": {"latitude": 45, "longitude": 11}, "heading": "intruder"}
    (goals,), _ = start(ros, {"a": {"start": [1, 0], "intruder": {"topic": "/fix"}}}, keys=keys)
    settle(ros, [goals], [(7.88468 / 2, 11.11318 / 2)], within=1e-3)
    turn = goals[-1].pose.orientation
    assert 2 * math.atan2(turn.z, turn.w) == pytest.approx(math.atan2(11.11318, 7.88468), abs=1e-3)

    fix.message.status.status = -1
    says(ros, "a", "/fix", "no fix")
