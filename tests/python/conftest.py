"""Fixtures for tests that run real processes."""

import fcntl
import os
import tempfile
from contextlib import closing
from pathlib import Path

import pytest

FIGURES = pytest.StashKey()
pytest.register_assert_rewrite("network", "ring", "testbed")


@pytest.fixture
def domain(monkeypatch, tmp_path):
    """Puts this process and its children on a ROS domain of their own, which stays on this machine."""
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    if os.environ.get("ROS_DISTRO") == "humble":
        monkeypatch.setenv("ROS_LOCALHOST_ONLY", "1")
    monkeypatch.delenv("ROS_STATIC_PEERS", raising=False)
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros"))

    # The locks keep test runs apart. The least recently used domain has the least traffic still in flight.
    folder = Path(tempfile.gettempdir()) / f"cordon-domains-{os.getuid()}"
    folder.mkdir(exist_ok=True)
    locks = [folder / str(number) for number in range(50, 100)]
    for path in sorted(locks, key=lambda path: path.stat().st_mtime if path.exists() else 0):
        with path.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            path.touch()
            monkeypatch.setenv("ROS_DOMAIN_ID", path.name)
            yield int(path.name)
            return
    pytest.fail("every ROS domain is taken by another test")


@pytest.fixture
def ros(domain, tmp_path):
    """An rclpy node that also starts `cordon` processes, and ends them after the test."""
    from harness import Probe  # Here, so that the tests that need no ROS can run without it.

    probe = Probe(tmp_path)
    yield probe
    probe.close()


@pytest.fixture
def bed(monkeypatch, tmp_path, request):
    """Starts nodes in network namespaces, where DDS has only UDP. What it measures is printed at the end."""
    from network import Network
    from testbed import Testbed

    for name in ("ROS_LOCALHOST_ONLY", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.delenv("FASTRTPS_DEFAULT_PROFILES_FILE", raising=False)
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    monkeypatch.setenv("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros"))
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}:/usr/sbin:/sbin")

    with closing(Network()) as network, closing(Testbed(tmp_path, network)) as testbed:
        request.config.stash.setdefault(FIGURES, {})[request.node.name] = testbed.figures
        yield testbed


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the long tests in network namespaces")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: takes minutes or the whole machine, and so needs --long")


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not item.config.getoption("long"):
        pytest.skip("long: scripts/faults runs it")


def pytest_terminal_summary(terminalreporter, config):
    for test, figures in config.stash.get(FIGURES, {}).items():
        terminalreporter.section(test, "-")
        for name, figure in figures.items():
            terminalreporter.line(f"{name:<64}{figure}")
