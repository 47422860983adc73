"""Finds a Gazebo server and a bridge, and builds the small C++ programs that the Gazebo tests use."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from ament_index_python import PackageNotFoundError, get_package_prefix

HERE = Path(__file__).parent
SERVERS = {"harmonic": ("8.", ["gz", "sim"]), "fortress": ("6.", ["ign", "gazebo"])}


def build(source, libraries, folder):
    """Compiles one file, or skips the test where the libraries are not installed."""
    if not shutil.which("pkg-config"):
        pytest.skip("needs pkg-config")
    flags = subprocess.run(["pkg-config", "--cflags", "--libs", *libraries], capture_output=True, text=True)
    if flags.returncode != 0:
        pytest.skip(f"needs the headers of {' and '.join(libraries)}")
    program = folder / Path(source).stem
    subprocess.run(
        ["c++", "-std=c++17", HERE / source, "-o", program, *shlex.split(flags.stdout)], check=True
    )
    return program


def find_server():
    """The release and the command of a Gazebo on the PATH, or skips the test."""
    for release, (version, command) in SERVERS.items():
        if shutil.which(command[0]):
            found = subprocess.run([*command, "--versions"], capture_output=True, text=True)
            if found.stdout.startswith(version):
                return release, command
    pytest.skip("needs a Gazebo server: Harmonic's `gz sim` or Fortress's `ign gazebo`")


def find_bridge(release, folder):
    """The command of ros_gz_bridge, or else of our relay."""
    try:
        return [f"{get_package_prefix('ros_gz_bridge')}/lib/ros_gz_bridge/parameter_bridge"]
    except PackageNotFoundError:
        if release != "fortress":
            pytest.skip("needs ros_gz_bridge, as the relay speaks only to Fortress")
    transport = build("relay/transport.cc", ["ignition-transport11", "ignition-msgs8"], folder)
    return [sys.executable, str(HERE / "relay/parameter_bridge.py"), str(transport)]


def isolate(monkeypatch, folder):
    """Keeps Gazebo's traffic on this machine and apart from any other Gazebo's, and its files in `folder`."""
    for prefix in ("GZ", "IGN"):
        monkeypatch.setenv(f"{prefix}_IP", "127.0.0.1")
        monkeypatch.setenv(f"{prefix}_PARTITION", f"cordon_test_{os.getpid()}_{os.environ['ROS_DOMAIN_ID']}")
        monkeypatch.delenv(f"{prefix}_RELAY", raising=False)
    monkeypatch.setenv("HOME", str(folder))
