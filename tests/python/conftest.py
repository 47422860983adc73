"""Fixtures for tests that run real processes."""

import fcntl
import os
import tempfile
from pathlib import Path

import pytest


@pytest.fixture
def domain(monkeypatch, tmp_path):
    """Puts this process and its children on a ROS domain of their own, which stays on this machine."""
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    if os.environ.get("ROS_DISTRO") == "humble":
        monkeypatch.setenv("ROS_LOCALHOST_ONLY", "1")
    monkeypatch.delenv("ROS_STATIC_PEERS", raising=False)
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "log"))

    # The locks keep test runs apart. The domain left longest ago has the least traffic still in flight.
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
    """The other party: an rclpy node that also starts `cordon` processes, and ends them after the test."""
    from party import Party  # Here, so that the tests that need no ROS can run without it.

    party = Party(tmp_path)
    yield party
    party.close()
