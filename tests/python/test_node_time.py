"""Real nodes, and clocks that are coarse or wrong."""

import math
import time

import pytest
from harness import place, pose, seconds
from rclpy.time import Time
from rosgraph_msgs.msg import Clock


def scenario(ros, names, x, **keys):
    ros.stream("/target/pose", pose(0, 0))
    ros.stream("/thief", pose(x, 0))
    robots = [{"name": name, "start": [1, 0], "intruder": {"topic": "/thief"}} for name in names]
    return ros.scenario(target=[0, 0], robots=robots, **keys)


def test_a_clock_slower_than_the_rate_does_not_slow_the_waypoint(ros):
    ros.start("node", "a", scenario=scenario(ros, "a", 500, safety={"max_speed": 1}), use_sim_time=True)
    goals, clock = ros.listen("/a/goal_pose"), ros.node.create_publisher(Clock, "/clock", 10)
    for tenths in range(1, 900):
        clock.publish(Clock(clock=Time(nanoseconds=tenths * 10**8).to_msg()))
        ros.idle(0.05)
        if goals and place(goals[-1])[0] > 5:
            break
    first, last = goals[-20], goals[-1]
    assert 0.9 < math.dist(place(first), place(last)) / (seconds(last) - seconds(first)) < 1 + 1e-6


@pytest.mark.parametrize("kind", ["projected_tracking", "quantized_tracking"])
def test_a_robot_that_joins_with_a_wrong_epoch_is_named_and_moves_no_constraint(ros, kind):
    box = {"min": {"path": [[0, 0, -5], [1000, 10, -5]]}, "max": [20, 5]}
    file = scenario(ros, "ab", 0, constraints=[{"box": box}], algorithm={"kind": kind})
    ros.start("node", "a", scenario=file)
    goals = ros.listen("/a/goal_pose")
    ros.more(goals, 40)
    ros.start("node", "b", scenario=file, epoch=round(time.time() - 600, 3))
    ros.until(lambda: all(word in ros.status("a")["message"] for word in ("b's scenario time", "`epoch`")))
    # At that time the wall would be at 6 m.
    assert max(place(goal)[0] for goal in goals) < 2
