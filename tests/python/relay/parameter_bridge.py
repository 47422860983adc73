"""Stands in for ros_gz_bridge where that is not installed: reads the same file, and knows three types.

Usage: parameter_bridge.py TRANSPORT --ros-args -p config_file:=FILE
TRANSPORT is transport.cc, compiled.
"""

import json
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import rclpy
import yaml
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.signals import SignalHandlerOptions
from rosgraph_msgs.msg import Clock


def time_of(stamp):
    return Time(sec=int(stamp.get("sec", 0)), nanosec=stamp.get("nsec", 0))


def clock_of(message):
    return Clock(clock=time_of(message["sim"]))


def odometry_of(message):
    odometry = Odometry()
    labels = {entry["key"]: entry["value"][0] for entry in message["header"]["data"]}
    odometry.header.stamp = time_of(message["header"]["stamp"])
    odometry.header.frame_id = labels["frame_id"]
    odometry.child_frame_id = labels["child_frame_id"]
    # Protobuf leaves out whatever is zero.
    for part, axes in (("position", "xyz"), ("orientation", "xyzw")):
        for axis in axes:
            setattr(getattr(odometry.pose.pose, part), axis, float(message["pose"][part].get(axis, 0)))
    return odometry


def from_twist(twist):
    return {
        part: {axis: getattr(getattr(twist, part), axis) for axis in "xyz"} for part in ("linear", "angular")
    }


CONVERSIONS = {
    ("GZ_TO_ROS", "rosgraph_msgs/msg/Clock", "ignition.msgs.Clock"): (Clock, clock_of),
    ("GZ_TO_ROS", "nav_msgs/msg/Odometry", "ignition.msgs.Odometry"): (Odometry, odometry_of),
    ("ROS_TO_GZ", "geometry_msgs/msg/Twist", "ignition.msgs.Twist"): (Twist, from_twist),
}


def main():
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node = rclpy.create_node("ros_gz_bridge")
    entries = yaml.safe_load(Path(node.declare_parameter("config_file", "").value).read_text())

    def send(topic, convert, message):
        print(topic, json.dumps(convert(message)), file=gazebo.stdin, flush=True)

    command, to_ros = [sys.argv[1]], {}
    for entry in entries:
        ros_type, convert = CONVERSIONS[entry["direction"], entry["ros_type_name"], entry["gz_type_name"]]
        topic = entry["gz_topic_name"]
        if entry["direction"] == "GZ_TO_ROS":
            command += ["from", topic, entry["gz_type_name"]]
            to_ros[topic] = (node.create_publisher(ros_type, entry["ros_topic_name"], 10), convert)
        else:
            command += ["to", topic, entry["gz_type_name"]]
            node.create_subscription(ros_type, entry["ros_topic_name"], partial(send, topic, convert), 10)
    gazebo = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True
    )

    def listen():
        for line in gazebo.stdout:
            topic, text = line.split(" ", 1)
            publisher, convert = to_ros[topic]
            publisher.publish(convert(json.loads(text)))

    listener = threading.Thread(target=listen)
    listener.start()
    while not stop.is_set() and listener.is_alive():
        rclpy.spin_once(node, timeout_sec=0.1)
    # `ros2 launch` repeats the terminal's Ctrl-C, which would kill Python while it exits.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gazebo.terminate()
    gazebo.wait()
    listener.join()
    return 0 if stop.is_set() else 1


if __name__ == "__main__":
    sys.exit(main())
