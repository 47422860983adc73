"""`cargo install`, from a git URL and from a built package, gives a program that needs none of its source."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TARGET = ROOT / os.environ.get("CARGO_TARGET_DIR", "target")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(prefix, *source):
    """Reuses the built dependencies, but builds `cordon` itself under a profile of its own."""
    settings = {
        "build.build-dir": json.dumps(str(TARGET)),
        "profile.dev.package.cordon.opt-level": 0,
        "profile.dev.package.cordon.debug": "false",
        "profile.dev.incremental": "false",
    }
    config = [f"--config={key}={value}" for key, value in settings.items()]
    output = ["--root", prefix, "--target-dir", prefix / "target"]
    run("cargo", "install", "--debug", "--locked", *output, *config, *source, cwd=ROOT)


def from_git(prefix, features):
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    # The same URL each time, so that builds do not pile up.
    clone = TARGET / "cordon-install-test"
    shutil.rmtree(clone, ignore_errors=True)
    run("git", "clone", ROOT, clone)
    try:
        install(prefix, "--git", clone.as_uri(), *features)
    finally:
        cache = Path(os.environ.get("CARGO_HOME", Path.home() / ".cargo")) / "git"
        for copy in [clone, *cache.glob(f"*/{clone.name}-*")]:
            shutil.rmtree(copy)


def from_package(prefix, features):
    run("cargo", "package", "--locked", "--no-verify", "--allow-dirty", "--target-dir", prefix, cwd=ROOT)
    (package,) = prefix.glob("package/*.crate")
    assert package.stat().st_size < 2 << 20
    # With the package's own old dates, cargo would take an earlier build for fresh.
    run("tar", "--extract", "--touch", "--file", package, cwd=package.parent)
    source = package.with_suffix("")
    assert not {".ci", "fuzz"} & {path.name for path in source.iterdir()}
    install(prefix, "--path", source, *features)
    shutil.rmtree(package.parent)


@pytest.mark.parametrize("source", [from_git, from_package])
@pytest.mark.parametrize("with_ros", [False, True], ids=["plain", "ros"])
def test_the_installed_program_works_with_its_source_gone(domain, tmp_path, source, with_ros):
    if with_ros and "ROS_DISTRO" not in os.environ:
        pytest.skip("needs a sourced ROS 2")
    source(tmp_path / "prefix", ["--features", "ros"] if with_ros else [])
    program = tmp_path / "prefix/bin/cordon"
    options = {"cwd": tmp_path, "env": None if with_ros else {}, "timeout": 300}

    def cordon(line):
        return run(program, *line.split(), **options)

    cordon("init team.yaml")
    assert len(json.loads(cordon("check team.yaml --json"))["robots"]) == 5
    simulated = json.loads(cordon("sim team.yaml --steps 100 --json --report run.html --record bag"))
    assert "robot_5" in (tmp_path / "run.html").read_text()
    replayed = json.loads(cordon("replay bag --scenario team.yaml --json"))
    assert replayed["final"].keys() == simulated["final"].keys()
    cordon("replay bag --scenario team.yaml --verify")
    cordon("gazebo team.yaml --out world")
    assert "robot_5" in (tmp_path / "world/world.sdf").read_text()
    if with_ros:
        assert len(json.loads(cordon("team team.yaml --duration 15 --json"))["robots"]) == 5
    else:
        refused = subprocess.run([program, "team", "team.yaml"], capture_output=True, text=True, **options)
        assert refused.returncode == 2
        assert "--features ros" in refused.stderr
