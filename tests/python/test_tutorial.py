"""The commands of docs/tutorial.md, run as they are printed."""

import os
import re
from contextlib import closing
from pathlib import Path

from harness import CORDON, ROOT, Launcher

ROBOTS = [f"robot_{number}" for number in range(1, 6)]


def test_the_tutorial_works_from_an_empty_folder(domain, tmp_path):
    programs, folder = tmp_path / "bin", tmp_path / "work"
    programs.mkdir()
    folder.mkdir()
    (programs / "cordon").symlink_to(Path(CORDON).resolve())
    environment = {**os.environ, "PATH": f"{programs}:{os.environ['PATH']}"}

    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    outputs = []
    with closing(Launcher(tmp_path)) as launcher:
        for block in blocks:
            shell = launcher.spawn("bash", "-e", "-c", block.strip(), cwd=folder, env=environment)
            assert launcher.finish(shell) == 0, block
            outputs.append(shell.out.read_text())
    check, _, team, bag, replay = outputs

    assert "5 robots" in check
    for report in ("sim.html", "replay.html"):
        assert "robot_5" in (folder / report).read_text()
    for robot in ROBOTS:
        goals, distance = re.search(rf"^{robot} +(\d+) +(\S+)", team, re.MULTILINE).groups()
        assert int(goals) > 0 and float(distance) < 0.5
        assert f"/{robot}/journal" in bag
    assert f"verified {400 * len(ROBOTS)} goals" in replay
