"""A node's CPU, memory and delay beside the baselines', and its memory over ten minutes."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

import numpy as np
from baselines.vectorised import World, simulate
from common import Row, progress, team, with_defaults
from rig import Contender, Rig, running

RATE, SECONDS = 50, 4
# On a shared host, one round's CPU time is off by about a tenth.
CPU_ROUNDS, DELAY_ROUNDS = 12, 5
MEMORY_LIMIT = 35
SCENARIO = team(5, rate=RATE)

OURS = Contender("Cordon", "cordon")
BASELINES = [
    Contender("bare r2r, spinning", "bare", "spin"),
    Contender("bare r2r, sleeping", "bare", "sleep"),
    Contender("rclpy, default executor", "rclpy", "default"),
]
if find_spec("rclpy.experimental"):
    BASELINES.append(Contender("rclpy, events executor", "rclpy", "events"))


def turns(rounds: int) -> Iterator[Contender]:
    """Interleaved, so that a busy spell of the machine does not fall on one contender."""
    for number in range(1, rounds + 1):
        for contender in OURS, *BASELINES:
            progress(f"round {number} of {rounds}: {contender.name}")
            yield contender


def guarding(contender: Contender, folder: Path) -> AbstractContextManager[Rig]:
    scenario = with_defaults(SCENARIO) if contender.program == "cordon" else SCENARIO
    world = World(SCENARIO)
    return running(contender, scenario, lambda time: world.at(time).T.tolist(), folder)


def check_job(rig: Rig) -> None:
    """A team that does not follow the optimum has not earned its figure."""
    optimum = simulate(SCENARIO, 1000, still_at=rig.sent[-1])
    if not all(rig.goals):
        raise RuntimeError("the goals stopped")
    last = np.array([(goals[-1].x, goals[-1].y) for goals in rig.goals])
    if not (gap := np.linalg.norm(last - optimum, axis=1).max()) < 0.15:
        raise RuntimeError(f"a goal is {gap:.2f} m from the optimum")


def cost(folder: Path) -> Iterator[Row]:
    cpu, memory = defaultdict(list), defaultdict(list)
    for contender in turns(CPU_ROUNDS):
        with guarding(contender, folder) as rig:
            before = rig.cpu()
            rig.play(SECONDS)
            cpu[contender].append((rig.cpu() - before) / sum(map(len, rig.goals)) * 1e6)
            memory[contender].append(rig.memory())
            if contender.program != "bare":
                check_job(rig)
    for other in BASELINES:
        what, goal = f"CPU per tick: Cordon / {other.name}", 1.25 if other.program == "bare" else 0.2
        yield Row(what, mean(cpu[OURS]), mean(cpu[other]), "µs", at_most=goal)
    yield Row("Resident memory: Cordon / its limit", max(memory[OURS]), MEMORY_LIMIT, "MB", at_most=1)
    for other in BASELINES[::2]:
        yield Row(f"Resident memory: Cordon / {other.program}", max(memory[OURS]), max(memory[other]), "MB")


def delay(folder: Path) -> Iterator[Row]:
    # With these settings a goal is the newest intruder pose, and that pose's x is the time that it was sent.
    echo = {
        **SCENARIO,
        "problem": {**SCENARIO["problem"], "target_weight": 0, "centre_weight": 0},
        "algorithm": {**SCENARIO["algorithm"], "step": 1, "blend": 1},
        "constraints": [{"box": {"min": [-1e6, -1e6], "max": [1e6, 1e6]}}],
    }
    delays: dict[Contender, list[float]] = defaultdict(list)
    for contender in turns(DELAY_ROUNDS):
        with running(contender, echo, lambda time: [(time, 0.0)] * 5 + [(0.0, 1.0)], folder) as rig:
            rig.play(SECONDS)
            delays[contender] += pose_to_goal(rig)
    for label, percentile in ("median", 50), ("99th percentile", 99):
        figures = {
            contender: float(np.percentile(all, percentile)) * 1e3 for contender, all in delays.items()
        }
        for other in BASELINES:
            yield Row(f"Pose to goal, {label}: Cordon / {other.name}", figures[OURS], figures[other], "ms")


def pose_to_goal(rig: Rig) -> Iterator[float]:
    """For each pose and robot, the time until a goal arrived that was made from that pose or a newer one."""
    sent = np.array(rig.sent)
    for goals in rig.goals:
        arrived, echoed, _ = np.array([goal for goal in goals if goal.x > sent[0] - 1e-6]).reshape(-1, 3).T
        if not len(echoed) or np.abs(echoed[:, None] - sent).min(axis=1).max() > 1e-6:
            raise RuntimeError("the goals are not the poses that were sent")
        answered = sent[sent < echoed[-1] + 1e-6]
        yield from arrived[np.searchsorted(echoed, answered - 1e-6)] - answered


def soak(folder: Path) -> Iterator[Row]:
    with guarding(OURS, folder) as rig:
        memory = []
        for minute in range(1, 11):
            rig.play(60)
            memory.append(rig.memory())
            check_job(rig)
            progress(f"soak, minute {minute} of 10: {memory[-1]:.2f} MB")
    yield Row("Resident memory: after ten minutes / after one", memory[-1], memory[0], "MB", at_most=1.01)
    yield Row("Resident memory: most in ten minutes / its limit", max(memory), MEMORY_LIMIT, "MB", at_most=1)
