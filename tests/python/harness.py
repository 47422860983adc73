"""An rclpy node that stands in for the rest of the robot, and the `cordon` processes that it talks to."""

import json
import math
import os
import subprocess
import time
from pathlib import Path

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped, PoseStamped, TransformStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from tf2_msgs.msg import TFMessage

ROOT = Path(__file__).resolve().parents[2]
CORDON = os.environ.get("CORDON_BIN", str(ROOT / "target/debug/cordon"))

# Long enough for slow discovery on a busy machine. Only a failing test waits this long.
TIMEOUT = 90

RELIABLE = QoSProfile(depth=100)
BEST_EFFORT = QoSProfile(depth=5, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def pose(x, y, z=0, *, kind=PoseStamped, frame="map", orientation=(0, 0, 0, 1)):
    """A message of any of the four pose types, with a stamp of zero."""
    message = kind()
    message.header.frame_id = frame
    if kind is PointStamped:
        point = message.point
    else:
        inner = message.pose if kind is PoseStamped else message.pose.pose
        point, turn = inner.position, inner.orientation
        turn.x, turn.y, turn.z, turn.w = map(float, orientation)
    point.x, point.y, point.z = float(x), float(y), float(z)
    return message


def transforms(*links):
    """A TFMessage with a stamp of zero. Each link is a parent, a child, x, y and perhaps a yaw."""

    def link(parent, child, x, y, yaw=0):
        message = TransformStamped(child_frame_id=child)
        message.header.frame_id = parent
        shift, turn = message.transform.translation, message.transform.rotation
        shift.x, shift.y, turn.z, turn.w = float(x), float(y), math.sin(yaw / 2), math.cos(yaw / 2)
        return message

    return TFMessage(transforms=[link(*fields) for fields in links])


def place(message):
    """The x and y of a PoseStamped or an Odometry."""
    position = getattr(message.pose, "pose", message.pose).position
    return position.x, position.y


def seconds(message):
    return message.header.stamp.sec + message.header.stamp.nanosec / 1e9


class Process(subprocess.Popen):
    """A process whose output goes to files."""

    def __init__(self, command, stem, **options):
        self.out, self.err = stem.with_suffix(".out"), stem.with_suffix(".err")
        with self.out.open("w") as out, self.err.open("w") as err:
            super().__init__(
                [*map(str, command)], stdin=subprocess.DEVNULL, stdout=out, stderr=err, **options
            )

    def log(self):
        return self.err.read_text()


class Stream:
    """Publishes `message` over and over, and nothing while that is None."""

    def __init__(self, node, topic, message, qos, rate):
        self.message = message
        self.publisher = node.create_publisher(type(message), topic, qos)
        self.timer = node.create_timer(1 / rate, self.publish)

    def publish(self):
        if self.message is not None:
            self.publisher.publish(self.message)


class Launcher:
    """Starts processes, waits for conditions, and ends the processes when it is closed."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []

    def close(self):
        for process in self.processes:
            process.terminate()
        for process in self.processes:
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
            print(f"--- {' '.join(process.args[1:])}\n{process.log()}")

    def scenario(self, name="scenario.yaml", **keys):
        """Writes a scenario file and returns its path."""
        path = self.folder / name
        path.write_text(json.dumps({"version": 1, **keys}))
        return path

    def run(self, *arguments):
        return self.spawn(CORDON, *arguments)

    def spawn(self, *command, **options):
        """Starts any program. `options` are Popen's."""
        process = Process(command, self.folder / str(len(self.processes)), **options)
        self.processes.append(process)
        return process

    def start(self, command, namespace, *ros_args, **parameters):
        """Starts `cordon node`, `world` or `drive`."""
        settings = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        return self.run(command, "--ros-args", "-r", f"__ns:=/{namespace}", *ros_args, *settings)

    def finish(self, process):
        """Waits for a process to end, and returns its exit status."""
        self.until(lambda: process.poll() is not None)
        return process.returncode

    def pause(self):
        time.sleep(0.02)

    def until(self, condition, timeout=TIMEOUT):
        """Waits until `condition()` is true, and returns its value."""
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, "the condition never held"
            self.pause()
        return value

    def idle(self, duration):
        """Lets time pass, for a test that something does not happen."""
        end = time.monotonic() + duration
        self.until(lambda: time.monotonic() > end)

    def more(self, heard, count):
        """Waits for `count` further messages in a list from `listen`, and returns them."""
        start = len(heard)
        self.until(lambda: len(heard) >= start + count)
        return heard[start:]


class Probe(Launcher):
    """Its publishers and subscribers work only inside `until` and `idle`, so tests need no threads."""

    def __init__(self, folder):
        super().__init__(folder)
        self.context = rclpy.Context()
        self.context.init(args=[], initialize_logging=False)
        self.node = rclpy.create_node("probe", context=self.context, enable_rosout=False)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.statuses = {}
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._note_statuses, RELIABLE)

    def close(self):
        super().close()
        print(f"--- diagnostics\n{self.statuses}")
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.shutdown()

    def pause(self):
        self.executor.spin_once(timeout_sec=0.02)

    def stream(self, topic, message, qos=RELIABLE, rate=20):
        return Stream(self.node, topic, message, qos, rate)

    def listen(self, topic, kind=PoseStamped, qos=RELIABLE):
        """A list that gathers a topic's messages."""
        heard = []
        self.node.create_subscription(kind, topic, heard.append, qos)
        return heard

    def status(self, robot):
        """A robot's last diagnostics as a dict, with `level` and `message` among the values."""
        return self.statuses.get(robot, {"level": None, "message": ""})

    def call(self, service, kind, **fields):
        """Calls a service. A reply can be lost while discovery is under way, so it asks again."""
        client = self.node.create_client(kind, service)
        self.until(client.service_is_ready)
        replies = []

        def answered():
            replies.append(client.call_async(kind.Request(**fields)))
            self.executor.spin_until_future_complete(replies[-1], timeout_sec=3)
            return replies[-1].result()

        return self.until(answered)

    def _note_statuses(self, array):
        for status in array.status:
            values = {pair.key: pair.value for pair in status.values}
            self.statuses[status.hardware_id] = {**values, "level": status.level, "message": status.message}
