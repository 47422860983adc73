"""The operator's commands, on real nodes."""

import json
import math
import time

import pytest
from harness import CORDON, place, pose
from std_msgs.msg import UInt8MultiArray
from std_srvs.srv import SetBool
from teams import INTRUDERS, TARGET, optimum, settle, team

NAMES = list(INTRUDERS)
PLACES = list(INTRUDERS.values())


def start(ros, names=NAMES, **keys):
    """Gives the scenario, the nodes, and their goals."""
    scenario = ros.scenario(**team(3, **keys))
    ros.stream("/target/pose", pose(*TARGET))
    for name in names:
        ros.stream(f"/{name}/intruder/pose", pose(*INTRUDERS[name]))
    goals = [ros.listen(f"/{name}/goal_pose") for name in names]
    return scenario, [ros.start("node", name, scenario=scenario) for name in names], goals


def command(ros, *words, status=0):
    process = ros.run(*words)
    assert ros.finish(process) == status, process.log()
    return process.out.read_text() + (process.log() if status else "")


def states(ros, scenario):
    robots = json.loads(command(ros, "status", scenario, "--json"))["robots"]
    return [robot["state"] for robot in robots.values()]


def test_a_held_robot_stands_through_a_restart_while_the_rest_guard_on(ros):
    scenario, nodes, goals = start(ros)
    settle(ros, goals, optimum(PLACES))
    recorded = ros.listen("/operator/command", UInt8MultiArray)
    assert command(ros, "hold", scenario, "robot_1") == "robot_1: confirmed\n"
    settle(ros, goals, [optimum(PLACES)[0], *optimum(PLACES[1:], 3)], within=1e-4)

    nodes[0].kill()
    ros.idle(0.5)
    goals[0].clear()
    ros.start("node", "robot_1", scenario=scenario)
    ros.more(goals[0], 100)
    assert {place(goal) for goal in goals[0]} == {(9, 9)}
    assert states(ros, scenario) == ["held", "tracking", "tracking"]

    replayed = list(recorded)
    assert command(ros, "resume", scenario).count(": confirmed") == 3
    for message in [*replayed[-1:], UInt8MultiArray(data=b"C\x01junk")]:
        ros.stream("/operator/command", message)
    ros.until(lambda: "ignoring a command: it is damaged" in nodes[1].log())
    settle(ros, goals, optimum(PLACES))


def test_a_hold_outlasts_a_restart_with_no_teammate_to_tell_of_it(ros, tmp_path):
    scenario, (node,), (goals,) = start(ros, NAMES[:1])
    command(ros, "hold", scenario, "robot_1")
    (kept,) = (tmp_path / "ros").glob("cordon_hold_*")
    assert json.loads(kept.read_text()).keys() == {"count", "author"}
    for content in [kept.read_text(), "", '{"count":18446744073709551615,"author":1}']:
        node.kill()
        ros.finish(node)
        kept.write_text(content)
        ros.idle(0.5)
        node = ros.start("node", "robot_1", scenario=scenario)
        # Longer than it waits for its teammates.
        assert {place(goal) for goal in ros.more(goals, 200)[-50:]} == {(9, 9)}
        assert "was held when its last node ended" in node.log()
    command(ros, "resume", scenario, "robot_1")
    settle(ros, [goals], optimum(PLACES[:1], 3))
    assert not kept.exists()


def test_a_node_that_cannot_keep_a_hold_on_disk_obeys_and_says_so(ros, tmp_path):
    (tmp_path / "ros").touch()
    scenario, (node,), _ = start(ros, NAMES[:1])
    assert command(ros, "hold", scenario, "robot_1") == "robot_1: confirmed\n"
    assert "may move before it hears of the hold; set ROS_HOME" in node.log()


def test_new_settings_reach_a_robot_that_was_away_and_bad_ones_reach_nobody(ros):
    scenario, _, goals = start(ros, NAMES[:2])
    ros.more(goals[0], 5)
    said = command(ros, "set", scenario, "target_weight=0", "--timeout", 4, status=1)
    assert said.count(": confirmed") == 2 and "robot_3: NOT confirmed, as it is not heard" in said
    assert "cannot both be 0" in command(ros, "set", scenario, "intruder_weight=0", status=2)
    assert "`speed` cannot be set" in command(ros, "set", scenario, "speed=1", status=2)
    assert "no robot `robot_9`" in command(ros, "hold", scenario, "robot_9", status=2)

    ros.stream("/robot_3/intruder/pose", pose(*PLACES[2]))
    goals.append(ros.listen("/robot_3/goal_pose"))
    ros.start("node", "robot_3", scenario=scenario)
    settle(ros, goals, optimum(PLACES, target_weight=0))


