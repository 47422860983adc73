"""Real faults on real processes, over UDP. Goals never stop, and the team returns to the optimum."""

import os
import signal
import time

import pytest
from harness import ROOT
from network import SUBNET
from ring import NAMES, Ring

# Longer than DDS's default lease, so that the two sides forget each other altogether.
PAST_THE_LEASE = 30


@pytest.fixture
def ring(bed):
    return Ring(bed)


def test_the_team_heals_after_each_kind_of_fault(ring):
    ring.start()
    ring.lose_packets(moves=1)
    ring.partition()
    ring.freeze()
    ring.restart_in_turn(NAMES[:2], signal.SIGKILL)
    ring.finish()


@pytest.mark.long
def test_faults_that_outlast_the_dds_lease(ring):
    ring.start()
    ring.partition(PAST_THE_LEASE)
    ring.isolate(PAST_THE_LEASE)
    ring.freeze(PAST_THE_LEASE)
    ring.finish()


@pytest.mark.long
def test_rolling_restarts(ring):
    ring.start()
    ring.restart_in_turn(NAMES, signal.SIGTERM)
    ring.restart_in_turn(NAMES, signal.SIGKILL)
    ring.finish()


@pytest.mark.long
@pytest.mark.parametrize("profile", [None, "config/fastdds.xml"], ids=["defaults", "profile"])
def test_faults_on_a_network_that_loses_packets_all_the_while(bed, monkeypatch, profile):
    if profile:
        monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", str(ROOT / profile))
    ring = Ring(bed)
    ring.start(loss=30)
    ring.lose_packets(moves=5)
    ring.partition(PAST_THE_LEASE, loss=30)
    ring.restart_in_turn(NAMES, signal.SIGKILL, loss=30)
    ring.finish()


@pytest.mark.long
@pytest.mark.skipif(os.environ.get("ROS_DISTRO") == "humble", reason="Humble has no ROS_STATIC_PEERS")
def test_static_peers_find_each_other_without_multicast(bed, monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", ";".join(f"{SUBNET}.{number}" for number in range(2, 8)))
    bed.network.multicast = False
    ring = Ring(bed)
    ring.start()
    assert ring.network.hosts["robot_1"].counter("multicast")["packets"] > 0


@pytest.mark.long
def test_a_robot_sends_only_to_its_neighbours(ring):
    ring.start()
    bed, hosts = ring.bed, ring.network.hosts
    bed.idle(5)
    ring.network.impair()
    start, before = time.time(), hosts["robot_3"].sent("radio")["bytes"]
    bed.idle(30)
    sent = hosts["robot_3"].sent("radio")["bytes"] - before
    heard = {name: hosts[name].counter("from robot_3")["bytes"] for name in ("robot_1", "robot_2", "base")}
    poses = hosts["robot_3"].counter("from base")["bytes"]
    duration, payload = time.time() - start, bed.payload()

    messages = sum(stamp > start for stamp, _ in bed.goals["robot_3"])
    assert heard["robot_1"] < payload * messages < heard["robot_2"]
    bed.figures["a tracker message's payload"] = f"{payload:.0f} B"
    for name, amount in {
        "IP, to one neighbour": heard["robot_2"],
        "IP, to a teammate that is no neighbour": heard["robot_1"],
        "IP, to the base": heard["base"],
        "IP, from the base: two streams of poses": poses,
        "Ethernet, all it sends, with goals and diagnostics": sent,
    }.items():
        bed.figures[name] = f"{amount / duration:.0f} B/s"
