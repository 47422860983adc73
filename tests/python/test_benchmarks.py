"""The benchmarks' own arithmetic and baselines. Nothing here asserts a time."""

import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def common(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benches")
    import common

    monkeypatch.setattr(common, "CORDON", os.environ.get("CORDON_BIN", str(ROOT / "target/debug/cordon")))
    return common


@pytest.mark.parametrize("graph", ["ring", "complete"])
def test_numpy_and_the_simulator_run_the_same_iteration(common, tmp_path, graph):
    from baselines.vectorised import simulate

    scenario = common.team(50, graph)
    run = common.cordon("sim", common.save(scenario, tmp_path / "team.yaml"), "--no-regret", "--steps", 60)
    final = [run.result["final"][robot["name"]][:2] for robot in scenario["robots"]]
    assert np.abs(final - simulate(scenario, 60)).max() < 1e-9


def test_a_row_says_whether_its_goal_is_met(common):
    assert str(common.Row("x", 5, 4, "s", at_most=1.25)) == "| x | 5 / 4 s | 1.25 | at most 1.25 | met |"
    assert "missed" in str(common.Row("x", 5.01, 4, "s", at_most=1.25))
    assert "missed" in str(common.Row("x", 2.9, 1, "s", at_least=3))


def test_a_pose_waits_for_the_first_goal_made_from_it_or_a_newer_one():
    from nodes import pose_to_goal
    from rig import Goal

    # A goal from before the window, one for the first pose twice, and one that overtakes the second pose.
    goals = [Goal(1.1, 0.5, 0), Goal(1.5, 1, 0), Goal(1.9, 1, 0), Goal(3.25, 3, 0)]
    assert list(pose_to_goal(SimpleNamespace(sent=[1, 2, 3, 4], goals=[goals]))) == [0.5, 1.25, 0.25]
    with pytest.raises(RuntimeError, match="not the poses"):
        list(pose_to_goal(SimpleNamespace(sent=[1, 2], goals=[[Goal(2, 1.5, 0)]])))
