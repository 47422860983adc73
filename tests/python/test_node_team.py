"""Teams of real nodes that lose members and get them back."""

import signal

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from harness import BEST_EFFORT, RELIABLE, pose, seconds
from std_msgs.msg import UInt8MultiArray
from teams import INTRUDERS, TARGET, optimum, settle, team
from visualization_msgs.msg import MarkerArray

NAMES, PLACES = list(INTRUDERS), list(INTRUDERS.values())


def surround(ros, size):
    """Plays the target and the intruders. Returns the intruders' streams and the robots' goals."""
    ros.stream("/target/pose", pose(*TARGET))
    intruders = [ros.stream(f"/{name}/intruder/pose", pose(*INTRUDERS[name])) for name in NAMES[:size]]
    return intruders, [ros.listen(f"/{name}/goal_pose") for name in NAMES[:size]]


def test_the_team_heals_after_a_kill_and_a_restart(ros):
    scenario = ros.scenario(**team(3, algorithm={}))
    nodes = [ros.start("node", name, scenario=scenario) for name in NAMES]
    _, goals = surround(ros, 3)
    settle(ros, goals, optimum(PLACES))
    ros.until(lambda: ros.status("robot_1").get("live neighbours") == "robot_2, robot_3")

    nodes[2].kill()
    settle(ros, goals[:2], optimum(PLACES[:2], size=3))
    ros.until(lambda: ros.status("robot_1").get("silent neighbours") == "robot_3")
    assert ros.status("robot_1")["level"] == DiagnosticStatus.WARN

    ros.start("node", "robot_3", scenario=scenario)
    settle(ros, goals, optimum(PLACES))

    nodes[0].kill()
    ros.start("node", "robot_1", scenario=scenario)
    ros.finish(nodes[0])
    ros.idle(1)
    settle(ros, goals, optimum(PLACES))


def test_a_robot_works_alone_until_a_latecomer_joins(ros):
    scenario = ros.scenario(**team(2))
    _, goals = surround(ros, 2)
    ros.start("node", "robot_2", scenario=scenario)
    settle(ros, goals[1:], optimum(PLACES[1:2], size=2))
    ros.start("node", "robot_1", scenario=scenario)
    settle(ros, goals, optimum(PLACES[:2]))


def test_a_holding_robot_serves_its_neighbours(ros):
    scenario = ros.scenario(**team(2))
    intruders, goals = surround(ros, 2)
    for name in NAMES[:2]:
        ros.start("node", name, scenario=scenario)
    settle(ros, goals, optimum(PLACES[:2]))
    intruders[1].message = None
    ros.until(lambda: "/robot_2/intruder/pose" in ros.status("robot_2")["message"])

    # Recorders ask for reliability and nodes do not. Both must be served.
    for qos in (RELIABLE, BEST_EFFORT):
        ros.more(ros.listen("/robot_2/tracker", UInt8MultiArray, qos), 40)
    ros.until(lambda: ros.status("robot_1").get("live neighbours") == "robot_2")
    settle(ros, goals, optimum(PLACES[:2]), within=1e-4)


def test_a_thawed_node_does_not_make_up_its_ticks(ros):
    _, (goals,) = surround(ros, 1)
    node = ros.start("node", "robot_1", scenario=ros.scenario(**team(1, rate=20)))
    ros.more(goals, 5)
    node.send_signal(signal.SIGSTOP)
    ros.idle(2)
    node.send_signal(signal.SIGCONT)
    stamps = [seconds(goal) for goal in ros.more(goals, 20)]
    # A late tick may crowd the next, but no three fit into one period.
    assert all(later - earlier > 0.04 for earlier, later in zip(stamps, stamps[2:], strict=False))


def test_junk_from_a_neighbour_is_counted_and_changes_nothing(ros):
    _, goals = surround(ros, 2)
    ros.stream("/robot_2/tracker", UInt8MultiArray(data=b"not a tracker message"))
    ros.start("node", "robot_1", scenario=ros.scenario(**team(2)))
    ros.until(lambda: int(ros.status("robot_1").get("messages dropped", 0)) > 10)
    settle(ros, goals[:1], optimum(PLACES[:1], size=2))
    assert "robot_2" in ros.status("robot_1")["message"]