def test_status_shows_missing_robots_and_other_scenarios_or_what_to_check(ros):
    scenario = ros.scenario(**team(3))
    assert "ROS_DOMAIN_ID" in command(ros, "status", scenario, "--timeout", 1, status=1)
    ros.start("node", "robot_1", scenario=scenario)
    ros.start("node", "robot_2", scenario=ros.scenario("other.yaml", **team(2)))
    watch = ros.run("status", scenario, "--watch")
    ros.until(
        lambda: all(text in watch.out.read_text() for text in ("incompatible", "first pose on /target/pose"))
    )
    lines = [line.split() for line in watch.out.read_text().splitlines()]
    assert ["robot_3", "missing", "-", "-", "-"] in lines


def test_a_node_starts_held_and_its_service_cannot_undo_the_operators_hold(ros):
    scenario = ros.scenario(**team(1))
    ros.stream("/target/pose", pose(*TARGET))
    ros.stream("/robot_1/intruder/pose", pose(*PLACES[0]))
    goals = ros.listen("/robot_1/goal_pose")
    ros.start("node", "robot_1", scenario=scenario, start_held="true")
    assert {place(goal) for goal in ros.more(goals, 50)} == {(9, 9)}
    assert ros.call("/robot_1/cordon/hold", SetBool, data=False).success
    settle(ros, [goals], optimum(PLACES[:1]))
    assert ros.call("/robot_1/cordon/hold", SetBool, data=True).message == "held"
    assert states(ros, scenario) == ["held"]
    command(ros, "hold", scenario)
    assert not ros.call("/robot_1/cordon/hold", SetBool, data=False).success


def test_a_minority_goes_on_after_retire_and_only_while_the_heartbeat_lasts(ros):
    keys = {"safety": {"separation": 0.5, "partition": "majority"}, "operator": {"timeout": 1}}
    scenario, _, goals = start(ros, NAMES[:1], **keys)
    ros.until(lambda: "no heartbeat" in ros.status("robot_1")["message"])
    heartbeat = ros.run("heartbeat", scenario)
    ros.until(lambda: "without a majority" in ros.status("robot_1")["message"])
    assert "robot_1 is not silent" in command(ros, "retire", scenario, "robot_1", status=1)
    command(ros, "retire", scenario, "robot_2", "robot_3")
    settle(ros, goals, optimum(PLACES[:1], 3))
    heartbeat.terminate()
    ros.until(lambda: "no heartbeat" in ros.status("robot_1")["message"])


@pytest.mark.long
@pytest.mark.parametrize("loss", [0, 20, 50])
def test_ten_robots_stop_together(bed, loss):
    names = [f"r{k}" for k in range(10)]
    away = {name: {"path": [[0, k, 0], [3000, k, 3000]]} for k, name in enumerate(names)}
    robots = [{"name": name, "start": away[name]["path"][0][1:], "intruder": away[name]} for name in names]
    scenario = bed.scenario(target=[0, 0], robots=robots, graph="mesh")
    laptop = bed.network.add("laptop")
    bed.watch(names)
    bed.spawn(*bed.network.hub.command(CORDON, "world", "--ros-args", "-p", f"scenario:={scenario}"))
    for name in names:
        bed.start_node(bed.network.add(name), name, scenario=scenario)
    bed.until(lambda: all(bed.statuses[name].get("message") == "tracking" for name in names))
    bed.network.impair(loss)

    def stopped(name):
        goals = bed.goals[name]
        return next(
            now for (now, a), (_, b) in zip(goals[::-1], goals[-2::-1], strict=False) if math.dist(a, b)
        )

    began = time.time()
    hold = bed.spawn(*laptop.command(CORDON, "hold", scenario, "--timeout", 30))
    bed.until(lambda: all("held by the operator" in bed.statuses[name]["message"] for name in names))
    bed.finish(hold)
    bed.idle(1)
    stops = sorted(stopped(name) - began for name in names)
    assert stops[-1] < time.time() - began - 0.5
    bed.figures["from the command's start to the first stop"] = f"{stops[0]:.2f} s"
    bed.figures["from the first stop to the last"] = f"{stops[-1] - stops[0]:.2f} s"
    bed.figures["confirmed"] = f"{hold.out.read_text().count(': confirmed')} of 10"
