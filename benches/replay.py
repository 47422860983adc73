"""Shows that replay streams: its peak memory, and how its time grows when a bag is four times as long.

Needs 1 GB of temporary disk.
"""

import math
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from common import Row, cordon, progress, save
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

TYPES = get_typestore(Stores.ROS2_JAZZY)
POSE, IMAGE = "geometry_msgs/msg/PoseStamped", "sensor_msgs/msg/Image"
ROBOTS = [f"robot_{number}" for number in range(1, 6)]
POSE_RATE = 100
RUNS = 3


@dataclass
class Case:
    name: str
    storage: StoragePlugin
    compression: CompressionMode = CompressionMode.NONE
    seconds: int = 120
    images: bool = True


CASES = [
    Case("images in MCAP", StoragePlugin.MCAP),
    Case("images in MCAP with zstd chunks", StoragePlugin.MCAP, CompressionMode.STORAGE),
    Case("images in SQLite", StoragePlugin.SQLITE3),
    Case("an hour of poses in MCAP", StoragePlugin.MCAP, seconds=3600, images=False),
]


def serialize(kind: str, **fields: Any) -> bytes:
    stamp = TYPES.types["builtin_interfaces/msg/Time"](0, 0)
    header = TYPES.types["std_msgs/msg/Header"](stamp, "map")
    return bytes(TYPES.serialize_cdr(TYPES.types[kind](header=header, **fields), kind))


def pose(angle: float) -> bytes:
    point = TYPES.types["geometry_msgs/msg/Point"](5 * math.cos(angle), 5 * math.sin(angle), 0.0)
    turn = TYPES.types["geometry_msgs/msg/Quaternion"](0.0, 0.0, 0.0, 1.0)
    return serialize(POSE, pose=TYPES.types["geometry_msgs/msg/Pose"](point, turn))


def record(path: Path, case: Case, seconds: int) -> None:
    """Six points that circle, at 100 Hz, and a VGA camera full of noise, at 10 Hz."""
    circle = [pose(math.tau * step / 6000) for step in range(6000)]
    noise = np.random.default_rng(0)
    writer = Writer(path, version=9, storage_plugin=case.storage)
    writer.set_compression(case.compression, CompressionFormat.ZSTD)
    with writer:
        topics = ["/target/pose", *(f"/{robot}/intruder/pose" for robot in ROBOTS)]
        points = [writer.add_connection(topic, POSE, typestore=TYPES) for topic in topics]
        camera = writer.add_connection("/camera/image_raw", IMAGE, typestore=TYPES)
        for step in range(seconds * POSE_RATE):
            time = 1_700_000_000 * 10**9 + step * 10**9 // POSE_RATE
            for index, point in enumerate(points):
                writer.write(point, time, circle[(step + 1000 * index) % len(circle)])
            if case.images and step % 10 == 0:
                data = noise.integers(256, size=640 * 480 * 3, dtype=np.uint8)
                shape = {"height": 480, "width": 640, "encoding": "rgb8", "is_bigendian": 0, "step": 1920}
                writer.write(camera, time, serialize(IMAGE, data=data, **shape))


def measure(case: Case, seconds: int, folder: Path) -> tuple[float, float]:
    """The least CPU time and the most memory that the replay of a bag this long took."""
    with tempfile.TemporaryDirectory(dir=folder) as name:
        bag, scenario = Path(name, "bag"), Path(name, "scenario.yaml")
        record(bag, case, seconds)
        robots = [
            {"name": robot, "start": [index, 0], "intruder": {"topic": f"/{robot}/intruder/pose"}}
            for index, robot in enumerate(ROBOTS)
        ]
        team = {"version": 1, "rate": 20, "graph": "ring", "target": {"topic": "/target/pose"}}
        save({**team, "problem": {"kind": "surveillance"}, "robots": robots}, scenario)
        runs = [cordon("replay", bag, "--scenario", scenario) for _ in range(RUNS)]
        if any(abs(run.result["steps"] - 20 * seconds) > 1 for run in runs):
            sys.exit(f"error: the replay of {case.name} did not cover the bag: {runs[0].result}")
        return min(run.cpu for run in runs), max(run.memory for run in runs)


def streaming(folder: Path) -> Iterator[Row]:
    times, memories = [], []
    for case in CASES:
        progress(f"replay of {case.name}")
        quarter, _ = measure(case, case.seconds // 4, folder)
        time, memory = measure(case, case.seconds, folder)
        times.append((time, quarter))
        memories.append(memory / 1e6)
    time, quarter = max(times, key=lambda pair: pair[0] / pair[1])
    yield Row("Replay: CPU / that of a quarter, worst bag", time, quarter, "s", at_most=5)
    yield Row("Replay: peak memory / its limit, worst bag", max(memories), 100, "MB", at_most=1)
