"""What a first script is likely to try works, or says how it was read."""

import inspect
import math
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns

LINE = ns.periodic_line(8)
PLANE = ns.grid(16)
DESIGN = ns.Design(LINE, tolerance=ns.Tolerance(0.01), sectors=[(0.5, 0.55)], bandwidth=0.02)
DIPOLES = replace(DESIGN, coupling=ns.DipoleCoupling(), bandwidth=0)
ARGUMENTS = {
    "design": DESIGN,
    "layout": LINE,
    "cut": ns.Cut(-1, 1, 11),
    "requirement": ns.Requirement(-20),
    "format": "csv",
    "count": 2,
}
_SPECIAL = {
    "array_pattern": {"u": [0.1, 0.2]},
    "active_reflection": {"design": DIPOLES},
    "level_with_coupling_drift_db": {"design": DIPOLES},
}
TAKE_WEIGHTS = [
    value
    for package in (ns, ns.files)
    for name in package.__all__
    if inspect.isfunction(value := getattr(package, name))
    and "weights" in inspect.signature(value).parameters
    and "path" not in inspect.signature(value).parameters
]


@pytest.mark.parametrize("function", TAKE_WEIGHTS, ids=lambda function: function.__name__)
def test_a_solution_stands_for_its_weights(function):
    parameters = inspect.signature(function).parameters
    arguments = {name: value for name, value in ARGUMENTS.items() if name in parameters}
    arguments |= _SPECIAL.get(function.__name__, {})
    solution = ns.synthesize(DESIGN)
    with_weights = function(weights=solution.weights, **arguments)
    assert repr(function(weights=solution, **arguments)) == repr(with_weights)


def test_a_solution_can_be_given_to_another_method():
    solution = ns.synthesize(DESIGN)
    for method in (ns.Given(solution), ns.LeastSquares(taper=ns.GivenWeights(solution))):
        assert ns.synthesize(DESIGN, method).weights == pytest.approx(solution.weights)


@pytest.mark.parametrize(
    "sine_of",
    [
        lambda angle: ns.Design(LINE, look=angle).look.u,
        lambda angle: ns.Design(LINE, nulls=[angle]).nulls[0].u,
        lambda angle: ns.Design(LINE, sectors=[(0.2, angle)]).sectors[0].high,
        lambda angle: ns.Direction(angle).u,
        lambda angle: ns.Null(angle, order=1).u,
        lambda angle: ns.Disc(angle, 0, 0.1).u,
        lambda angle: ns.Rectangle(0.1, angle, 0, 0.1).u_high,
    ],
)
def test_the_advice_for_an_angle_works(sine_of):
    with pytest.raises(ns.InputError) as refusal:
        sine_of(30)
    text, number = re.search(r"(?:write (.*)|is ([\d.]+))\.$", str(refusal.value)).groups()
    assert sine_of(text or float(number)) == pytest.approx(0.5)


@given(st.floats(-90, 90), st.sampled_from(["deg", " degrees", "°", "DEG"]))
def test_an_angle_as_text_is_its_sine(angle, unit):
    assert ns.Direction(f"{angle}{unit}").u == math.sin(math.radians(angle))


@pytest.mark.parametrize("look", ["30", "91deg", "north", ("30deg", "45deg"), ("30deg", 0.2)])
def test_other_text_is_refused(look):
    with pytest.raises(ns.InputError, match="The look direction"):
        ns.Design(LINE, look=look)


def test_one_null_or_region_needs_no_list():
    design = ns.Design(LINE, nulls="-30deg", sectors=ns.Sector(0.3, 0.4))
    assert (design.nulls[0].u, design.sectors[0].low) == pytest.approx((-0.5, 0.3))
    with pytest.raises(ns.InputError, match=re.escape("sectors=[(low, high)]")):
        ns.Design(LINE, sectors=(0.3, 0.4))


@pytest.mark.parametrize(
    ("layout", "doubtful", "said", "plain"),
    [
        (LINE, {"look": [0.1, 0.3]}, "one beam", {"look": ns.Direction(0.1, 0.3)}),
        (PLANE, {"nulls": np.array([0.5, 0.7])}, "two nulls", {"nulls": [(0.5, 0), (0.7, 0)]}),
        (
            PLANE,
            {"tolerance": ns.Tolerance(0.02)},
            "along x alone",
            {"tolerance": ns.Tolerance(0.02, delta_y=0)},
        ),
    ],
)
def test_a_doubtful_argument_keeps_its_meaning_and_is_remarked_on(layout, doubtful, said, plain):
    remarked = ns.synthesize(ns.Design(layout, **doubtful))
    silent = ns.synthesize(ns.Design(layout, **plain))
    assert said in remarked.warnings[0]
    assert remarked.warnings[1:] == silent.warnings
    assert remarked.weights.tolist() == silent.weights.tolist()


def test_the_usual_meanings_pass_without_remark():
    assert ns.Design(LINE, tolerance=ns.Tolerance(0.02), nulls=[0.1, 0.3]).warnings == ()
    assert ns.Design(PLANE, look=[0.1, 0.3], nulls=[(0.5, 0.7)]).warnings == ()


_SCRIPT = """
import nullsector as ns
design = ns.Design(ns.grid(16), tolerance=ns.Tolerance(0.02), nulls=[(0.5, 0.5)])
ns.max_delta(design, ns.Requirement(-20), samples=200)
"""


def test_a_script_is_told_once_and_runs_on_where_warnings_are_errors():
    command = [sys.executable, "-W", "error", "-c", _SCRIPT]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0
    (line,) = done.stderr.splitlines()
    assert "along x alone" in line


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda solution: ns.measure(LINE, solution), "is a Design, not a Layout"),
        (lambda solution: ns.moments(DESIGN, solution, [0, 0.1]), "Cut"),
        (lambda solution: ns.simulate(DESIGN, solution, [0, 0.1]), "Cut"),
        (lambda solution: ns.worst_case_power(DESIGN, solution, [0, 0.1]), "Cut"),
        (lambda solution: ns.max_delta(DESIGN, ns.Requirement(-20), solution), "A method is"),
        (lambda solution: ns.synthesize(DESIGN, solution), "A method is .* not a Solution"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, said):
    with pytest.raises(ns.InputError, match=said):
        call(ns.synthesize(DESIGN))
