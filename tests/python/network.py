"""A network of hosts on one bridge, made of network namespaces, with no way out.

The namespaces have no names. Each lasts only while a process is in it, and those die with the test's own.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SUBNET = "192.0.2"
DELAY_LINE = Path(__file__).with_name("delay_line.py")
# Without root, a user namespace gives the right to make the others.
ROOTLESS = os.geteuid() != 0


class Host:
    """One network namespace."""

    def __init__(self, address, *unshare):
        self.address = address
        self.holder = subprocess.Popen(
            [*unshare, "--net", "sh", "-c", "echo made; exec cat"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        # Until it says so, the holder is still on the machine's own network.
        if (answer := self.holder.stdout.readline()) != "made\n":
            self.close()
            pytest.skip(f"network namespaces cannot be made here: {answer.strip()}")
        user = ["--user", "--preserve-credentials"] if ROOTLESS else []
        self.enter = ["nsenter", f"--target={self.holder.pid}", *user, "--net"]

    def close(self):
        self.holder.kill()
        self.holder.communicate()

    def command(self, *words):
        """The words that run a program here."""
        return [*self.enter, "setpriv", "--pdeathsig", "KILL", *map(str, words)]

    def run(self, *words, script=None):
        done = subprocess.run(self.command(*words), input=script, capture_output=True, text=True)
        assert done.returncode == 0, f"{words}: {done.stderr}"
        return done.stdout

    def ip(self, *lines):
        self.run("ip", "-batch", "-", script="\n".join(lines))

    def bring_up(self, link):
        self.ip(
            "link set lo up",
            f"address add {self.address}/24 dev {link}",
            f"link set {link} up",
            f"route add 224.0.0.0/4 dev {link}",
        )

    def filter(self, *rules):
        """Replaces the nftables rules for what arrives, and so zeroes their counters."""
        chain = "\n".join(["type filter hook input priority 0", *rules])
        self.run(
            "nft", "-f", "-", script=f"flush ruleset\ntable ip faults {{\nchain in {{\n{chain}\n}}\n}}\n"
        )

    def sent(self, link):
        """The `packets` and `bytes` that have left by a link, Ethernet headers included."""
        return json.loads(self.run("ip", "-json", "-stats", "link", "show", link))[0]["stats64"]["tx"]

    def counter(self, comment):
        """The `packets` and `bytes` that the rule with this comment has counted."""
        listing = json.loads(self.run("nft", "--json", "list", "ruleset"))["nftables"]
        rule = next(item["rule"] for item in listing if item.get("rule", {}).get("comment") == comment)
        return next(part["counter"] for part in rule["expr"] if "counter" in part)


class Network:
    """`hub` holds the bridge. Its own address is spared every fault, so that a monitor there sees all."""

    def __init__(self):
        for tool in ("unshare", "nsenter", "setpriv", "ip", "nft"):
            if not shutil.which(tool):
                pytest.skip(f"there is no `{tool}` on the PATH")
        self.hub = Host(f"{SUBNET}.1", "unshare", *(["--map-root-user"] if ROOTLESS else []))
        self.hosts = {}
        self.multicast = True
        try:
            self.hub.ip("link add bridge type bridge mcast_snooping 0")
            self.hub.filter("numgen random mod 100 < 30 counter")
        except AssertionError as refusal:
            self.close()
            pytest.skip(f"this kernel has no bridges or no nftables: {refusal}")
        self.hub.bring_up("bridge")

    def close(self):
        for host in (*self.hosts.values(), self.hub):
            host.close()

    def add(self, name):
        host = self.hosts[name] = Host(f"{SUBNET}.{len(self.hosts) + 2}", *self.hub.enter, "unshare")
        self.hub.ip(
            f"link add {name} type veth peer name radio netns {host.holder.pid}",
            f"link set {name} master bridge up",
        )
        host.bring_up("radio")
        return host

    def delay(self, name, seconds):
        """Gives the command that delays what other hosts send to one. Its link is down until that runs."""
        self.hub.ip(
            f"link set {name} nomaster",
            f"link add {name}a type veth peer name {name}b",
            f"link set {name}a up",
            f"link set {name}b master bridge up",
        )
        return self.hub.command(sys.executable, DELAY_LINE, f"{name}a", name, seconds, self.hub.address)

    def impair(self, loss=0, apart=((), ())):
        """Drops a percentage of all packets between hosts, and all between the two groups in `apart`."""
        for name, host in self.hosts.items():
            cut = [other for near, far in (apart, apart[::-1]) if name in near for other in far]
            host.filter(
                f"ip saddr {{ {self.hub.address}, {host.address}, 127.0.0.0/8 }} accept",
                f'ip daddr 224.0.0.0/4 counter {"" if self.multicast else "drop"} comment "multicast"',
                *(f'ip saddr {self.hosts[other].address} counter drop comment "{other}"' for other in cut),
                *(
                    f'ip saddr {peer.address} meta l4proto udp counter comment "from {other}"'
                    for other, peer in self.hosts.items()
                ),
                f'numgen random mod 100 < {loss} counter drop comment "lost"',
                'counter comment "kept"',
            )
