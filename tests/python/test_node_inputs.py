"""One real node, and what real systems send it."""

import math

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PointStamped, Pose, PoseArray, PoseStamped, PoseWithCovarianceStamped
from harness import BEST_EFFORT, LATCHED, RELIABLE, place, pose
from nav_msgs.msg import Odometry
from std_msgs.msg import String
from teams import TARGET, alone, settle, team

INTRUDER = "/robot_1/intruder/pose"


def start(ros, *ros_args, robot=None, parameters=None, **keys):
    """Starts a team of one with a steady target, and returns its goals."""
    scenario = team(1, **keys)
    scenario["robots"][0].update(robot or {})
    ros.stream("/target/pose", pose(*TARGET))
    ros.start("node", "robot_1", *ros_args, scenario=ros.scenario(**scenario), **(parameters or {}))
    return ros.listen("/robot_1/goal_pose")


def says(ros, *words):
    ros.until(lambda: all(word in ros.status("robot_1")["message"] for word in words))


def holds(ros, goals):
    return len({place(goal) for goal in ros.more(goals, 10)}) == 1


@pytest.mark.parametrize("qos", [RELIABLE, BEST_EFFORT], ids=["reliable", "best_effort"])
@pytest.mark.parametrize("kind", [PoseStamped, PoseWithCovarianceStamped, Odometry, PointStamped])
def test_it_follows_a_pose_of_any_type_and_qos(ros, kind, qos):
    ros.stream(INTRUDER, pose(2, 3, kind=kind), qos)
    settle(ros, [start(ros)], [alone((2, 3))])


def test_it_never_waits_for_a_lost_pose_to_be_sent_again(ros):
    ros.stream(INTRUDER, pose(2, 3), RELIABLE)
    start(ros)
    (subscription,) = ros.until(lambda: ros.node.get_subscriptions_info_by_topic(INTRUDER))
    assert subscription.qos_profile.reliability == BEST_EFFORT.reliability


def test_a_latched_pose_is_fresh_until_its_publisher_leaves(ros):
    amcl = ros.node.create_publisher(PoseWithCovarianceStamped, INTRUDER, LATCHED)
    amcl.publish(pose(2, 3, kind=PoseWithCovarianceStamped))
    goals = start(ros)
    settle(ros, [goals], [alone((2, 3))])
    ros.idle(3)
    ros.until(lambda: ros.status("robot_1")["level"] == DiagnosticStatus.OK)

    ros.node.destroy_publisher(amcl)
    says(ros, INTRUDER)


def test_a_publisher_may_come_back_with_another_qos(ros):
    first = ros.stream(INTRUDER, pose(2, 3), RELIABLE)
    goals = start(ros)
    settle(ros, [goals], [alone((2, 3))])
    first.message = None
    ros.node.destroy_publisher(first.publisher)
    ros.stream(INTRUDER, pose(15, 4), BEST_EFFORT)
    settle(ros, [goals], [alone((15, 4))])


def test_the_last_pose_of_a_burst_is_the_one_that_counts(ros):
    publisher = ros.node.create_publisher(PoseStamped, INTRUDER, LATCHED)
    publisher.publish(pose(2, 3))
    goals = start(ros)
    settle(ros, [goals], [alone((2, 3))])
    for step in range(501):
        publisher.publish(pose(2 + step / 100, 3))
    settle(ros, [goals], [alone((7, 3))])


def test_with_a_silent_input_it_holds_names_the_topic_and_resumes(ros):
    intruder = ros.stream(INTRUDER, pose(2, 3))
    target = ros.node.create_publisher(PoseStamped, "/target/pose", LATCHED)
    target.publish(pose(*TARGET))
    ros.start("node", "robot_1", scenario=ros.scenario(**team(1)))
    goals = ros.listen("/robot_1/goal_pose")
    settle(ros, [goals], [alone((2, 3))])

    intruder.message = None
    says(ros, INTRUDER)
    assert ros.status("robot_1")["level"] != DiagnosticStatus.OK
    target.publish(pose(0, 0))
    assert holds(ros, goals)

    intruder.message = pose(2, 3)
    settle(ros, [goals], [alone((2, 3), target=(0, 0))])


def test_an_occluded_body_is_not_at_the_origin(ros):
    mocap = ros.stream(INTRUDER, pose(2, 3), BEST_EFFORT, rate=120)
    goals = start(ros)
    settle(ros, [goals], [alone((2, 3))])
    mocap.message = pose(0, 0, orientation=(0, 0, 0, 0))
    says(ros, INTRUDER)
    settle(ros, [goals], [alone((2, 3))], within=1e-5)

    mocap.message = pose(5, 1, orientation=[math.nan] * 4)
    settle(ros, [goals], [alone((5, 1))])


def test_a_wrong_frame_is_refused_by_name_and_an_empty_one_is_taken(ros):
    intruder = ros.stream(INTRUDER, pose(2, 3, frame="camera"))
    goals = start(ros)
    says(ros, INTRUDER, "camera")
    assert holds(ros, goals)
    intruder.message = pose(2, 3, frame="")
    settle(ros, [goals], [alone((2, 3))])


def test_a_fixed_transform_brings_a_source_into_the_teams_frame(ros):
    ros.stream("/camera/thief", pose(2, 3, frame="camera"))
    source = {"topic": "/camera/thief", "transform": {"translation": [10, 1], "yaw": math.pi / 2}}
    settle(ros, [start(ros, robot={"intruder": source})], [alone((7, 3))])


def test_a_robot_begins_where_its_odometry_says(ros):
    ros.stream("/robot_1/odom", pose(1, 2, kind=Odometry))
    goals = start(ros, robot={"start": None})
    assert place(ros.until(lambda: goals)[0]) == (1, 2)


def test_a_wrong_type_is_named(ros):
    ros.stream(INTRUDER, String())
    start(ros)
    says(ros, INTRUDER, "std_msgs/msg/String")


def test_remapped_topics_are_found(ros):
    ros.stream("/mocap/thief", pose(2, 3, kind=Odometry), BEST_EFFORT)
    start(ros, "-r", "intruder/pose:=/mocap/thief", "-r", "goal_pose:=~/goal", "-r", "__node:=guard")
    settle(ros, [ros.listen("/robot_1/guard/goal")], [alone((2, 3))])


def test_a_constraint_follows_a_topic(ros):
    ros.stream(INTRUDER, pose(2, 10))
    wall = ros.stream("/wall", pose(9, 0, kind=PointStamped))
    goals = start(ros, constraints=[{"half_space": {"point": {"topic": "/wall"}, "normal": [1, 0]}}])
    settle(ros, [goals], [(9, 10)])
    wall.message = pose(11, 0, kind=PointStamped)
    settle(ros, [goals], [(11, 10)])


def test_it_chooses_among_detections(ros):
    def detections(*places):
        message = PoseArray(poses=[Pose(position=pose(*at).pose.position) for at in places])
        message.header.frame_id = "map"
        return message

    radar = ros.stream("/radar", detections((30, 30), (7, 8)))
    goals = start(ros, robot={"intruder": None}, detections={"topic": "/radar"})
    settle(ros, [goals], [alone((7, 8))])
    radar.message = detections((30, 30))
    settle(ros, [goals], [alone((30, 30))])
