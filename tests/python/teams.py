"""Small scenarios for tests with real nodes, and their optimum in closed form."""

import math

import numpy as np
from harness import place

TARGET = (10, 10)
INTRUDERS = {"robot_1": (4, 6), "robot_2": (17, 9), "robot_3": (12, 18)}
PROBLEM = {
    "kind": "surveillance",
    "weighting": "uniform",
    "intruder_weight": 1,
    "target_weight": 1,
    "centre_weight": 3,
}


def team(size, **keys):
    """The keys of a scenario in which nothing moves. Without lookahead it settles several times sooner."""
    robots = [
        {"name": name, "start": [9 + index, 9], "intruder": {"at": at}}
        for index, (name, at) in enumerate(list(INTRUDERS.items())[:size])
    ]
    return {
        "frame": "map",
        "rate": 50,
        "problem": PROBLEM,
        "algorithm": {"lookahead": False},
        "graph": "complete",
        "target": {"at": TARGET},
        "robots": robots,
        **keys,
    }


def optimum(intruders, size=None, target=TARGET, **weights):
    """Where the robots that have these intruders belong, out of `size` robots in the file.

    It sets w₁(x − p) + w₂(x − b) + w₃σ/N to zero, where σ is the mean of x − b.
    """
    weights = {**PROBLEM, **weights}
    own = weights["intruder_weight"] + weights["target_weight"]
    coupling = weights["centre_weight"] / (size or len(intruders))
    pulls = weights["intruder_weight"] * (np.array(intruders, float) - target)
    centre = pulls.mean(axis=0) / (own + coupling)
    return (pulls - coupling * centre) / own + target


def alone(intruder, **keys):
    """The optimum of a team of one."""
    return optimum([intruder], **keys)[0]


def settle(ros, streams, places, within=1e-6):
    """Waits until a further pose in each list from `listen` is at its place."""
    starts = [len(heard) for heard in streams]
    ros.until(
        lambda: all(
            len(heard) > start and math.dist(place(heard[-1]), wanted) < within
            for heard, start, wanted in zip(streams, starts, places, strict=True)
        )
    )
