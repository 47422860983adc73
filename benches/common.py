"""What the benchmarks share: the programs, a team to run, a resource meter, and the rows of the table."""

import json
import os
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
CORDON = str(RELEASE / "cordon")

# A child inherits its parent's peak memory, so Cordon is started from a minimal interpreter.
METER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024)
sys.exit(status != 0)
"""


@dataclass
class Run:
    """What one command printed, and what it took, in seconds and bytes."""

    result: dict[str, Any]
    cpu: float
    memory: float


def cordon(*arguments: object) -> Run:
    command = [sys.executable, "-ISc", METER, CORDON, *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"error: cordon {' '.join(command[4:])} failed:\n{done.stderr}")
    result, cost = done.stdout.strip().rsplit("\n", 1)
    return Run(json.loads(result), *map(float, cost.split()))


@dataclass
class Row:
    """Two figures of one run, whose ratio may have a goal."""

    what: str
    figure: float
    against: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None

    HEADER = "| benchmark | figures | ratio | goal | |\n| --- | --- | --- | --- | --- |"

    def __str__(self) -> str:
        ratio, goal, met = self.figure / self.against, "", None
        if self.at_most is not None:
            goal, met = f"at most {self.at_most:g}", ratio <= self.at_most
        if self.at_least is not None:
            goal, met = f"at least {self.at_least:g}", ratio >= self.at_least
        figures = " / ".join(f"{float(f'{figure:.3g}'):g}" for figure in (self.figure, self.against))
        verdict = {None: "", True: "met", False: "**missed**"}[met]
        return f"| {self.what} | {figures} {self.unit} | {ratio:.2f} | {goal} | {verdict} |"


def team(count: int, graph: str = "ring", rate: int = 20) -> dict[str, Any]:
    """A scenario of the published iteration. Everything circles, and the box holds some robots back."""
    draw = random.Random(0).uniform

    def point() -> list[float]:
        return [round(draw(0, 20), 3), round(draw(0, 20), 3)]

    def circle(centre: list[float]) -> dict[str, Any]:
        return {"circle": {"centre": centre, "radius": 1, "period": round(draw(25, 40), 1)}}

    weights = {"intruder_weight": 1, "target_weight": 1, "centre_weight": 10}
    threat = {"weighting": "threat", "threat_radius": 5, "max_threat": 1}
    return {
        "version": 1,
        "frame": "map",
        "rate": rate,
        "problem": {"kind": "surveillance", **weights, **threat},
        "algorithm": {"step": 0.1, "blend": 0.5, "lookahead": False, "keep_feasible": False},
        "graph": graph,
        "target": circle([10, 10]),
        "robots": [
            {"name": f"robot_{index + 1}", "start": point(), "intruder": circle(point())}
            for index in range(count)
        ],
        "constraints": [{"box": {"min": [6, 6], "max": [14, 14]}}],
    }


def with_defaults(scenario: dict[str, Any]) -> dict[str, Any]:
    """The same team as users run it: with an automatic step, lookahead, and feasible waypoints."""
    return {key: value for key, value in scenario.items() if key != "algorithm"}


def save(scenario: dict[str, Any], path: Path) -> Path:
    """JSON is YAML too."""
    path.write_text(json.dumps(scenario, indent=1))
    return path


def progress(text: str) -> None:
    """On a terminal, the next line is written over this one, so that the table stays whole."""
    sys.stderr.write(f"\033[K{text}\r" if sys.stderr.isatty() else f"{text}\n")
