"""A node's CPU, memory and delay beside the bare r2r node's, and its memory over ten minutes."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from statistics import mean

import numpy as np
from baselines.vectorised import World, simulate
from common import Row, progress, team, with_defaults
from rig import BARE, OURS, Rig, running

RATE, SECONDS = 50, 4
# On a shared host, one round's CPU time is off by about a tenth.
CPU_ROUNDS, DELAY_ROUNDS = 12, 5
SCENARIO = team(5, rate=RATE)


def interleaved(rounds: int) -> Iterator[str]:
    """Alternates the two programs, so that load on the machine affects both alike."""
    for number in range(1, rounds + 1):
        for program in OURS, BARE:
            progress(f"round {number} of {rounds}: {program}")
            yield program


def tracking_team(program: str, folder: Path) -> AbstractContextManager[Rig]:
    scenario = with_defaults(SCENARIO) if program == OURS else SCENARIO
    world = World(SCENARIO)
    return running(program, scenario, lambda time: world.at(time).T.tolist(), folder)


def check_goals(rig: Rig) -> None:
    """A measurement counts only if the team follows the optimum."""
    optimum = simulate(SCENARIO, 1000, still_at=rig.sent[-1])
    if not all(rig.goals):
        raise RuntimeError("the goals stopped")
    last = np.array([(goals[-1].x, goals[-1].y) for goals in rig.goals])
    if not (gap := np.linalg.norm(last - optimum, axis=1).max()) < 0.15:
        raise RuntimeError(f"a goal is {gap:.2f} m from the optimum")


def cost(folder: Path) -> Iterator[Row]:
    cpu, memory = defaultdict(list), defaultdict(list)
    for program in interleaved(CPU_ROUNDS):
        with tracking_team(program, folder) as rig:
            before = rig.cpu()
            rig.play(SECONDS)
            cpu[program].append((rig.cpu() - before) / sum(map(len, rig.goals)) * 1e6)
            memory[program].append(rig.memory())
            if program == OURS:
                check_goals(rig)
    yield Row(f"CPU per tick: {OURS} / {BARE}", mean(cpu[OURS]), mean(cpu[BARE]), "µs", at_most=1.2)
    yield Row(f"Resident memory: {OURS} / {BARE}", max(memory[OURS]), max(memory[BARE]), "MB", at_most=1.5)


def delay(folder: Path) -> Iterator[Row]:
    # With these settings a goal is the newest intruder pose, and that pose's x is the time that it was sent.
    echo = {
        **SCENARIO,
        "problem": {**SCENARIO["problem"], "target_weight": 0, "centre_weight": 0},
        "algorithm": {**SCENARIO["algorithm"], "step": 1, "blend": 1},
        "constraints": [{"box": {"min": [-1e6, -1e6], "max": [1e6, 1e6]}}],
    }
    delays: dict[str, list[float]] = defaultdict(list)
    for program in interleaved(DELAY_ROUNDS):
        with running(program, echo, lambda time: [(time, 0.0)] * 5 + [(0.0, 1.0)], folder) as rig:
            rig.play(SECONDS)
            delays[program] += pose_to_goal(rig)
    for label, percentile in ("median", 50), ("99th percentile", 99):
        ours, bare = (float(np.percentile(delays[program], percentile)) * 1e3 for program in (OURS, BARE))
        yield Row(f"Pose to goal, {label}: {OURS} / {BARE}", ours, bare, "ms")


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
    with tracking_team(OURS, folder) as rig:
        memory = []
        for minute in range(1, 11):
            rig.play(60)
            memory.append(rig.memory())
            check_goals(rig)
            progress(f"soak, minute {minute} of 10: {memory[-1]:.2f} MB")
    yield Row("Resident memory: after ten minutes / after one", memory[-1], memory[0], "MB", at_most=1.01)
