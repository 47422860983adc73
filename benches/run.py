"""Runs the benchmarks and prints a Markdown table. See docs/benchmarks.md."""

import argparse
import importlib
import subprocess
import sys
import tempfile
from pathlib import Path

from common import ROOT, Row

BUILD = "cargo build --locked --release --features ros --bin cordon --example bare_node"

# Each module is imported only when it runs, as some need ROS 2 or rosbags.
BENCHMARKS = {
    "sim": ("simulator", "speed"),
    "scale": ("simulator", "scale"),
    "replay": ("replay", "streaming"),
    "node": ("nodes", "cost"),
    "delay": ("nodes", "delay"),
    "soak": ("nodes", "soak"),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)} [default: all]")
    arguments = parser.parse_args()
    for name in set(arguments.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark `{name}`; choose from {', '.join(BENCHMARKS)}")
    if subprocess.run(BUILD.split(), cwd=ROOT).returncode:
        sys.exit("error: the build failed")
    print(Row.HEADER, flush=True)
    for name in arguments.names or BENCHMARKS:
        module, function = BENCHMARKS[name]
        with tempfile.TemporaryDirectory() as folder:
            rows = list(getattr(importlib.import_module(module), function)(Path(folder)))
        print(*rows, sep="\n", flush=True)


if __name__ == "__main__":
    main()
