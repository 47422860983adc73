"""The paper's 50 robots as 50 real nodes, on one host in a network namespace."""

import json
import math
import subprocess
import time

import pytest
from harness import CORDON, ROOT

SCENARIO = ROOT / "config/papers/surveillance-static.yaml"


@pytest.mark.long
def test_fifty_nodes_find_their_neighbours_and_the_optimum(bed):
    # The simulator's own tests hold this result to the central optimum.
    simulated = subprocess.run([CORDON, "sim", SCENARIO, "--json"], capture_output=True, check=True)
    places = {name: at[:2] for name, at in json.loads(simulated.stdout)["final"].items()}
    names = [f"robot_{number}" for number in range(1, 51)]
    ring = {name: {names[index - 1], names[(index + 1) % 50]} for index, name in enumerate(names)}

    def is_linked(name):
        return set(bed.statuses[name].get("live neighbours", "").split(", ")) == ring[name]

    host = bed.network.hub
    bed.watch(names)
    start = time.time()
    bed.spawn(*host.command(CORDON, "world", "--ros-args", "-p", f"scenario:={SCENARIO}"))
    for name in names:
        # More goals than this would be too many for the monitor.
        bed.start_node(host, name, scenario=SCENARIO, goal_interval=1)

    bed.until(lambda: all(map(is_linked, names)), timeout=180)
    bed.figures["every node hears both its neighbours"] = f"{time.time() - start:.0f} s"
    for within in (1e-3, 1e-5):
        delay = bed.settle(places, start, within, stay=5, timeout=240)
        bed.figures[f"every goal is within {within:g} m of the optimum"] = f"{delay:.0f} s"

    distance = max(math.dist(bed.goals[name][-1][1], places[name]) for name in names)
    bed.figures[f"farthest from the optimum after {time.time() - start:.0f} s"] = f"{distance:.1e} m"
    bed.figures["a tracker message's payload"] = f"{bed.payload():.0f} B"
    assert all(node.poll() is None for node in bed.nodes.values())
