"""Arrays of real dipoles: what the command line predicts for them, and what NEC then finds.

``python -m tests.nec.cases`` prints the tables of docs/antenna-accuracy.md.
"""

import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from tests.app.commands import run_json
from tests.nec import judge


def _middles(low, high, count):
    return low + (np.arange(count) + 0.5) / count * (high - low)


@dataclass(frozen=True)
class Case:
    """`sector` is a range of u, with a range of v after it for a planar array."""

    title: str
    layout: str
    sector: tuple[float, ...]
    delta: float
    look: float = 0.0
    theta_step: float = 2.0

    @property
    def is_planar(self):
        return len(self.sector) == 4

    @property
    def deltas(self):
        return [self.delta, self.delta * self.is_planar, 0]

    @property
    def flags(self):
        where = "--region rect:{}:{},{}:{}" if self.is_planar else "--sector={}:{}"
        look = f"{self.look},0" if self.is_planar else self.look
        return (
            f"run {self.layout} {where.format(*self.sector)} --look {look} --delta {self.delta} "
            "--method min-sector-power --samples 10"
        )

    @property
    def directions(self):
        if not self.is_planar:
            return [(u, 0.0) for u in _middles(*self.sector, 15)]
        return [
            (u, v) for u in _middles(*self.sector[:2], 6) for v in _middles(*self.sector[2:], 6)
        ]


_LINE = "--geometry periodic --elements"
_GRID = "--geometry grid --elements"
CASES = [
    Case("8 at λ/2", f"{_LINE} 8", (0.45, 0.5), 0.005),
    Case("16 at λ/2", f"{_LINE} 16", (0.45, 0.55), 0.005),
    Case("16 at λ/2, look 0.5", f"{_LINE} 16", (-0.35, -0.25), 0.005, look=0.5),
    Case("16 at λ/2", f"{_LINE} 16", (0.25, 0.32), 0.02),
    Case("The default line", "", (0.36, 0.38), 0.2, theta_step=0.5),
    Case("The default line", "", (0.36, 0.38), 0.02, theta_step=0.5),
    Case(
        "20 at random in 20 λ", "--aperture 20 --seed 1 --min-spacing 0.4", (0.36, 0.42), 0.01, 0, 1
    ),
    Case(
        "4 × 4 at 0.6 λ",
        f"{_GRID} 16 --spacing 0.6",
        (0.5, 0.56, 0.2, 0.26),
        0.005,
    ),
    Case(
        "5 × 5 at 0.55 λ",
        f"{_GRID} 25 --spacing 0.55",
        (0.1, 0.16, 0.6, 0.66),
        0.005,
    ),
]
"""The constant in the law of the mutual terms was chosen on these."""
LATER_CASES = [
    Case("12 at 0.6 λ, look 0.2", f"{_LINE} 12 --spacing 0.6", (-0.6, -0.5), 0.01, look=0.2),
    Case("10 at 0.4 λ", f"{_LINE} 10 --spacing 0.4", (0.7, 0.8), 0.005),
    Case(
        "14 at random in 10 λ",
        "--elements 14 --aperture 10 --seed 5 --min-spacing 0.3",
        (0.2, 0.26),
        0.01,
        0,
        1,
    ),
    Case("3 × 3 at 0.7 λ", f"{_GRID} 9 --spacing 0.7", (0.4, 0.46, -0.3, -0.24), 0.01),
    Case(
        "4 × 4 at 0.65 λ, look 0.2",
        f"{_GRID} 16 --spacing 0.65",
        (-0.2, -0.14, 0.5, 0.56),
        0.005,
        0.2,
    ),
    Case("4 × 4 at λ/2", f"{_GRID} 16 --spacing 0.5", (0.6, 0.66, 0.3, 0.36), 0.005),
]
"""These were written down after that, and before their results were seen."""


@cache
def _workspace():
    return tempfile.TemporaryDirectory()


@cache
def _solver_files(places, theta_step, phi_step):
    folder = Path(tempfile.mkdtemp(dir=_workspace().name))
    places = np.array(places)
    return (
        judge.embedded_patterns(folder, places, theta_step, phi_step),
        judge.embedded_patterns(folder, [(0, 0, 0)], 5, 10, "alone"),
        judge.write_touchstone(folder, judge.scattering(folder, places)),
    )


@cache
def places_and_files(case):
    places = np.array(run(case, "ideal")["positions"])
    steps = case.theta_step, 6 if case.is_planar else 30
    return places, *_solver_files(tuple(map(tuple, places)), *steps)


@cache
def run(case, name):
    """The command's JSON for a model, such as "embedded" or "matrix drift"."""
    if name == "ideal":
        return run_json(case.flags)
    _, embedded, alone, network = places_and_files(case)
    frequency = ["--frequency", judge.HERTZ]
    flags = {
        "embedded": [*frequency, "--patterns", embedded],
        "matrix": [*frequency, "--patterns", alone, "--coupling", network],
        "dipoles": ["--coupling", "dipoles"],
        "uncompensated": ["--uncompensated"],
        "drift": ["--coupling-drift"],
    }
    return run_json(case.flags, *(flag for word in name.split() for flag in flags[word]))


def weights(case, name):
    return np.array(run(case, name)["weights"]) @ [1, 1j]


def said(case, name):
    """The sector level in dB that the product gives."""
    return run(case, name)["metrics"]["sector_power_db"]


def found(case, name):
    """The sector level in dB that NEC finds on 40 displaced builds, for the product's weights."""
    # Weights that ignore coupling are the same whatever they are judged on.
    return _on_builds(case)["ideal" if "uncompensated" in name else name]


@cache
def _on_builds(case):
    names = ("ideal", "embedded", "embedded drift", "matrix", "dipoles")
    places, embedded, *_ = places_and_files(case)
    sets = [weights(case, name) for name in names]
    where = (case.look, 0), case.directions, case.deltas
    levels = judge.sector_power_db(embedded.parent, places, sets, *where)
    return dict(zip(names, levels.tolist(), strict=True))


@cache
def small_errors(case):
    places, embedded, *_ = places_and_files(case)
    return judge.SmallErrors(embedded.parent, places, (case.look, 0), case.directions, case.deltas)


def _print_tables():
    def table(cases, *columns):
        for case in cases:
            cells = (", ".join(f"{x:.1f}" for x in column(case)) for column in columns)
            sector = ", ".join(f"{a}:{b}" for a, b in np.reshape(case.sector, (-1, 2)))
            print(
                " | ".join([f"| {case.title}", sector, str(case.delta), *cells]).replace("-", "−"),
                "|",
            )
        print()

    def sampled(name):
        return lambda case: (said(case, name), found(case, name))

    def precise(name):
        return lambda case: (said(case, name), small_errors(case).level_db(weights(case, name)))

    small = [case for case in CASES + LATER_CASES if case.delta < 0.1]
    embedded = ("ideal", "embedded uncompensated", "embedded", "embedded drift")
    table(CASES, *map(sampled, embedded))
    table(
        small,
        *map(precise, ("ideal", "embedded", "embedded drift")),
        lambda case: [small_errors(case).least_db()],
    )
    table(small, *map(precise, ("matrix", "matrix drift", "dipoles", "dipoles drift")))


if __name__ == "__main__":
    _print_tables()
