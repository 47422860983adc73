"""The published iteration for a whole team at once, in NumPy."""

from typing import Any

import numpy as np


def weights(graph: str, count: int) -> np.ndarray:
    """Metropolis weights. For 50 robots a dense product is quicker than shifting or indexing."""
    if graph == "complete":
        return np.full((count, count), 1 / count)
    own = np.eye(count)
    return (own + np.roll(own, 1, axis=0) + np.roll(own, -1, axis=0)) / 3


class World:
    """A scenario's circles, with a column for each point and the target last."""

    def __init__(self, scenario: dict[str, Any]) -> None:
        circles = [robot["intruder"]["circle"] for robot in scenario["robots"]]
        circles.append(scenario["target"]["circle"])
        self.centres = np.array([circle["centre"] for circle in circles], float).T.copy()
        self.radii = np.array([circle["radius"] for circle in circles], float)
        self.turn_rates = np.array([2 * np.pi / circle["period"] for circle in circles])

    def at(self, time: float) -> np.ndarray:
        angles = self.turn_rates * time
        return self.centres + self.radii * np.array((np.cos(angles), np.sin(angles)))


def simulate(scenario: dict[str, Any], steps: int, still_at: float | None = None) -> np.ndarray:
    """Each robot's last waypoint. With `still_at`, the world stays as it is at that time."""
    problem, robots, world = scenario["problem"], scenario["robots"], World(scenario)
    alpha, delta, rate = scenario["algorithm"]["step"], scenario["algorithm"]["blend"], scenario["rate"]
    intruder_weight, target_weight = float(problem["intruder_weight"]), float(problem["target_weight"])
    coupling = problem["centre_weight"] / len(robots)
    reach, max_threat = float(problem["threat_radius"]) ** 2, float(problem["max_threat"])
    a = weights(scenario["graph"], len(robots))
    box = scenario["constraints"][0]["box"]
    low, high = (np.outer(box[corner], np.ones(len(robots))) for corner in ("min", "max"))

    x = np.array([robot["start"] for robot in robots], float).T.copy()
    s, y, phi, pull = np.zeros((4, *x.shape))
    for step in range(steps):
        points = world.at(step / rate if still_at is None else still_at)
        p, b = points[:, :-1], points[:, -1:]
        squares = np.square(p - b)
        beta = np.minimum(reach / (squares[0] + squares[1]), max_threat)
        from_target = x - b
        phi, last_phi = beta * from_target, phi
        s = s @ a + phi - last_phi
        pull, last_pull = coupling * s, pull
        y = y @ a + pull - last_pull
        slope = intruder_weight * (x - p) + target_weight * from_target + beta * y
        x += delta * (np.minimum(np.maximum(x - alpha * slope, low), high) - x)
    return x.T
