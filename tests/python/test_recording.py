"""What `cordon sim --record` writes, as the `rosbags` and `mcap` packages read it."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.rosbag1 import Writer
from rosbags.rosbag2 import Reader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

CORDON = os.environ.get("CORDON_BIN", str(Path(__file__).resolve().parents[2] / "target/debug/cordon"))
JAZZY = get_typestore(Stores.ROS2_JAZZY)
STEPS = 40

# Between them, these use every type that a recording can hold.
TEAM = {
    "target": {"path": [[0, 0, 0], [2, 4, 2]], "tf_frame": "vip"},
    "robots": [{"name": "a", "start": [1, 0]}, {"name": "b", "start": [0, 1]}],
    "intruders": [{"at": [6, 1]}, {"at": [-4, 2]}],
    "detections": {"topic": "/radar"},
    "bodies": {},
}


def simulate(folder, steps, *arguments):
    (folder / "team.yaml").write_text(json.dumps(TEAM))
    command = [CORDON, "sim", folder / "team.yaml", "--steps", str(steps), "--record", folder / "run"]
    return subprocess.Popen([*command, *arguments])


def with_rosbags(bag):
    """Decodes with Jazzy's own definitions."""
    with Reader(bag) as reader:
        for connection, received, data in reader.messages():
            yield connection.topic, received, JAZZY.deserialize_cdr(data, connection.msgtype)


def with_mcap(bag):
    """Decodes with the definitions in the file."""
    with (bag / "run_0.mcap").open("rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for _, channel, message, decoded in reader.iter_decoded_messages():
            yield channel.topic, message.log_time, decoded


@pytest.mark.parametrize("read", [with_rosbags, with_mcap])
def test_a_recording_holds_the_world_and_the_trace(tmp_path, read):
    assert simulate(tmp_path, STEPS, "--trace", tmp_path / "trace.csv").wait() == 0
    topics = {}
    for topic, received, message in read(tmp_path / "run"):
        topics.setdefault(topic, []).append((received, message))

    own = ["goal_pose", "journal", "odom", "tracker"]
    assert sorted(topics) == [f"/{robot}/{name}" for robot in "ab" for name in own] + ["/radar", "/tf"]
    with (tmp_path / "trace.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["robot"] == "b" and row["step"] != "0"]
    assert len(rows) == len(topics["/b/tracker"]) == STEPS
    for row, (received, goal) in zip(rows, topics["/b/goal_pose"], strict=True):
        assert (goal.pose.position.x, goal.pose.position.y) == (float(row["x"]), float(row["y"]))
        stamp = goal.header.stamp.sec * 10**9 + goal.header.stamp.nanosec
        assert stamp == received == int(row["step"]) * 50_000_000
        assert (goal.header.frame_id, goal.pose.orientation.w) == ("map", 1)

    (link,) = topics["/tf"][20][1].transforms
    assert (link.child_frame_id, link.transform.translation.x, link.transform.translation.y) == ("vip", 2, 1)
    assert [pose.position.x for pose in topics["/radar"][0][1].poses] == [6, -4]
    assert topics["/b/odom"][0][1].pose.pose.position.y == 1


def test_the_definitions_in_a_recording_are_those_of_ros(tmp_path):
    assert simulate(tmp_path, 1).wait() == 0
    ours = get_typestore(Stores.EMPTY)
    with Reader(tmp_path / "run") as reader:
        definitions = {connection.msgtype: connection.msgdef.data for connection in reader.connections}
    assert len(definitions) == 5
    for name, text in definitions.items():
        ours.register(get_types_from_msg(text, name))
        assert ours.hash_rihs01(name) == JAZZY.hash_rihs01(name)


def test_an_interrupted_recording_is_a_whole_bag(tmp_path):
    process = simulate(tmp_path, 10**10)
    try:
        file, deadline = tmp_path / "run/run_0.mcap", time.monotonic() + 90
        while not file.exists() or file.stat().st_size < 50_000:
            assert time.monotonic() < deadline
            time.sleep(0.005)
        process.send_signal(signal.SIGINT)
        assert process.wait(90) == 1
    finally:
        process.kill()
    with Reader(tmp_path / "run") as reader:
        assert reader.message_count == sum(1 for _ in reader.messages()) > 100


@pytest.mark.parametrize("compression", ["none", "bz2", "lz4"])
def test_a_recording_converted_to_ros_1_replays_alike(tmp_path, compression):
    assert simulate(tmp_path, STEPS).wait() == 0
    convert = ["--src", tmp_path / "run", "--dst", tmp_path / "run.bag", "--compress", compression]
    subprocess.run([sys.executable, "-m", "rosbags.convert", *convert], check=True)
    replay = [CORDON, "replay", "--json", "--verify", "--scenario", tmp_path / "team.yaml"]
    ros2, ros1 = (
        json.loads(subprocess.check_output([*replay, tmp_path / bag])) for bag in ["run", "run.bag"]
    )
    assert ros1 == ros2
    assert ros1["verified"]["goals"] > 0


def test_gps_fixes_in_a_ros_1_bag_are_replayed(tmp_path):
    noetic, name = get_typestore(Stores.ROS1_NOETIC), "sensor_msgs/msg/NavSatFix"
    header = noetic.types["std_msgs/msg/Header"](0, noetic.types["builtin_interfaces/msg/Time"](0, 0), "gps")
    status = noetic.types["sensor_msgs/msg/NavSatStatus"](0, 1)
    # At 45 degrees, a degree is 111,131.8 m north and 78,846.8 m east.
    fix = noetic.types[name](header, status, 45 + 6 / 111131.8, 11 + 8 / 78846.8, 0, np.zeros(9), 0)
    with Writer(tmp_path / "run.bag") as writer:
        connection = writer.add_connection("/fix", name, typestore=noetic)
        for tenth in range(100):
            writer.write(connection, tenth * 10**8, noetic.serialize_ros1(fix, name))
    team = {
        "origin": {"latitude": 45, "longitude": 11},
        "problem": {"centre_weight": 0},
        "target": [0, 0],
        "robots": [{"name": "a", "start": [0, 0], "intruder": {"topic": "/fix"}}],
    }
    (tmp_path / "team.yaml").write_text(json.dumps(team))
    replay = [CORDON, "replay", tmp_path / "run.bag", "--json", "--scenario", tmp_path / "team.yaml"]
    assert json.loads(subprocess.check_output(replay))["final"]["a"] == pytest.approx([4, 3], abs=1e-3)
