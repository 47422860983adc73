"""Five robots on a ring and a base that sends them poses, each on a host of its own.

Every fault but a restart changes the optimum, so that a team that merely stood still would not pass.
"""

import signal
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from teams import TARGET, optimum, team

INTRUDERS = {
    "robot_1": (4, 6),
    "robot_2": (17, 9),
    "robot_3": (12, 18),
    "robot_4": (19, 16),
    "robot_5": (8, 1),
}
NAMES = list(INTRUDERS)


class Ring:
    """The team, with every setting at its default, and the faults to inject."""

    def __init__(self, bed):
        self.bed, self.network = bed, bed.network
        for name in (*NAMES, "base"):
            self.network.add(name)
        robots = [{"name": name, "start": [9, 9], "intruder": {"at": INTRUDERS[name]}} for name in NAMES]
        self.scenario = bed.scenario(**team(5, rate=20, algorithm={}, graph="ring", robots=robots))
        self.targets = ((TARGET[0] + turn % 3, TARGET[1] - turn % 2) for turn in count())
        self.move_target()
        bed.watch(NAMES)

    def start_node(self, name):
        self.bed.start_node(self.network.hosts[name], name, scenario=self.scenario)

    def move_target(self):
        self.target = next(self.targets)
        poses = {f"/{name}/intruder/pose": at for name, at in INTRUDERS.items()}
        self.bed.play(self.network.hosts["base"], {**poses, "/target/pose": self.target})

    def places(self, *groups):
        """Each group of robots that hear each other has an optimum of its own."""
        optima = (optimum([INTRUDERS[name] for name in group], 5, self.target) for group in groups)
        return {name: at for pair in zip(groups, optima, strict=True) for name, at in zip(*pair, strict=True)}

    @contextmanager
    def recovery(self, event, *groups, exempt=()):
        """Times how long the groups take to settle after the block, and checks that goals flow."""
        start = time.time()
        yield
        places = self.places(*groups or [NAMES])
        self.bed.figures[event] = f"{self.bed.settle(places, start):.1f} s"
        self.check_goals_flow(set(places) - set(exempt), start)

    def check_goals_flow(self, names, since):
        for name in names:
            assert self.bed.silence(name, since) < 15, f"the goals of {name} stopped"

    def keep_running(self, duration, names):
        start = time.time()
        self.bed.idle(duration)
        self.check_goals_flow(names, start)

    def start(self, loss=0):
        self.network.impair(loss)
        with self.recovery(f"start, at {loss}% loss", exempt=NAMES):
            for name in NAMES:
                self.start_node(name)

    def lose_packets(self, moves):
        self.network.impair(loss=30)
        for move in range(moves):
            with self.recovery(f"30% loss: the target jumps ({move + 1})"):
                self.move_target()

        def losses():
            statuses = self.bed.statuses.values()
            return [
                float(status[key]) for status in statuses for key in status if key.startswith("loss from")
            ]

        # Only if the trackers' messages cross the links do the nodes miss what the links drop.
        self.bed.until(
            lambda: len(losses()) == 10 and 0.25 < sum(losses()) / 10 < 0.35 and min(losses()) > 0.1
        )
        lost, kept = (
            sum(self.network.hosts[name].counter(rule)["packets"] for name in NAMES)
            for rule in ("lost", "kept")
        )
        assert lost > 300 and lost / (lost + kept) == pytest.approx(0.3, abs=0.05)
        self.bed.figures["30% loss: dropped by the links"] = (
            f"{lost / (lost + kept):.1%} of {lost + kept} packets"
        )
        self.bed.figures["30% loss: missed by the nodes"] = f"{sum(losses()) / len(losses()):.1%}"
        self.network.impair()

    def partition(self, duration=0, loss=0):
        event, sides = f"partition{described(duration, loss)}", (NAMES[:2], NAMES[2:])
        with self.recovery(f"{event}: each side settles", *sides):
            self.network.impair(loss, apart=sides)
        self.keep_running(duration, NAMES)
        assert self.network.hosts["robot_2"].counter("robot_3")["packets"] > 0
        with self.recovery(f"{event}: mended"):
            self.network.impair(loss)

    def isolate(self, duration):
        """One robot is cut off from all hosts, so it has no poses either, and holds."""
        event, others = f"out of reach{described(duration)}", NAMES[1:]
        with self.recovery(f"{event}: the others settle", others):
            self.network.impair(apart=(["robot_1"], [*others, "base"]))
        self.bed.until(lambda: self.bed.statuses["robot_1"]["state"] == "holding")
        self.move_target()
        self.keep_running(duration, NAMES)
        with self.recovery(f"{event}: back"):
            self.network.impair()

    def freeze(self, duration=0):
        event, others = f"freeze{described(duration)}", NAMES[:4]
        with self.recovery(f"{event}: the others settle", others):
            self.bed.nodes["robot_5"].send_signal(signal.SIGSTOP)
            self.move_target()
        self.keep_running(duration, others)
        with self.recovery(f"{event}: thawed", exempt=["robot_5"]):
            self.bed.nodes["robot_5"].send_signal(signal.SIGCONT)

    def restart_in_turn(self, names, stop, loss=0):
        self.network.impair(loss)
        for name in names:
            self.bed.nodes[name].send_signal(stop)
            assert self.bed.finish(self.bed.nodes[name]) == (-stop if stop == signal.SIGKILL else 0)
            with self.recovery(f"restart of {name} after {stop.name}{described(loss=loss)}", exempt=[name]):
                self.start_node(name)

    def finish(self):
        """No fault has left an error behind, and no traffic has bypassed the links."""
        self.bed.settle(self.places(NAMES), time.time(), within=1e-6)
        for node in self.bed.nodes.values():
            assert "/dev/shm/fast" not in Path(f"/proc/{node.pid}/maps").read_text()
            assert "XMLPARSER" not in node.log() + node.out.read_text(), "Fast DDS ignored its profile"


def described(duration=0, loss=0):
    return (f" for {duration} s more" if duration else "") + (f", at {loss}% loss" if loss else "")
