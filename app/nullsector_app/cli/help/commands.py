"""What each command is for, its common flags and two examples."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    """The words of a command's help.

    `common` has the flags that `--help` shows, each with its value's name and a line about it.
    The examples are the words after `nullsector`, under what they do.
    """

    purpose: str
    description: str
    examples: Mapping[str, str]
    common: Mapping[str, str]


_ARRAY = {
    "--example NAME": "Start from an example, such as radar or satellite",
    "--elements N": "A count, or 12x8 for a grid",
    "--geometry NAME": "random, periodic, grid, ring, ...",
    "--spacing LENGTH": "In wavelengths, or as 15mm",
    "--frequency F": "Such as 9.4GHz. Lengths may then be in mm",
    "--layout FILE": "Your own element positions, from a table",
}
_NULLS = {
    "--look DIR": "The beam, as 10deg or as u = sin θ",
    "--sector FROM:TO": "A wide null, as 20deg:25deg",
    "--null DIR": 'A point null, as 30deg or "az=-25,el=15"',
    "--region TEXT": 'A wide null on a plane: "az=20:30,el=0:10"',
}
_ERRORS = {
    "--delta LENGTH": "Positions are within ±δ, as 0.1mm",
    "--gain-error DB": "Each element's rms gain error",
    "--phase-error DEG": "Each element's rms phase error",
    "--phase-bits N": "Bits of the phase shifters",
}
_WEIGHTS = {
    "--method NAME": "Such as least-squares",
    "--taper NAME": "Such as taylor:30, with least-squares",
}
_REQUIREMENT = {
    "--level DB": "Required level of the nulls",
    "--mask DB": "Highest sidelobe allowed, such as -25",
    "--yield SHARE": "Share of builds that must pass",
}
_OUTPUT = {
    "--json": "Print one JSON object, and no summary",
    "--save DESIGN.json": "Write a design file, for any command or the dashboard",
    "--export FORMAT:PATH": "Write a file, such as png:plots.png",
}
_WEIGHTS_OUTPUT = _OUTPUT | {"--export FORMAT:PATH": "Such as csv:weights.csv or html:report.html"}
_DESIGN = _ARRAY | _NULLS | _ERRORS | _WEIGHTS | _REQUIREMENT
_LINE = "--geometry periodic --elements 32 --delta 0.01"

COMMANDS: Mapping[str, Command] = {
    "serve": Command(
        "Open the dashboard. This is the default.",
        "Serves the dashboard, and opens it in a browser.",
        {
            "On a free port, with no browser": "serve --port 0 --no-browser",
            "For a class on the local network": "serve --classroom",
        },
        {},
    ),
    "run": Command(
        "How deep will the null be, and with which weights?",
        "Finds the weights for your nulls, and how deep the nulls will be once the array is built "
        "with its errors.",
        {
            "A null on a line of 32 elements, each placed within 0.01 wavelength": (
                f"run {_LINE} --null 25deg"
            ),
            "The yield of an example at −40 dB, and its weights": (
                "run --example radar --level -40 --export csv:weights.csv"
            ),
        },
        _DESIGN
        | {"--weights FILE": "Judge your own weights, from a table"}
        | _WEIGHTS_OUTPUT
        | {"--papers": "Add the tables against the papers' estimates"},
    ),
    "compare": Command(
        "Which method suits this design best?",
        "Tries every nulling method on one design, and says which does best and at what cost.",
        {
            "Every method on a grid of 8 by 8": "compare --elements 8x8 --delta 0.01 --null 25deg",
            "By their margin to an example's specification": "compare --example radar",
        },
        _DESIGN | _OUTPUT,
    ),
    "tolerance": Command(
        "How many builds pass, and how large may the errors be?",
        "Finds the share of built arrays that meet a requirement, and the largest position "
        "tolerance and the fewest elements that still meet it.",
        {
            "The tolerance that keeps a null under −35 dB in 95% of builds": (
                "tolerance --elements 8x8 --delta 0.01 --null 25deg --level -35"
            ),
            "What an example allows of each kind of error": (
                "tolerance --example radar --samples 1000 --no-fewest"
            ),
        },
        _DESIGN
        | {
            "--samples N": "Builds to simulate",
            "--no-fewest": "Skip the slow search for the fewest elements",
        }
        | _OUTPUT,
    ),
    "scan": Command(
        "Does it pass at every beam, or as a setting varies?",
        "Steers to many beams, or varies any other setting, and finds the share of built arrays "
        "that pass every case.",
        {
            "Five beams of an example": "scan --example radar --over look=0:20:5deg",
            "Its yield against the bits of the phase shifters": (
                "scan --example radar --over phase_bits=4:8:1"
            ),
        },
        {"--over TEXT": "look=-45:45:15deg, or delta=0:0.05:0.01"} | _DESIGN | _WEIGHTS_OUTPUT,
    ),
    "place": Command(
        "Where should the elements go?",
        "Moves or thins the elements, for the best margin to a specification, or else for the "
        "lowest sidelobes.",
        {
            "Move 16 elements along a line of 12 wavelengths": (
                "place --elements 16 --aperture 12 --min-spacing 0.5 --delta 0.01"
            ),
            "Keep 24 of 32 sites": f"place {_LINE} --keep 24",
        },
        {
            "--aperture LENGTH": "The length or diameter to stay within",
            "--min-spacing LENGTH": "No two elements come closer",
            "--keep N": "Thin the array to this many of its sites",
            "--effort X": "2 searches twice as long",
        }
        | _DESIGN
        | _WEIGHTS_OUTPUT,
    ),
    "sidelobes": Command(
        "How high is the peak sidelobe of a random line?",
        "Finds the level that the peak sidelobe of a random line array exceeds with a given "
        "probability, by DonVito and Kassam's theory and by simulation.",
        {
            "100 elements over 100 wavelengths": "sidelobes --elements 100 --aperture 100",
            "How many elements keep it under −15 dB in 99% of layouts": (
                "sidelobes --level -15 --probability 0.01"
            ),
        },
        {
            "--elements N": "Equal elements, at random on a line",
            "--aperture LENGTH": "The line's length in wavelengths",
            "--look DIR": "The beam, as 30deg or as u = sin θ",
            "--probability P": "Chance that the peak is higher",
            "--level DB": "Count the elements that this needs",
            "--samples N": "Arrays to simulate",
        }
        | _OUTPUT,
    ),
    "perturbed": Command(
        "What do random moves do to a periodic line?",
        "Moves the elements of a periodic line at random, as Sallam and Attiya do, and compares "
        "the sidelobes of single arrays with those of their average.",
        {
            "100 elements, with the ends free to move": "perturbed --elements 100 --ends free",
            "Gaussian moves of one wavelength rms": "perturbed --pdf gaussian --spread 2",
        },
        {
            "--elements N": "Half a wavelength apart at first",
            "--pdf NAME": "uniform or gaussian moves",
            "--spread X": "Size of the moves, in half wavelengths",
            "--ends NAME": "End elements pinned or free",
            "--samples N": "Arrays to simulate",
        }
        | _OUTPUT,
    ),
    "validate": Command(
        "Do our numbers agree with the papers'?",
        "Recomputes the numbers that the five papers state, and fails if one of ours has drifted.",
        {"As a report in Markdown": "validate", "For a script": "validate --json"},
        {},
    ),
}
COMMAND_GROUPS = {
    "The dashboard": ("serve",),
    "Your own array": ("run", "compare", "tolerance", "scan", "place"),
    "The papers' experiments": ("sidelobes", "perturbed", "validate"),
}