def test_a_neighbour_with_another_scenario_is_not_believed(ros):
    _, goals = surround(ros, 2)
    ros.start("node", "robot_1", scenario=ros.scenario(**team(2)))
    ros.start("node", "robot_2", scenario=ros.scenario("other.yaml", **team(3)))
    ros.until(lambda: "dropping messages from robot_2" in ros.status("robot_1")["message"])
    settle(ros, goals[:1], optimum(PLACES[:1], size=2))


@pytest.mark.parametrize("kind", ["gradient_tracking", "quantized_tracking"])
def test_rounds_in_step_wait_for_a_missing_robot_by_name_and_resume(ros, kind):
    scenario = ros.scenario(**team(3, algorithm={"kind": kind, "lookahead": False}))
    intruders, goals = surround(ros, 3)
    nodes = [ros.start("node", name, scenario=scenario) for name in NAMES]
    settle(ros, goals, optimum(PLACES), within=1e-3)

    nodes[2].kill()
    ros.until(lambda: "holding: waiting for robot_3" in ros.status("robot_1")["message"])
    intruders[0].message = pose(6, 2)
    ros.start("node", "robot_3", scenario=scenario)
    settle(ros, goals, optimum([(6, 2), *PLACES[1:]]), within=1e-3)


@pytest.mark.parametrize(
    ("kind", "within"), [("unbalanced_consensus", 1e-3), ("pseudoconvex_consensus", 0.2)]
)
def test_a_team_agrees_on_one_point(ros, kind, within):
    scenario = ros.scenario(**team(3, algorithm={"kind": kind}))
    _, goals = surround(ros, 3)
    for name in NAMES:
        ros.start("node", name, scenario=scenario)
    # With one x for all, the optimum's condition is the mean of the robots' own.
    settle(ros, goals, [np.mean(optimum(PLACES), axis=0)] * 3, within=within)


def test_a_line_mends_across_a_missing_robot_and_the_markers_show_it(ros):
    scenario = ros.scenario(**team(3, graph={"shape": "line", "mend": True}))
    _, goals = surround(ros, 3)
    for name in NAMES[::2]:
        ros.start("node", name, scenario=scenario)
    settle(ros, goals[::2], optimum(PLACES[::2], size=3))
    arrays = ros.listen("/markers", MarkerArray)
    ros.until(lambda: any("robot_1/mended" in namespaces(array) for array in arrays[-5:]))


def test_markers_show_the_team(ros):
    constraints = [
        {"box": {"min": [0, 0], "max": [20, 20]}},
        {"ball": {"centre": [10, 10], "radius": 9}},
        {"half_space": {"point": [0, 1], "normal": [0, 1]}},
        {"keep_out": {"centre": [3, 15], "radius": 1}},
    ]
    scenario = ros.scenario(**team(2, constraints=constraints, safety={"separation": 0.5}))
    surround(ros, 2)
    for name in NAMES[:2]:
        ros.start("node", name, scenario=scenario)
    arrays = ros.listen("/markers", MarkerArray)

    layers = (
        "robot waypoint name intruder pairing target centre links constraints keep_out separation".split()
    )
    shown = ros.until(
        lambda: next(
            (array for array in arrays[-5:] if {f"robot_1/{layer}" for layer in layers} <= namespaces(array)),
            None,
        )
    )
    target = next(marker for marker in shown.markers if marker.ns == "robot_1/target")
    assert (target.pose.position.x, target.pose.position.y) == TARGET
    assert len({(marker.ns, marker.id) for marker in shown.markers}) == len(shown.markers)
    for marker in shown.markers:
        assert marker.header.frame_id == "map"
        assert marker.scale.x > 0 and marker.color.a > 0 and marker.pose.orientation.w == 1
        assert marker.lifetime.sec > 0, "a dead robot's markers have to fade"


def namespaces(array):
    return {marker.ns for marker in array.markers}
