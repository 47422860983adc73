"""`cordon gazebo`: its worlds are valid, and world, bridge and nodes agree. These need no Gazebo server."""

import json
import math
import subprocess
from xml.etree import ElementTree

import pytest
import yaml
from geometry_msgs.msg import Twist
from harness import CORDON, ROOT, pose
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from teams import INTRUDERS, TARGET, optimum, settle, team

from gazebo import build

RELEASES = {
    "harmonic": ("gz-sim", "gz::sim", "gz.msgs"),
    "fortress": ("ignition-gazebo", "ignition::gazebo", "ignition.msgs"),
}
# Each system's library, and the parameters of ours that it reads in both releases.
SYSTEMS = {
    "Physics": ("physics", ""),
    "UserCommands": ("user-commands", ""),
    "SceneBroadcaster": ("scene-broadcaster", ""),
    "VelocityControl": ("velocity-control", "topic"),
    "OdometryPublisher": (
        "odometry-publisher",
        "odom_topic odom_frame robot_base_frame odom_publish_frequency dimensions",
    ),
    "DiffDrive": (
        "diff-drive",
        "left_joint right_joint wheel_separation wheel_radius topic odom_topic odom_publish_frequency "
        "min_linear_acceleration max_linear_acceleration",
    ),
}
AWKWARD = {
    **team(1),
    "frame": "a<b>&<%c%>",
    "target": {"path": [[0, 0, 0], [9, 3, 3]], "topic": "/mocap/vip"},
    "constraints": [{"keep_out": {"polygon": [[7, 0], [9, 0], [8, 2]]}}],
    "robots": [
        {"name": name, "start": [1, 1], "intruder": {"at": [5, 5], "topic": "/thief"}}
        for name in ("world", "target", "__x__", "fleet/a", "fleet_a", "_1")
    ],
}
SHIPPED = [path for path in sorted((ROOT / "config").rglob("*.yaml")) if "\nrobots:" in path.read_text()]


def cordon(*arguments):
    return subprocess.run([CORDON, *map(str, arguments)], capture_output=True, text=True)


def write(scenario, folder, *arguments):
    """Returns the world's element and the bridge's entries."""
    written = cordon("gazebo", scenario, "--out", folder, *arguments)
    assert written.returncode == 0, written.stderr
    world = ElementTree.parse(folder / "world.sdf").find("world")
    return world, yaml.safe_load((folder / "bridge.yaml").read_text())


def systems(element):
    return {plugin.get("name").split("::")[-1]: plugin for plugin in element.findall("plugin")}


@pytest.fixture(scope="module")
def validate(tmp_path_factory):
    program = build("validate_sdf.cc", ["sdformat12"], tmp_path_factory.mktemp("sdformat"))
    return lambda world: subprocess.run([program, world], capture_output=True, text=True)


@pytest.fixture(scope="module")
def scenarios(tmp_path_factory):
    """Every shipped 2-D scenario, and one with awkward names."""
    awkward = tmp_path_factory.mktemp("awkward") / "awkward.yaml"
    awkward.write_text(json.dumps({"version": 1, **AWKWARD}))
    flat = [path for path in SHIPPED if json.loads(cordon("check", path, "--json").stdout)["dimension"] == 2]
    assert ROOT / "config/surveillance.yaml" in flat
    return [*flat, awkward]


@pytest.mark.parametrize("release", RELEASES)
def test_sdformat_accepts_every_world(validate, scenarios, release, tmp_path):
    for scenario in scenarios:
        world, _ = write(scenario, tmp_path, "--release", release)
        loaded = validate(tmp_path / "world.sdf")
        assert (loaded.returncode, loaded.stderr) == (0, ""), scenario
        assert loaded.stdout.split() == [model.get("name") for model in world.findall("model")]
        assert not [*world.iter("include"), *world.iter("uri")]


@pytest.mark.parametrize(
    ("good", "bad"), [("<child>left_wheel", "<child>lost_wheel"), ("<mass>", "<weight/><mass>")]
)
def test_sdformat_refuses_a_broken_world(validate, tmp_path, good, bad):
    write(ROOT / "config/surveillance.yaml", tmp_path)
    world = tmp_path / "world.sdf"
    world.write_text(world.read_text().replace(good, bad))
    assert validate(world).returncode == 1


def test_a_polygon_is_drawn_edge_by_edge_and_is_no_wall(tmp_path):
    corners = [(0, 0), (4, 0), (4, 3), (2, 1), (0, 3)]
    scenario = tmp_path / "team.yaml"
    scenario.write_text(json.dumps(team(1, version=1, constraints=[{"keep_out": {"polygon": corners}}])))
    model = write(scenario, tmp_path)[0].find("model[@name='keep-out-1']")

    def ends(visual):
        x, y, *_, yaw = map(float, visual.findtext("pose").split())
        half = float(visual.findtext("geometry/box/size").split()[0]) / 2
        return sorted(
            (round(x + way * math.cos(yaw), 9), round(y + way * math.sin(yaw), 9)) for way in (-half, half)
        )

    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    assert sorted(map(ends, model.iter("visual"))) == sorted(map(sorted, edges))
    assert not list(model.iter("collision"))


