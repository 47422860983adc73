"""A real node on a clock that the test steps."""

import subprocess
import time
from pathlib import Path

import pytest
from geometry_msgs.msg import PoseStamped
from harness import LATCHED, place, pose, seconds
from rcl_interfaces.srv import GetParameters
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from teams import TARGET, alone, team

PERIOD = 1 / team(1)["rate"]


class Simulator:
    """Latches a still world, and moves `/clock` when told to."""

    def __init__(self, ros, **keys):
        self.ros = ros
        for topic, at in (("/target/pose", TARGET), ("/robot_1/intruder/pose", (2, 10))):
            ros.node.create_publisher(PoseStamped, topic, LATCHED).publish(pose(*at))
        self.clock = ros.stream("/clock", Clock(), rate=50)
        self.clock.message = None
        self.goals = ros.listen("/robot_1/goal_pose")
        self.node = ros.start("node", "robot_1", scenario=ros.scenario(**team(1, **keys)), use_sim_time=True)
        ros.until(lambda: ros.status("robot_1")["level"] is not None)

    def set(self, now):
        self.time = now
        self.clock.message = Clock(clock=Time(nanoseconds=round(now * 1e3) * 10**6).to_msg())
        self.clock.publish()

    def run_until(self, condition):
        def step():
            self.set(self.time + PERIOD)
            self.ros.idle(0.005)
            return self.goals and condition(self.goals[-1])

        self.ros.until(step)

    def step(self):
        """Moves on by one period, and waits for that period's goal."""
        self.set(self.time + PERIOD)
        self.ros.until(lambda: abs(seconds(self.goals[-1]) - self.time) < 1e-6)


def at_optimum(goal):
    return abs(place(goal)[0] - alone((2, 10))[0]) < 1e-6


def test_it_ticks_once_a_period_and_not_while_paused(ros):
    simulator = Simulator(ros)
    assert "/clock" in ros.status("robot_1")["message"]
    simulator.set(0)
    simulator.run_until(at_optimum)
    simulator.step()

    count = len(simulator.goals)
    for _ in range(30):
        simulator.step()
    ros.idle(1.5)
    assert len(simulator.goals) == count + 30

    ros.statuses.clear()
    ros.until(lambda: ros.status("robot_1").get("state") == "tracking")
    reply = ros.call("/robot_1/cordon/get_parameters", GetParameters, names=["use_sim_time"])
    assert reply.values[0].bool_value
    simulator.node.terminate()
    assert ros.finish(simulator.node) == 0


def test_after_a_reset_it_starts_again_from_the_beginning(ros):
    # The automatic step takes a lone robot to its optimum in one tick, which would hide where it began.
    simulator = Simulator(ros, algorithm={"step": 0.2, "lookahead": False})
    simulator.set(500)
    simulator.run_until(at_optimum)
    simulator.step()

    simulator.goals.clear()
    simulator.set(0)
    simulator.run_until(at_optimum)
    first = simulator.goals[0]
    assert seconds(first) < 100 and place(first)[0] > alone((2, 10))[0] + 0.01


def test_scripted_constraints_move_by_the_clock(ros):
    wall = {"half_space": {"point": {"path": [[9000, 9, 0], [9001, 12, 0]]}, "normal": [1, 0]}}
    simulator = Simulator(ros, constraints=[wall])
    simulator.set(0)
    simulator.run_until(lambda goal: abs(place(goal)[1] - 10) < 1e-6)
    assert abs(place(simulator.goals[-1])[0] - 9) < 1e-6
    simulator.set(9100)
    simulator.run_until(lambda goal: abs(place(goal)[0] - 12) < 1e-6)


def test_a_small_step_back_is_not_a_reset(ros):
    simulator = Simulator(ros, algorithm={"step": 0.2, "lookahead": False})
    simulator.set(500)
    simulator.run_until(at_optimum)
    simulator.step()
    simulator.goals[:-1] = []
    # A second bridge, which is 10 ms late.
    late = ros.node.create_publisher(Clock, "/clock", 10)
    for _ in range(30):
        simulator.step()
        late.publish(Clock(clock=Time(seconds=simulator.time - 0.01).to_msg()))
        ros.idle(0.02)
    assert len(simulator.goals) == 31 and all(map(at_optimum, simulator.goals))


@pytest.mark.parametrize("with_epoch", [False, True])
def test_a_date_that_is_corrected_does_not_move_the_constraints(ros, monkeypatch, tmp_path, with_epoch):
    source = Path(__file__).with_name("shifted_date.c")
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", tmp_path / "shift.so"], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(tmp_path / "shift.so"))
    monkeypatch.setenv("SHIFTED_DATE", str(tmp_path / "corrected"))
    for topic, at in (("/target/pose", TARGET), ("/robot_1/intruder/pose", (2, 10))):
        ros.stream(topic, pose(*at))
    wall = {"half_space": {"point": {"path": [[1000, 9, 0], [1001, 12, 0]]}, "normal": [1, 0]}}
    scenario = ros.scenario(**team(1, constraints=[wall]))
    ros.start("node", "robot_1", scenario=scenario, epoch=time.time() if with_epoch else 0)
    goals = ros.listen("/robot_1/goal_pose")
    ros.until(lambda: goals and abs(place(goals[-1])[1] - 10) < 1e-6)

    (tmp_path / "corrected").touch()
    ros.until(lambda: seconds(goals[-1]) > time.time() + 3000)
    assert all(abs(place(goal)[0] - 9) < 1e-6 for goal in ros.more(goals, 50))
