"""Three drones in Crazyswarm2's simulator, on their firmware's controller. Skipped where there is none."""

import json
import math

import pytest
from builtin_interfaces.msg import Duration
from harness import BEST_EFFORT, ROOT
from stacks import program
from teams import optimum, team
from tf2_msgs.msg import TFMessage

STARTS = {"cf1": (-0.5, 0), "cf2": (0.5, 0), "cf3": (0, 0.5)}
INTRUDERS = {"cf1": (-2, -1), "cf2": (2, -0.5), "cf3": (0.5, 2)}


def start_simulator(ros):
    robots = {
        name: {"enabled": True, "type": "drone", "initial_position": [float(x), float(y), 0.0]}
        for name, (x, y) in STARTS.items()
    }
    parameters = {
        "robots": robots,
        "robot_types": {"drone": {"connection": "crazyflie"}},
        "robot_description": "none",
        "sim": {"backend": "np", "controller": "mellinger", "visualizations": {"rviz": {"enabled": True}}},
    }
    file = ros.folder / "simulator.yaml"
    file.write_text(json.dumps({"/**": {"ros__parameters": parameters}}))
    return ros.spawn(program("crazyflie_sim", "crazyflie_server"), "--ros-args", "--params-file", file)


def test_drones_wait_on_the_ground_fly_to_the_optimum_and_land_when_their_nodes_end(ros):
    pytest.importorskip("cffirmware")
    services = pytest.importorskip("crazyflie_interfaces.srv")
    simulator = start_simulator(ros)
    heard = ros.listen("/tf", TFMessage, BEST_EFFORT)

    def drones():
        places = (link.transform.translation for link in heard[-1].transforms)
        del heard[:-1]
        return [(at.x, at.y, at.z) for at in places]

    robots = [{"name": name, "intruder": list(at)} for name, at in INTRUDERS.items()]
    safety = {"max_speed": 0.5, "separation": 0.3}
    scenario = ros.scenario(**team(0, robots=robots, target=[0, 0], frame="world", rate=20, safety=safety))
    ros.start("world", "", scenario=scenario, use_sim_time=True)
    settings = ["--params-file", ROOT / "config/crazyswarm2.yaml"]
    nodes = [ros.start("node", name, *settings, scenario=scenario, use_sim_time=True) for name in STARTS]
    ros.until(lambda: heard and all("take off" in ros.status(name)["message"] for name in STARTS))
    ros.idle(2)
    assert all(z < 0.01 for _, _, z in drones())

    ros.call("/all/takeoff", services.Takeoff, height=0.5, duration=Duration(sec=2))
    wanted = optimum(list(INTRUDERS.values()), target=(0, 0))

    def are_in_place(height):
        # The simulated controller hovers about 5 cm below its setpoint.
        pairs = zip(drones(), wanted, strict=True)
        return all(math.dist((x, y), at) < 0.02 and abs(z - height) < 0.1 for (x, y, z), at in pairs)

    ros.until(lambda: are_in_place(1), timeout=600)
    assert all(ros.status(name)["message"] == "tracking" for name in STARTS)

    for node in nodes:
        node.terminate()
    assert [ros.finish(node) for node in nodes] == [0, 0, 0]
    ros.until(lambda: are_in_place(0), timeout=600)
    assert not any("ERROR" in node.log() for node in nodes)
    assert all(f"[{name}] Notify" in simulator.log() for name in STARTS)