@pytest.mark.parametrize("release", RELEASES)
def test_the_world_and_the_bridge_agree(scenarios, release, tmp_path):
    files, classes, messages = RELEASES[release]
    for scenario in scenarios:
        # Harmonic is the default.
        world, bridge = write(scenario, tmp_path, *(["--release", release] if release != "harmonic" else []))
        assert "Physics" in systems(world)
        for plugin in world.iter("plugin"):
            namespace, system = plugin.get("name").rsplit("::", 1)
            library, parameters = SYSTEMS[system]
            assert (namespace, plugin.get("filename")) == (f"{classes}::systems", f"{files}-{library}-system")
            assert {parameter.tag for parameter in plugin} == set(parameters.split())

        offered = [("/clock", "Clock", "GZ_TO_ROS")]
        for model in world.findall("model"):
            for system, plugin in systems(model).items():
                if system == "OdometryPublisher":
                    offered.append((plugin.findtext("odom_topic"), "Odometry", "GZ_TO_ROS"))
                else:
                    offered.append((plugin.findtext("topic"), "Twist", "ROS_TO_GZ"))
        bridged = [(entry["gz_topic_name"], entry["gz_type_name"], entry["direction"]) for entry in bridge]
        assert sorted(bridged) == sorted((topic, f"{messages}.{kind}", way) for topic, kind, way in offered)
        for topics in ([e.text for e in world.iter("odom_topic")], [e["ros_topic_name"] for e in bridge]):
            assert len(set(topics)) == len(topics)


def surveyed():
    """A team at UTM coordinates, whose sources have topics and frames of their own."""
    east, north = 500_000, 5_000_000
    keys = team(2, frame="utm", target={"at": [TARGET[0] + east, TARGET[1] + north], "topic": "/vip"})
    for robot in keys["robots"]:
        x, y = robot["intruder"]["at"]
        robot["start"] = [robot["start"][0] + east, robot["start"][1] + north]
        robot["odom"] = {
            "topic": "wheels",
            "transform": {"from": "odom", "translation": robot["start"], "yaw": 1},
        }
        robot["intruder"] = {
            "path": [[0, x + east, y + north], [1e6, x + east, y + north]],
            "transform": {"from": "camera", "translation": [east, north], "yaw": -2},
        }
    keys["constraints"] = [{"ball": {"centre": {"at": [east, north], "topic": "/fence"}, "radius": 99}}]
    return keys, (east, north)


def detected():
    """A team that divides the intruders itself, which it hears of all at once."""
    keys = team(2, detections={"topic": "/radar"}, intruders=list(INTRUDERS.values())[:2])
    keys["robots"] = [{"name": "robot_1", "start": [6, 7]}, {"name": "robot_2", "start": [15, 9]}]
    return keys, (0, 0)


@pytest.mark.parametrize(
    "case", [lambda: (team(2), (0, 0)), surveyed, detected], ids=["plain", "utm", "radar"]
)
def test_the_bridge_and_the_nodes_agree(ros, tmp_path, case):
    """Plays a Gazebo in which nothing moves, from the two files alone."""
    keys, shift = case()
    scenario, names = ros.scenario(**keys), [robot["name"] for robot in keys["robots"]]
    world, bridge = write(scenario, tmp_path)
    models = {model.findtext("plugin/odom_frame/../odom_topic"): model for model in world.findall("model")}
    kinds = {
        "rosgraph_msgs/msg/Clock": Clock,
        "nav_msgs/msg/Odometry": Odometry,
        "geometry_msgs/msg/Twist": Twist,
    }
    streams, commands, clock = [], {}, Clock()
    for entry in bridge:
        topic, kind = entry["ros_topic_name"], kinds[entry["ros_type_name"]]
        if entry["direction"] == "ROS_TO_GZ":
            commands[topic] = ros.listen(topic, kind)
        elif kind is Clock:
            streams.append(ros.stream(topic, clock, rate=50))
        else:
            model = models[entry["gz_topic_name"]]
            x, y = map(float, model.findtext("pose").split()[:2])
            streams.append(
                ros.stream(topic, pose(x, y, kind=kind, frame=model.findtext("plugin/odom_frame")))
            )

    def advance():
        carry, clock.clock.nanosec = divmod(clock.clock.nanosec + 20_000_000, 10**9)
        clock.clock.sec += carry

    ros.node.create_timer(0.02, advance)
    ros.start("stage", "", scenario=scenario, use_sim_time=True)
    for name in names:
        for command in ("node", "drive"):
            ros.start(command, name, scenario=scenario, use_sim_time=True)

    places = optimum(list(INTRUDERS.values())[:2]) + shift
    settle(ros, [ros.listen(f"/{name}/goal_pose") for name in names], places, within=1e-5)
    ros.until(lambda: all(stream.publisher.get_subscription_count() for stream in streams))
    ros.until(lambda: all(commands.values()))

    # Each robot faces east in Gazebo, so it has to turn towards its place, whatever frame its odometry is in.
    for robot, (x, y) in zip(keys["robots"], places, strict=True):
        bearing = math.atan2(y - robot["start"][1], x - robot["start"][0])
        heard = commands[f"/{robot['name']}/cmd_vel"]
        ros.until(lambda heard=heard, bearing=bearing: heard[-1].angular.z * bearing > 0)


def test_a_scenario_in_three_dimensions_is_refused_and_nothing_is_written(tmp_path):
    scenario = tmp_path / "air.yaml"
    robots = [{"name": "a", "intruder": [1, 1, 1]}]
    scenario.write_text(json.dumps({"version": 1, **team(1, target=[0, 0, 1], robots=robots)}))
    refused = cordon("gazebo", scenario, "--out", tmp_path / "out")
    assert refused.returncode == 2
    assert "2-D" in refused.stderr
    assert not (tmp_path / "out").exists()
