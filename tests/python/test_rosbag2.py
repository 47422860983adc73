"""The real `ros2 bag`, on Cordon's bags and on its nodes. Skipped where there is none."""

import json
import re
import shutil
import signal
import subprocess

import pytest
from harness import CORDON, TIMEOUT, place, pose, transforms
from teams import INTRUDERS, optimum, team

pytest.importorskip("ros2bag", reason="needs `ros2 bag`")
ROS2 = shutil.which("ros2")
STEPS = 100


def run(*command):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_it_describes_and_plays_a_bag_of_the_simulator(ros, tmp_path):
    keys = team(2)
    keys["target"]["tf_frame"] = "flag"
    bag = tmp_path / "run"
    summary = json.loads(
        run(CORDON, "sim", ros.scenario(**keys), "--steps", STEPS, "--record", bag, "--json")
    )
    listed = re.findall(r"Topic: (\S+) \| Type: (\S+) \| Count: (\d+)", run(ROS2, "bag", "info", bag))
    assert ("/robot_1/goal_pose", "geometry_msgs/msg/PoseStamped", str(STEPS)) in listed
    assert ("/tf", "tf2_msgs/msg/TFMessage") in [entry[:2] for entry in listed]

    goals = ros.listen("/robot_1/goal_pose")
    ros.spawn(ROS2, "bag", "play", bag, "--loop")
    ros.until(lambda: tuple(summary["final"]["robot_1"]) in map(place, goals))


@pytest.mark.parametrize("storage", ["mcap", "sqlite3"])
def test_its_recording_of_live_nodes_is_verified(ros, tmp_path, storage):
    keys = team(2, rate=20)
    keys["target"]["tf_frame"] = "flag"
    # Through two moving links, which cannot be checked, but must not count against the recording.
    keys["robots"][1]["intruder"] = {"topic": "/camera/thief"}
    scenario, bag = ros.scenario(**keys), tmp_path / "run"
    ros.stream("/tf", transforms(("map", "mast", 7, 0), ("mast", "camera", 10, 0)))
    ros.stream("/camera/thief", pose(0, 9, frame="camera"))
    recorder = ros.spawn(ROS2, "bag", "record", "--all", "--storage", storage, "--output", bag)
    ros.start("world", "", scenario=scenario)
    for name in ("robot_1", "robot_2"):
        ros.start("node", name, scenario=scenario)
    goals = ros.listen("/robot_2/goal_pose")
    ros.until(lambda: (recorder.log() + recorder.out.read_text()).count("/journal'") == 2)
    ros.more(goals, 250)
    recorder.send_signal(signal.SIGINT)
    assert ros.finish(recorder) == 0

    verified = json.loads(run(CORDON, "replay", bag, "--scenario", scenario, "--verify", "--json"))[
        "verified"
    ]
    print(verified)
    assert verified["goals"] > 200 and verified["inputs"] > 200 and verified["max_difference"] == 0
    final = json.loads(run(CORDON, "replay", bag, "--scenario", scenario, "--json"))["final"]
    assert final["robot_2"] == pytest.approx(optimum(list(INTRUDERS.values())[:2])[1], abs=1e-3)
