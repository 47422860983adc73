"""The simulator's speed against NumPy, and how its cost grows with the team."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from baselines.vectorised import simulate
from common import Row, cordon, progress, save, team, with_defaults

ROUNDS = 5


def speed(folder: Path) -> Iterator[Row]:
    # Long enough that loading ROS 2's libraries, which takes 35 ms, is a small part of Cordon's time.
    for graph, steps, goal in ("ring", 200_000, 1), ("complete", 10_000, None):
        progress(f"50 robots, {graph}")
        scenario = team(50, graph)
        path = save(scenario, folder / "team.yaml")
        ours, theirs = [], []
        for _ in range(ROUNDS):
            run = cordon("sim", path, "--no-regret", "--steps", steps)
            ours.append(run.cpu)
            start = time.thread_time()
            expected = simulate(scenario, steps)
            theirs.append(time.thread_time() - start)
            final = np.array([run.result["final"][robot["name"]][:2] for robot in scenario["robots"]])
            if not (gap := np.abs(final - expected).max()) < 1e-9:
                sys.exit(f"error: on the {graph} graph, the waypoints differ from NumPy's by {gap:.1e} m")
        what = f"CPU per step of 50 robots, {graph}: NumPy / Cordon"
        yield Row(what, min(theirs) / steps * 1e6, min(ours) / steps * 1e6, "µs", at_least=goal)


def scale(folder: Path) -> Iterator[Row]:
    progress("1,000 and 10,000 robots")
    paths = [save(with_defaults(team(count)), folder / f"{count}.yaml") for count in (10_000, 1_000)]
    rounds = [[cordon("sim", path, "--steps", 200) for path in paths] for _ in range(ROUNDS)]
    if any(run.result["mean_regret"] is None for runs in rounds for run in runs):
        sys.exit("error: the simulator left out the regret")
    large, small = (min(runs, key=lambda run: run.cpu) for runs in zip(*rounds, strict=True))
    yield Row("CPU for 200 steps: 10,000 / 1,000 robots", large.cpu, small.cpu, "s", at_most=15)
    yield Row("Peak memory: 10,000 / 1,000 robots", large.memory / 1e6, small.memory / 1e6, "MB", at_most=12)
