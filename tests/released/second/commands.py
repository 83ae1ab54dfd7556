"""The flags and the JSON keys of the command line.

`python -m tests.released.second.commands` prints them. commands.json is from the second release.
"""

import contextlib
import io
import json
import re

from nullsector_app.cli import main
from tests.app.commands import run_json

_COMMANDS = ("serve", "run", "compare", "tolerance", "sidelobes", "perturbed", "validate")
_LINE = "--geometry periodic --elements 16 --delta 0.01 --sector 0.45:0.5"
_LINES = (
    "run --samples 50 --percentile-band 90 --builds 2 --ratio --beams",
    f"run {_LINE} --samples 50 --coupling dipoles --method min-sector-power",
    f"run {_LINE} --samples 50 --mask -10 --main-lobe 0.2 --dead 5",
    f"run {_LINE} --samples 50 --panel-size 4 --panel-delta-z 0.02 --bandwidth 2%",
    f"run {_LINE} --samples 50 --worst-case --method least-squares --taper chebyshev:25",
    "run --elements 6x6 --delta 0.01 --null az=-25,el=15 --samples 20 --polar --az-el-cuts",
    f"compare {_LINE}",
    f"tolerance {_LINE} --samples 200 --level -25 --worst-case --sweeps",
    f"tolerance {_LINE} --samples 200 --level -25 --phase-error 1 --workshop --no-fewest",
    "sidelobes --elements 30 --aperture 30 --samples 200",
    "perturbed --elements 30 --samples 200",
)


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([command, "--help-all"])
    # The help on a flag starts further in, and may mention other commands' flags.
    headings = re.findall(r"^  (-.*?)(?:  |$)", printed.getvalue(), re.MULTILINE)
    return set(re.findall(r"--[\w-]+", " ".join(headings)))


def json_keys(line):
    return set(_paths(run_json(line), ""))


def _paths(value, prefix):
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, prefix)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            # Which offers are made is advice, and may change.
            if key != "offers":
                yield from _paths(item, f"{prefix}{key}.")


if __name__ == "__main__":
    found = {
        "flags": {command: " ".join(sorted(flags(command))) for command in _COMMANDS},
        "keys": {line: " ".join(sorted(json_keys(line))) for line in _LINES},
    }
    print(json.dumps(found, indent=1))
