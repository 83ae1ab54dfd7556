"""Registers a method that the app has never heard of, and prints where the app offers it.

It runs as a script, since the app takes its methods from the library when it is imported.
"""

import json
import sys
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from nullsector.synthesis import Method, option, register_method
from nullsector.synthesis.method import Outcome


@dataclass(frozen=True)
class Ramp(Method):
    """Magnitudes that rise along the array from `floor` in steps of `slope`."""

    name: ClassVar[str] = "ramp"
    label: ClassVar[str] = "Ramp"

    slope: float = option(label="Slope", help="The step between neighbours.", low=0, high=9)
    floor_level: int = option(1, "Floor", key="ramp_floor", low=1, slider=(1, 5, 1))
    sense: Literal["Up", "Down"] = "Up"

    def solve(self, problem):
        ramp = self.floor_level + self.slope * np.arange(len(problem.look))
        weights = problem.look.conj() * (ramp if self.sense == "Up" else ramp[::-1])
        return Outcome(weights, weights, problem.nulls([]))


def main(folder):
    from nullsector_app.screens import SCREENS
    from nullsector_app.settings.design_file import read_design
    from nullsector_app.settings.link import read_link, write_link
    from nullsector_app.web.work.controls import Controls
    from tests.app.commands import refusal, run_json

    array = "--geometry periodic --elements 4 --delta 0.01 --null 0.5"
    chosen = f"{array} --method ramp --slope 2 --ramp-floor 3 --sense down"
    saving = ("--save", f"{folder}/d.json", "--export", f"python:{folder}/d.py")
    found = {"weights": run_json(f"run {chosen} --samples 10", *saving)["weights"]}
    with open(f"{folder}/d.json", "rb") as file:  # noqa: PTH123
        study = read_design(file.read(), "d.json")
    found["link"] = write_link(study)
    found["linked"] = read_link(found["link"])[0].changes() == study.changes()
    for tab in ("design", "compare", "tolerance"):
        found[f"form of {tab}"] = list(Controls(study).state(SCREENS[tab].groups, {}))
    study.set("method", "max-gain")
    found["other form"] = list(Controls(study).state(SCREENS["design"].groups, {}))
    found["compared"] = list(run_json(f"compare {chosen}")["methods"])
    found["not compared"] = run_json(f"compare {array}")["refused"]
    found["missing"] = refusal(f"run {array} --method ramp")
    found["idle"] = refusal(f"run {array} --slope 2")
    found["out of range"] = refusal(f"run {array} --method ramp --slope 10")
    # The script is this program's own, and runs where the method is registered.
    with open(f"{folder}/d.py") as file:  # noqa: PTH123
        exec(file.read(), names := {})
    found["script"] = np.abs(names["weights"]).tolist()
    print(json.dumps(found))


if __name__ == "__main__":
    register_method(Ramp)
    main(sys.argv[1])
