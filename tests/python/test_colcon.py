"""A plain `colcon build`, in a workspace that holds this checkout."""

import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from harness import ROOT


def test_the_package_has_the_crates_version_and_names_what_the_launch_files_use():
    package = ElementTree.parse(ROOT / "package.xml")
    assert f'\nversion = "{package.findtext("version")}"' in (ROOT / "Cargo.toml").read_text()
    launch = "".join(path.read_text() for path in (ROOT / "launch").glob("*.py"))
    used = set(re.findall(r'(?:package="|^from )((?:launch|ament|ros|rviz)\w*)', launch, re.MULTILINE))
    assert {"launch_ros", "ros_gz_bridge"} <= used <= {entry.text for entry in package.iter("exec_depend")}


@pytest.mark.skipif(not shutil.which("colcon"), reason="needs colcon")
def test_a_plain_build_installs_a_package_that_ros_finds_and_runs(domain, monkeypatch, tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/cordon").symlink_to(ROOT)
    # Shares the checkout's release build. The package has to choose its messages without the help of ros-env.
    monkeypatch.setenv("CARGO_TARGET_DIR", str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target")))
    monkeypatch.delenv("IDL_PACKAGE_FILTER", raising=False)
    subprocess.run(["colcon", "build"], cwd=tmp_path, check=True)

    def sourced(command):
        script = f". install/setup.bash && {command}"
        done = subprocess.run(
            ["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        assert "not found" not in done.stderr
        return done.stdout

    prefix = tmp_path / "install/cordon"
    found = sourced("python3 -c 'import ament_index_python as a; print(a.get_package_prefix(\"cordon\"))'")
    assert found.strip() == str(prefix)
    installed = {path.name for path in (prefix / "share/cordon/launch").iterdir()}
    assert installed == {f"{name}.launch.py" for name in ("robot", "team", "gazebo", "loopback")}
    demo = (
        f"{prefix}/lib/cordon/cordon team {prefix}/share/cordon/config/surveillance.yaml --duration 15 --json"
    )
    assert len(json.loads(sourced(demo))["robots"]) == 5

    # Whatever of ROS the program links has to be a declared dependency.
    declared = {entry.text for entry in ElementTree.parse(ROOT / "package.xml").iter("depend")}
    needed = re.findall(
        r"NEEDED.*\[lib(\w+?)(?:__\w+)?\.so\]", sourced(f"readelf -d {prefix}/lib/cordon/cordon")
    )
    assert "rcl" in needed
    # In the private ROS 2, rmw_implementation is a link to the one middleware.
    assert set(needed) - {"rmw_fastrtps_cpp"} <= declared
