"""`cordon team`: the whole loop, as processes."""

import json
import math
import os
import re
import signal
from pathlib import Path

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Odometry
from teams import INTRUDERS, optimum, settle, team

NAMES, PLACES = list(INTRUDERS), list(INTRUDERS.values())


def start(ros, size, *arguments):
    """Starts a team. Returns the supervisor, and the process id of each part by name."""
    supervisor = ros.run("team", ros.scenario(**team(size)), *arguments)

    def parts():
        return {
            name: int(pid) for name, pid in re.findall(r"started (\S+) as process (\d+)", supervisor.log())
        }

    ros.until(lambda: len(parts()) == 1 + 2 * size)
    return supervisor, parts()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def test_the_bodies_reach_the_optimum_and_again_without_one_coordinator(ros):
    supervisor, parts = start(ros, 3, "--json")
    bodies = [ros.listen(f"/{name}/odom", Odometry) for name in NAMES]
    settle(ros, bodies, optimum(PLACES), within=0.1)

    os.kill(parts["/robot_3/cordon"], signal.SIGKILL)
    places = optimum(PLACES[:2], size=3)
    settle(ros, bodies[:2], places, within=0.1)
    settle(ros, [ros.listen(f"/{name}/goal_pose") for name in NAMES[:2]], places)

    supervisor.send_signal(signal.SIGINT)
    assert ros.finish(supervisor) == 0
    assert not any(map(is_running, parts.values()))
    result = json.loads(supervisor.out.read_text())
    robots = result["robots"]
    assert 0 < result["mean_distance"] < result["max_distance"]
    assert 0 < result["guarded_shares"]["robot_3.intruder"] < result["guarded_shares"]["robot_1.intruder"]
    assert 0 < result["min_body_gap"] < math.dist(*places) + 0.2
    assert [robots[name]["running"] for name in NAMES] == [True, True, False]
    for name, wanted in zip(NAMES[:2], places, strict=True):
        assert math.dist(robots[name]["goal"], wanted) < 1e-3
        assert robots[name]["distance"] < 1e-3


def test_it_ends_by_itself_and_says_how_it_went(ros):
    supervisor, parts = start(ros, 1, "--duration", 12)
    assert ros.finish(supervisor) == 0
    assert re.search(r"^robot_1 +[1-9]\d+ ", supervisor.out.read_text(), re.MULTILINE)
    assert not any(map(is_running, parts.values()))


def test_it_says_how_long_a_robot_held_and_why(ros):
    robots = [{"name": "a", "start": [2, 0], "intruder": {"at": [4, 0], "present": [0, 5]}}]
    supervisor = ros.run("team", ros.scenario(target=[0, 0], robots=robots), "--json")
    reports = ros.listen("/diagnostics", DiagnosticArray)
    ros.until(lambda: sum("is stale" in report.status[0].message for report in reports) >= 3)
    supervisor.send_signal(signal.SIGINT)
    assert ros.finish(supervisor) == 0
    result = json.loads(supervisor.out.read_text())
    assert result["holding_seconds"] == pytest.approx(sum(result["holding_reasons"].values()), abs=1e-5)
    assert any("is stale" in reason and seconds > 0 for reason, seconds in result["holding_reasons"].items())


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_it_leaves_no_process_behind(ros, stop):
    supervisor, parts = start(ros, 2)
    ros.more(ros.listen("/robot_1/goal_pose"), 1)
    supervisor.send_signal(stop)
    ros.until(lambda: not any(map(is_running, parts.values())))


def test_the_middlewares_log_stays_out_of_the_result(ros, monkeypatch, tmp_path):
    # Fast DDS complains of a missing profile on standard output.
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", str(tmp_path / "missing.xml"))
    supervisor, _ = start(ros, 1, "--duration", 1, "--json")
    assert ros.finish(supervisor) == 0
    assert list(json.loads(supervisor.out.read_text())["robots"]) == ["robot_1"]


def test_a_run_without_its_world_fails(ros):
    supervisor, parts = start(ros, 1)
    os.kill(parts["/world"], signal.SIGKILL)
    assert ros.finish(supervisor) == 1
    assert "error: /world has ended" in supervisor.log()
    assert not any(map(is_running, parts.values()))
