"""`separation` between real nodes on hosts of their own."""

import json
import math
import subprocess
import time
from itertools import combinations

import pytest
from harness import CORDON

SAFETY = {"max_speed": 1, "separation": 0.5, "partition": "majority"}


def journeys(bed, starts, posts, **keys):
    robots = [{"name": name, "start": starts[name], "intruder": posts[name]} for name in starts]
    problem = {"target_weight": 0, "centre_weight": 0}
    return bed.scenario(problem=problem, target=[0, 0], robots=robots, safety=SAFETY, **keys)


def test_bodies_swap_sides_through_delay_and_a_partition(bed):
    network, names = bed.network, ["r1", "r2", "r3"]
    starts = {name: [3 * math.cos(2.1 * k), 3 * math.sin(2.1 * k)] for k, name in enumerate(names)}
    posts = {name: [-x, -y] for name, (x, y) in starts.items()}
    scenario = journeys(bed, starts, posts, bodies={})
    settings = ["--ros-args", "-p", f"scenario:={scenario}"]
    bed.watch(names)
    bed.spawn(*network.hub.command(CORDON, "world", *settings, "-p", "bodies:=true"))
    for name in names:
        host = network.add(name)
        bed.spawn(*network.delay(name, 0.3))
        bed.spawn(*host.command(CORDON, "drive", *settings, "-r", f"__ns:=/{name}"))
        bed.start_node(host, name, scenario=scenario, odom_topic="odom")

    def all_are(near):
        return bed.bodies and all(near(name, at) for name, at in bed.bodies[-1].items())

    bed.until(lambda: all_are(lambda name, at: math.dist(at, starts[name]) > 1))
    network.impair(apart=(names[:2], names[2:]))
    bed.until(lambda: "cut off from r1, r2" in bed.statuses["r3"].get("message", ""))
    bed.idle(2)
    waiting = bed.bodies[-1]["r3"]
    bed.idle(6)
    assert math.dist(waiting, bed.bodies[-1]["r3"]) < 0.05
    assert all("cut off" not in bed.statuses[name]["message"] for name in names[:2])

    network.impair()
    bed.until(lambda: all_are(lambda name, at: math.dist(at, posts[name]) < 0.1))
    gap = min(math.dist(a, b) for bodies in bed.bodies for a, b in combinations(bodies.values(), 2))
    bed.figures["least gap between bodies"] = f"{gap:.2f} m"
    assert 0.5 <= gap < 2.5

    # The last robot is no majority, but need not be one if the others say that they are leaving.
    for name in names[:2]:
        bed.nodes[name].terminate()
    bed.idle(5)
    assert bed.statuses["r3"]["state"] == "tracking"


@pytest.mark.long
@pytest.mark.parametrize("count", [10, 50])
def test_the_air_time_that_check_gives_is_what_a_team_sends(bed, count):
    places = {f"r{k}": [8 * (k % 8), 8 * (k // 8)] for k in range(count)}
    scenario = journeys(bed, places, places, graph="mesh")
    check = subprocess.run([CORDON, "check", scenario, "--json"], capture_output=True, check=True)
    predicted = json.loads(check.stdout)["air_bits_per_second"]
    bed.watch(list(places))
    bed.spawn(*bed.network.hub.command(CORDON, "world", "--ros-args", "-p", f"scenario:={scenario}"))
    for name in places:
        bed.start_node(bed.network.add(name), name, scenario=scenario)
    bed.until(lambda: all(bed.statuses[name].get("message") == "tracking" for name in places), timeout=400)
    bed.idle(10)

    # Every robot of a mesh gets the same, so what one gets tells the whole.
    host = bed.network.hosts["r0"]
    rule = f'ip saddr != {bed.network.hub.address} ip daddr {host.address} counter comment "team"'
    host.filter(rule)
    start = time.monotonic()
    bed.idle(20)
    counted, seconds = host.counter("team"), time.monotonic() - start
    bits = 8 * count * counted["bytes"] / seconds
    bed.figures["predicted"] = f"{predicted / 1e6:.2f} Mbit/s"
    bed.figures["captured, as IP packets"] = (
        f"{bits / 1e6:.2f} Mbit/s, {counted['packets'] / seconds:.0f}/s each"
    )
    assert bits == pytest.approx(predicted, rel=0.25)
