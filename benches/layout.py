"""Rewrites src/layout.ld, the list of the functions that a node runs, from a trace of a real one."""

import re
import subprocess
from pathlib import Path

from common import CORDON, ROOT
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
    """Cordon, with its first node under Callgrind."""

    def commands(self, path: Path, rate: int, robots: list[str]) -> list[list[object]]:
        first, *rest = super().commands(path, rate, robots)
        flags = ["--demangle=no", "--compress-strings=no", f"--callgrind-out-file={path.with_name('trace')}"]
        return [["valgrind", "--tool=callgrind", *flags, *first], *rest]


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


def write(folder: Path) -> None:
    subprocess.run([ROOT / "scripts/install-system", "valgrind"], check=True)
    with guarding(Traced("Cordon under Callgrind", "cordon"), folder) as rig:
        rig.play(10)
        rig.processes[0].terminate()
        rig.processes[0].wait()
    ran = set(re.findall(r"^fn=([^'\n]+)", (folder / "trace").read_text(), re.MULTILINE))
    names = zip(symbols(), symbols("--demangle"), strict=True)
    patterns = sorted({pattern(name) for symbol, name in names if symbol in ran})
    sections = "\n".join(f"    *(.text.{pattern})" for pattern in patterns)
    (ROOT / "src/layout.ld").write_text(SCRIPT.format(sections=sections))
