"""Real nodes on a `Network`, as a monitor on its bridge sees them."""

import bisect
import json
import math
import signal
import sys
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from harness import CORDON, TIMEOUT, Launcher

PROBES = Path(__file__).with_name("probes.py")


class Testbed(Launcher):
    __test__ = False

    def __init__(self, folder, network):
        super().__init__(folder)
        self.network = network
        self.nodes = {}
        self.figures = {}
        self.monitor = self.events = None
        self.unread = ""
        # By robot: its goals as (stamp, place), and its last diagnostics.
        self.goals, self.statuses = defaultdict(list), defaultdict(dict)
        self.heartbeats, self.sizes, self.bodies = [], [], []

    def close(self):
        for process in self.processes:
            process.send_signal(signal.SIGCONT)
        super().close()
        print(f"--- diagnostics\n{dict(self.statuses)}")
        print(f"--- last goals\n{ {robot: goals[-1:] for robot, goals in self.goals.items()} }")
        if self.events:
            self.events.close()

    def watch(self, robots):
        self.monitor = self.spawn(*self.network.hub.command(sys.executable, PROBES, "watch", *robots))
        self.events = self.monitor.out.open()
        self.until(lambda: self.heartbeats)

    def play(self, host, poses):
        """Publishes these poses from now on. The first call says on which topics."""
        file = self.folder / "poses.json"
        playing = file.exists()
        draft = file.with_suffix(".draft")
        draft.write_text(json.dumps(poses))
        draft.replace(file)
        if not playing:
            self.spawn(*host.command(sys.executable, PROBES, "play", file))

    def start_node(self, host, robot, **parameters):
        settings = [word for name, value in parameters.items() for word in ("-p", f"{name}:={value}")]
        node = host.command(CORDON, "node", "--ros-args", "-r", f"__ns:=/{robot}", *settings)
        self.nodes[robot] = self.spawn(*node)

    def pause(self):
        time.sleep(0.05)
        assert self.monitor.poll() is None, "the monitor has died"
        *lines, self.unread = (self.unread + self.events.read()).split("\n")
        # The middleware logs to standard output too.
        for kind, robot, *rest in (json.loads(line) for line in lines if line.startswith('["')):
            match kind:
                case "goal":
                    self.goals[robot].append(rest)
                case "status":
                    self.statuses[robot] = rest[0]
                case "tracker":
                    self.sizes.append(rest[0])
                case "bodies":
                    self.bodies.append(rest[0])
                case "heartbeat":
                    self.heartbeats.append(rest[0])

    def settle(self, places, since, within=1e-3, stay=20, timeout=TIMEOUT):
        """Waits until all have given `stay` goals at their places. Returns how long they took to come."""

        def arrival(robot):
            stamps = []
            for stamp, goal in reversed(self.goals[robot]):
                if stamp < since or math.dist(goal, places[robot]) >= within:
                    break
                stamps.append(stamp)
            return stamps[-1] if len(stamps) >= stay else None

        self.until(lambda: all(map(arrival, places)), timeout)
        return max(map(arrival, places)) - since

    def payload(self):
        """The mean size of the first robot's latest tracker messages, in bytes."""
        self.until(lambda: len(self.sizes) >= 100)
        return sum(self.sizes[-100:]) / 100

    def silence(self, robot, since):
        """The longest that a robot has given no goal since then, in the monitor's heartbeats of 0.1 s.

        Heartbeats stop while the machine stalls, so a stall does not count as silence.
        """
        stamps = [since, *(stamp for stamp, _ in self.goals[robot] if stamp > since), math.inf]
        counts = [bisect.bisect(self.heartbeats, stamp) for stamp in stamps]
        return max(later - earlier for earlier, later in pairwise(counts))
