"""Runs the benchmarks named on the command line, or all. Exits with 1 if a target is missed."""

import subprocess
import sys
from pathlib import Path

NAMES = (
    "kernel",
    "methods",
    "mask",
    "maps",
    "lattices",
    "scan",
    "placement",
    "patterns",
    "accelerators",
    "corrections",
    "jobs",
    "painting",
    "classroom",
    "pages",
    "imports",
)


def main(names: list[str]) -> bool:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"No benchmark is called {unknown.pop()}: choose from {', '.join(NAMES)}.")
    met = []
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        # A process each, so that none inherits another's heap or thread limits.
        command = [sys.executable, "-m", f"benchmarks.{name}"]
        met.append(subprocess.run(command, cwd=Path(__file__).parents[1]).returncode == 0)
    return all(met)


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
