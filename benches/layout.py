"""Rewrites src/layout.ld, the list of the functions that a node runs, from traces of real ones."""

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

from common import CORDON, ROOT, cordon, progress
from nodes import guarding
from rig import Contender

SCRIPT = """\
/* The functions that a node runs, kept together: see build.rs. Written by `scripts/bench --layout`. */
SECTIONS {{
  .text.node : {{
    *crt*.o(.text)
{sections}
  }}
}} INSERT BEFORE .text;
"""

# One of Rust's two manglings writes each of these as a single letter.
PRIMITIVE = re.compile(r"[fiu](\d+|size)|bool|char|str")


class Traced(Contender):
    """Cordon, with its first node under Callgrind. The trace goes beside the scenario."""

    def commands(self, path: Path, rate: int, robots: list[str]) -> list[list[object]]:
        first, *rest = super().commands(path, rate, robots)
        flags = ["--demangle=no", "--compress-strings=no", f"--callgrind-out-file={path.parent}/trace.%p"]
        return [["valgrind", "--quiet", "--tool=callgrind", *flags, *first], *rest]


TRACED = Traced("Cordon under Callgrind", "cordon")


def trace_benchmark(folder: Path) -> None:
    with guarding(TRACED, folder) as rig:
        rig.play(10)
        rig.processes[0].terminate()
        rig.processes[0].wait()


def trace_team(scenario: Path, folder: Path) -> None:
    """The world and the nodes of a scenario, with the first node under Callgrind."""
    path = Path(shutil.copy(scenario, folder))
    team = cordon("check", path).result
    world: list[object] = [CORDON, "world", "--ros-args", "-p", f"scenario:={path}", "-p", "bodies:=true"]
    commands = *TRACED.commands(path, team["rate"], team["robots"]), world
    processes = [subprocess.Popen([*map(str, command), "--log-level", "error"]) for command in commands]
    try:
        time.sleep(30)
    finally:
        for process in processes:
            process.terminate()
        statuses = [process.wait() for process in processes]
    if any(statuses):
        sys.exit(f"error: the team of {scenario} failed")


def symbols(*flags: str) -> list[str]:
    listing = subprocess.check_output(["nm", "--no-sort", "--defined-only", *flags, CORDON], text=True)
    return [line.split(" ", 2)[2] for line in listing.splitlines()]


def without_generics(name: str) -> str:
    """`<Vec<T> as Drop>::drop::{{closure}}` becomes `<Vec as Drop>::drop`."""
    name = re.sub(r"<impl (?:.* for )?([\w:]+)", r"\1<", name.replace("->", ""))
    while (shorter := re.sub(r"(?<=[\w:<])<[^<>]*>", "", name)) != name:
        name = shorter
    return name.split("{")[0]


def pattern(name: str) -> str:
    """Matches by owner and name alone, as the rest of a symbol varies with the compiler and its mangling."""
    if "::" not in name:
        return name
    if dropped := re.search(r"drop_in_place(?:::)?<\[?(?:\w+::)*(\w+)", name):
        return f"*drop_in_place*{dropped[1]}*"
    path = re.sub(r"(::\w+) as [^>]*", r"\1", without_generics(name))
    *owners, function = (word for word in re.findall(r"\w+", path) if not PRIMITIVE.fullmatch(word))
    # A length keeps `next` from matching `next_value`, but the manglings count these two kinds differently.
    length = "" if function.startswith("_") or "shim" in name else len(function)
    return "*".join(["", *owners[-1:], f"{length}{function}", ""])


def patterns_run(folder: Path) -> list[str]:
    """For the functions in the traces so far."""
    traces = "".join(path.read_text() for path in folder.glob("trace.*"))
    ran = set(re.findall(r"^fn=([^'\n]+)", traces, re.MULTILINE))
    names = zip(symbols(), symbols("--demangle"), strict=True)
    return sorted({pattern(name) for symbol, name in names if symbol in ran})


def write(folder: Path) -> None:
    subprocess.run([ROOT / "scripts/install-system", "valgrind"], check=True)
    progress("tracing the benchmark's team")
    trace_benchmark(folder)
    patterns = patterns_run(folder)
    # What each further scenario adds comes last, so that a node that does not need it does not map it.
    for name in "surveillance.yaml", "field.yaml":
        progress(f"tracing {name}")
        trace_team(ROOT / "config" / name, folder)
        patterns += patterns_run(folder)
    sections = "\n".join(f"    *(.text.{pattern})" for pattern in dict.fromkeys(patterns))
    (ROOT / "src/layout.ld").write_text(SCRIPT.format(sections=sections))
