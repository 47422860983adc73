"""Wheeled robots in a real Gazebo server. Skipped where there is none."""

import math
import signal
from itertools import takewhile

import pytest
from harness import place, seconds
from nav_msgs.msg import Odometry
from teams import alone, optimum, team

from gazebo import find_bridge, find_server, isolate

# Each intruder walks from the first point to the second in ten seconds, and stays. The target does likewise.
WALKS = [((0, 2), (4, 6)), ((22, 3), (17, 5)), ((20, 20), (18, 14)), ((9, 22), (11, 18)), ((-1, 13), (3, 14))]
STARTS = [(9, 9), (11, 9), (12, 11), (10, 12), (8, 11)]
TARGET = (11, 10)


@pytest.fixture
def play(ros, monkeypatch, tmp_path):
    """Starts a scenario's world, bridge and nodes. Returns the server and the coordinators."""
    release, server = find_server()
    bridge = find_bridge(release, tmp_path)
    isolate(monkeypatch, tmp_path)

    def start(keys):
        scenario = ros.scenario(**keys)
        assert ros.finish(ros.run("gazebo", scenario, "--out", tmp_path, "--release", release)) == 0
        ros.spawn(*bridge, "--ros-args", "-p", f"config_file:={tmp_path / 'bridge.yaml'}")
        ros.start("stage", "", scenario=scenario, use_sim_time=True)
        coordinators = []
        for robot in keys["robots"]:
            coordinators.append(ros.start("node", robot["name"], scenario=scenario, use_sim_time=True))
            ros.start("drive", robot["name"], scenario=scenario, use_sim_time=True)
        return ros.spawn(*server, "-s", "-r", "-v", "1", tmp_path / "world.sdf"), coordinators

    return start


def stay(ros, bodies, places, after=0):
    """Waits until every body has been within 0.25 m of its place for five simulated seconds."""

    def has_stayed(heard, wanted):
        if not heard or seconds(heard[-1]) < after + 5:
            return False
        recent = takewhile(lambda message: seconds(message) > seconds(heard[-1]) - 5, reversed(heard))
        return all(math.dist(place(message), wanted) < 0.25 for message in recent)

    ros.until(lambda: all(map(has_stayed, bodies, places)), timeout=600)
    print("distances:", [math.dist(place(heard[-1]), at) for heard, at in zip(bodies, places, strict=True)])


def test_five_robots_reach_the_optimum_and_four_do_again_without_one_coordinator(ros, play):
    robots = [
        {"name": f"robot_{number}", "start": start, "intruder": {"path": [[0, *first], [10, *last]]}}
        for number, (start, (first, last)) in enumerate(zip(STARTS, WALKS, strict=True), 1)
    ]
    keys = team(0, robots=robots, graph="ring", target={"path": [[0, 10, 10], [10, *TARGET]]})
    keys["problem"] = {**keys["problem"], "centre_weight": 20}
    bodies = [ros.listen(f"/{robot['name']}/odom", Odometry) for robot in robots]
    server, coordinators = play(keys)

    intruders = [last for _, last in WALKS]
    five = optimum(intruders, target=TARGET, centre_weight=20)
    stay(ros, bodies, five, after=10)

    coordinators[4].kill()
    four = optimum(intruders[:4], size=5, target=TARGET, centre_weight=20)
    assert min(map(math.dist, five, four)) > 0.5, "a robot that did nothing must fail this test"
    stay(ros, bodies[:4], four)
    # Gazebo's drive has no timeout of its own, so this shows that `cordon drive` stopped the fifth.
    assert math.dist(place(bodies[4][-1]), place(bodies[4][-50])) < 0.01

    server.send_signal(signal.SIGINT)
    assert ros.finish(server) == 0
    # The server runs on when a plugin fails to load.
    assert "[Err]" not in server.log() + server.out.read_text()


def test_a_far_world_acts_out_its_script_and_a_robot_with_its_own_frame_finds_its_place(ros, play):
    east, north = 500_000, 5_000_000
    robot = {
        "name": "rover",
        "start": [east, north],
        "intruder": [east - 6, north + 4],
        "odom": {"transform": {"from": "odom", "translation": [east, north], "yaw": math.pi / 2}},
    }
    fence = {"circle": {"centre": [east, north], "radius": 3, "period": 20}, "topic": "/fence"}
    keys = team(
        0, robots=[robot], target=[east + 1, north], constraints=[{"ball": {"centre": fence, "radius": 50}}]
    )
    body, centre = ros.listen("/rover/odom", Odometry), ros.listen("/fence", Odometry)
    play(keys)

    x, y = optimum([robot["intruder"]], target=keys["target"])[0] - (east, north)
    stay(ros, [body], [(y, -x)])

    def is_on_script(message):
        angle = math.tau * seconds(message) / 20
        return math.dist(place(message), (east + 3 * math.cos(angle), north + 3 * math.sin(angle))) < 0.05

    ros.until(lambda: len(centre) > 100 and all(map(is_on_script, centre[-100:])), timeout=600)


def test_a_robot_drives_out_of_a_polygon_that_cups_it_and_round_to_its_place(ros, play):
    # Three walls, open to the west: each is x from and to, then y from and to.
    walls = [(7, 7.5, 8.5, 11.5), (5.5, 7.5, 8.5, 9), (5.5, 7.5, 11, 11.5)]
    cup = [[5.5, 8.5], [7.5, 8.5], [7.5, 11.5], [5.5, 11.5], [5.5, 11], [7, 11], [7, 9], [5.5, 9]]
    robot = {"name": "rover", "start": [6.3, 10], "intruder": [5, 10]}
    body = ros.listen("/rover/odom", Odometry)
    server, _ = play(team(0, robots=[robot], constraints=[{"keep_out": {"polygon": cup}}]))
    stay(ros, [body], [alone(robot["intruder"])])

    def clearance(x, y):
        return min(math.hypot(max(x0 - x, 0, x - x1), max(y0 - y, 0, y - y1)) for x0, x1, y0, y1 in walls)

    least = min(clearance(*place(message)) for message in body)
    print("least clearance:", least)
    assert math.dist(place(body[0]), robot["start"]) < 0.5, "the whole way must have been heard"
    assert least > 0
    assert "[Err]" not in server.log() + server.out.read_text()
