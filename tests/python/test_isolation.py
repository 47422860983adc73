"""Whom DDS finds, with the profiles in `config`, among hosts that are network namespaces."""

import os

import pytest
from harness import CORDON, ROOT
from teams import team


def test_the_loopback_profile_hides_a_team_from_a_robot_that_has_its_host_as_a_peer(bed, monkeypatch):
    laptop, file = bed.network.add("laptop"), bed.scenario(**team(2))
    monkeypatch.setenv("ROS_STATIC_PEERS", laptop.address)
    bed.watch(["robot_1", "robot_2", "control"])
    monkeypatch.delenv("ROS_STATIC_PEERS")
    # This shows that the monitor does reach the host, where LOCALHOST is all that protects it.
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    lone = team(0, robots=[{"name": "control", "start": [0, 0], "intruder": [1, 1]}])
    bed.start_node(laptop, "control", scenario=bed.scenario("other.yaml", **lone))

    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SYSTEM_DEFAULT")
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", str(ROOT / "config/loopback.xml"))
    for robot in ("robot_1", "robot_2"):
        bed.start_node(laptop, robot, scenario=file)
    bed.spawn(*laptop.command(CORDON, "world", "--ros-args", "-p", f"scenario:={file}"))
    bed.until(lambda: "robot_2: tracking" in bed.nodes["robot_2"].log())
    bed.until(lambda: len(bed.goals["control"]) > 250)
    assert not bed.goals["robot_1"] and not bed.goals["robot_2"]


@pytest.mark.skipif(os.environ.get("ROS_DISTRO") == "humble", reason="Humble has no ROS_STATIC_PEERS")
def test_without_multicast_the_radio_profile_finds_more_than_a_hosts_first_four_processes(bed, monkeypatch):
    hosts = {robot: bed.network.add(robot) for robot in ("robot_1", "robot_2")}
    bed.network.multicast = False
    bed.network.impair()
    bed.watch(list(hosts))
    monkeypatch.setenv("FASTRTPS_DEFAULT_PROFILES_FILE", str(ROOT / "config/fastdds.xml"))
    monkeypatch.setenv("ROS_STATIC_PEERS", ";".join(host.address for host in hosts.values()))
    others = [
        bed.spawn(*host.command(CORDON, "drive", "--ros-args", "-p", "misspelt:=1"))
        for host in hosts.values()
        for _ in range(5)
    ]
    bed.until(lambda: all("misspelt" in other.log() for other in others))
    file = bed.scenario(**team(2))
    for robot, host in hosts.items():
        bed.start_node(host, robot, scenario=file)
    bed.until(lambda: all(bed.statuses[robot].get("live neighbours") for robot in hosts))
