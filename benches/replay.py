"""Shows that replay streams: its peak memory, and how its time grows when a bag is four times as long.

Prints rows of a Markdown table. Needs `rosbags`, and 1 GB of temporary disk. CORDON_BIN names the binary.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

CORDON = os.environ.get("CORDON_BIN", str(Path(__file__).resolve().parents[1] / "target/release/cordon"))
TYPES = get_typestore(Stores.ROS2_JAZZY)
POSE, IMAGE = "geometry_msgs/msg/PoseStamped", "sensor_msgs/msg/Image"
ROBOTS = [f"robot_{number}" for number in range(1, 6)]
POSE_RATE = 100
RUNS = 3

# A child's peak memory starts from its parent's, so a bare interpreter stands between this one and Cordon.
METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss * 1024)
sys.exit(status != 0)
"""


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


def measure(case: Case, seconds: int) -> tuple[int, float, float]:
    """The size of a bag this long, and the least time and most memory that its replay took."""
    with tempfile.TemporaryDirectory() as name:
        bag, scenario = Path(name, "bag"), Path(name, "scenario.yaml")
        record(bag, case, seconds)
        robots = [
            {"name": robot, "start": [index, 0], "intruder": {"topic": f"/{robot}/intruder/pose"}}
            for index, robot in enumerate(ROBOTS)
        ]
        team = {"version": 1, "rate": 20, "graph": "ring", "target": {"topic": "/target/pose"}}
        scenario.write_text(json.dumps({**team, "problem": {"kind": "surveillance"}, "robots": robots}))
        command = [sys.executable, "-ISc", METER, CORDON, "replay", bag, "--scenario", scenario, "--json"]
        costs = []
        for _ in range(RUNS):
            result, cost = subprocess.check_output(list(map(str, command)), text=True).strip().rsplit("\n", 1)
            if abs(json.loads(result)["steps"] - 20 * seconds) > 1:
                sys.exit(f"the replay of {case.name} did not cover the bag: {result}")
            costs.append([float(figure) for figure in cost.split()])
        size = sum(file.stat().st_size for file in bag.iterdir())
        return size, min(time for time, _ in costs), max(memory for _, memory in costs)


def main() -> None:
    for case in CASES:
        _, short_time, short_memory = measure(case, case.seconds // 4)
        size, time, memory = measure(case, case.seconds)
        what = f"replay of {size / 1e6:.0f} MB, {case.name}, against a quarter of it"
        print(f"| {what}: time | {time / short_time:.2f} times ({time:.2f} s) | about 4 times |")
        print(
            f"| {what}: memory | {memory / short_memory:.2f} times ({memory / 1e6:.0f} MB) | under 100 MB |"
        )


if __name__ == "__main__":
    main()
