"""Who can move a waypoint: anyone on the domain, or under ROS 2 security only those with the right keys."""

import os
import re
import subprocess
import sys
from contextlib import closing
from fnmatch import fnmatch
from xml.etree import ElementTree

import pytest
from harness import CORDON, ROOT, Launcher, Probe, place, pose
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from teams import INTRUDERS, TARGET, optimum, settle, team

PLACES = [INTRUDERS["robot_1"], INTRUDERS["robot_2"]]
ELSEWHERE = (0, 3)
ENFORCED = {"ROS_SECURITY_ENABLE": "true", "ROS_SECURITY_STRATEGY": "Enforce"}


def environment(**security):
    """This process's, with only these settings for security."""
    return {name: value for name, value in os.environ.items() if "ROS_SECURITY" not in name} | security


@pytest.fixture
def launcher(domain, tmp_path):
    with closing(Launcher(tmp_path)) as launcher:
        yield launcher


def start_node(launcher, **security):
    """Its keystore has an enclave, but no keys in that."""
    (launcher.folder / "enclaves").mkdir()
    security.setdefault("ROS_SECURITY_KEYSTORE", str(launcher.folder))
    arguments = ["--ros-args", "-p", "robot:=robot_1", "-p", f"scenario:={launcher.scenario(**team(1))}"]
    return launcher.spawn(CORDON, "node", *arguments, env=environment(**security))


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({}, "built without security, or the enclave's keys are missing"),
        ({"ROS_SECURITY_KEYSTORE": ""}, "ROS_SECURITY_KEYSTORE is not set"),
        ({"ROS_SECURITY_ENCLAVE_OVERRIDE": "/nobody"}, "enclaves/nobody' does not exist"),
        ({"ROS_SECURITY_ENABLE": ""}, "ROS_SECURITY_ENABLE=true"),
        ({"ROS_SECURITY_ENABLE": "True"}, "ROS_SECURITY_ENABLE=true"),
        ({"ROS_SECURITY_STRATEGY": "enforce"}, "ROS_SECURITY_STRATEGY=Enforce"),
    ],
)
def test_a_node_that_cannot_be_protected_as_asked_does_not_run(launcher, mistake, cause):
    node = start_node(launcher, **ENFORCED | mistake)
    assert launcher.finish(node) == 2
    assert cause in node.log()


def test_security_that_is_not_enforced_draws_a_warning(launcher):
    node = start_node(launcher, ROS_SECURITY_ENABLE="true", ROS_SECURITY_ENCLAVE_OVERRIDE="/nobody")
    launcher.until(lambda: "waiting for a first pose" in node.log())
    assert "may be unprotected" in node.log()


@pytest.fixture
def secure(domain, tmp_path, monkeypatch):
    """A probe with the keys of `/base` in config/policy.xml. What it starts is under security too."""
    keystore = tmp_path / "keystore"
    (keystore / "enclaves/base").mkdir(parents=True)
    security = {**ENFORCED, "ROS_SECURITY_KEYSTORE": str(keystore), "ROS_SECURITY_ENCLAVE_OVERRIDE": "/base"}
    probe = [sys.executable, "-c", "import rclpy; rclpy.init(); rclpy.create_node('probe')"]
    refusal = subprocess.run(probe, env=environment(**security), capture_output=True, text=True).stderr
    if re.search("doesn't have the security libraries|does not have security", refusal):
        pytest.skip("this middleware was built without security")

    artifacts = pytest.importorskip("sros2.api._artifact_generation")
    artifacts.generate_artifacts(keystore, [], [ROOT / "config/policy.xml"])
    for name, value in security.items():
        monkeypatch.setenv(name, value)
    with closing(Probe(tmp_path)) as probe:
        monkeypatch.delenv("ROS_SECURITY_ENCLAVE_OVERRIDE")
        yield probe


def test_a_node_without_keys_cannot_move_a_waypoint(secure):
    scenario = secure.scenario(**team(2))
    target = secure.stream("/target/pose", pose(*TARGET))
    goals = []
    for name, at in zip(("robot_1", "robot_2"), PLACES, strict=True):
        secure.stream(f"/{name}/intruder/pose", pose(*at))
        goals.append(secure.listen(f"/{name}/goal_pose"))
        secure.start("node", name, "--enclave", f"/{name}", scenario=scenario)
    settle(secure, goals, optimum(PLACES), within=1e-9)

    # From here on only the stranger says where the target is. A subscriber without keys hears it.
    target.message = None
    other = secure.scenario("other.yaml", **team(2, target={"at": ELSEWHERE}))
    arguments = ["--ros-args", "-p", f"scenario:={other}"]
    first = len(goals[0])
    secure.spawn(CORDON, "world", *arguments, env=environment())
    witness = secure.spawn(CORDON, "node", *arguments, "-r", "__ns:=/robot_2", env=environment())
    secure.until(lambda: re.search(r"robot_2: not hearing robot_1:", witness.log(), re.MULTILINE))
    secure.until(lambda: float(secure.status("robot_1")["age of /target/pose"]) > 10)
    for goal in goals[0][first:]:
        assert place(goal) == pytest.approx(optimum(PLACES)[0], abs=1e-6)

    # Nor are a robot's keys enough, since the policy does not let it speak for the target.
    assert secure.finish(secure.run("world", *arguments, "--enclave", "/robot_2")) != 0

    secure.run("world", *arguments, "--enclave", "/base")
    settle(secure, goals, optimum(PLACES, target=ELSEWHERE))
    weight = Parameter("centre_weight", value=5.0).to_parameter_msg()
    assert (
        secure.call("/robot_1/cordon/set_parameters", SetParameters, parameters=[weight])
        .results[0]
        .successful
    )


def test_only_the_operators_enclave_may_give_a_command(secure):
    scenario = secure.scenario(**team(1))
    secure.start("node", "robot_1", "--enclave", "/robot_1", scenario=scenario)
    secure.until(lambda: "first pose" in secure.status("robot_1")["message"])

    def hold(env):
        process = secure.spawn(CORDON, "hold", scenario, env=env)
        return secure.finish(process), process.log()

    for enclave in ("/base", "/robot_2"):
        status, log = hold(os.environ | {"ROS_SECURITY_ENCLAVE_OVERRIDE": enclave})
        assert status != 0 and "with security on" in log
    assert hold(environment())[0] == 1
    secure.idle(1.5)
    assert "first pose" in secure.status("robot_1")["message"]
    assert hold(os.environ | {"ROS_SECURITY_ENCLAVE_OVERRIDE": "/operator"})[0] == 0
    secure.until(lambda: "held by the operator" in secure.status("robot_1")["message"])


def test_the_policy_leaves_commands_to_the_operator():
    def enclaves_that_may(tag, verb, name):
        return {
            enclave.get("path")
            for enclave in ElementTree.parse(ROOT / "config/policy.xml").iter("enclave")
            for rule in enclave.iter(tag)
            if rule.get(verb) == "ALLOW" and any(fnmatch(name, pattern.text) for pattern in rule)
        }

    for topic in ("/operator/command", "/operator/heartbeat"):
        assert enclaves_that_may("topics", "publish", topic) == {"/operator"}
    assert enclaves_that_may("services", "request", "/robot_1/cordon/hold") == {"/operator", "/robot_1"}
