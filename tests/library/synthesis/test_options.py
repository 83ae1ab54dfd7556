"""Options declared with a method, and methods that users add."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
import pytest

from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.model.standard_layouts import periodic_line
from nullsector.studies.compare import compare_methods
from nullsector.synthesis import (
    METHODS,
    Method,
    MinVariance,
    Outcome,
    method_options,
    option,
    register_method,
    registry,
    synthesize,
)
from tests.library.synthesis.support import level_db

DESIGN = Design(periodic_line(12), nulls=[0.4])


@dataclass(frozen=True)
class Toy(Method):
    name: ClassVar[str] = "toy"
    label: ClassVar[str] = "Toy"

    share: float = option(label="Share", help="How much of the null to make.", low=0, high=1)
    passes: int = 2
    mode: Literal["fast", "slow"] = "fast"
    cap: "float | None" = None

    def solve(self, problem):
        quiescent = problem.look.conj()
        nulls = problem.exact_nulls()
        row = problem.response(nulls.waves)[0]
        beam = row.conj() * (row @ quiescent) / problem.size
        return Outcome(quiescent - self.share * beam, quiescent, nulls)


@pytest.fixture
def toy():
    yield register_method(Toy)
    del registry._REGISTERED["toy"]


def test_the_released_keys_and_defaults_are_kept():
    found = {o.key: o.default for kind in METHODS.values() for o in method_options(kind).values()}
    released = {
        "max_gain_loss": None,
        "element_costs": "uniform",
        "metric": "weights",
        "angular_weighting": (),
        "interferer": 30,
        "linearised": False,
        "controlled": None,
        "subarrays": None,
        "fresnel": False,
    }
    assert {key: found[key] for key in released} == released


def test_plain_fields_are_described_from_their_annotations():
    options = method_options(Toy)
    assert (options["share"].required, options["share"].kind) == (True, "number")
    assert (options["passes"].kind, options["passes"].label) == ("whole", "Passes")
    assert list(options["mode"].choices) == ["fast", "slow"]
    assert (options["cap"].kind, options["cap"].blank) == ("number", "none")


def test_declared_ranges_are_checked():
    with pytest.raises(InputError, match="share must lie between 0 and 1"):
        Toy(share=2)


def test_a_required_option_is_a_reason_in_compare(toy):
    last = compare_methods(DESIGN)[-1]
    assert (last.method.name, last.solution) == ("toy", None)
    assert last.reason == "Toy needs a value for: Share."


def test_compare_keeps_a_method_that_is_not_registered():
    last = compare_methods(DESIGN, [Toy(share=1)])[-1]
    assert level_db(DESIGN, last.solution.weights, 0.4) < -250
    np.testing.assert_allclose(last.solution.weights, synthesize(DESIGN).weights, atol=1e-12)


@pytest.mark.parametrize(
    ("annotation", "field", "name", "words"),
    [
        (complex, "tilt", "odd", "no kind that a setting can hold"),
        (int, "interferer", "odd", "one setting cannot hold both"),
        (int, "tilt", "max-gain", "already a method called max-gain"),
    ],
)
def test_a_method_that_the_settings_cannot_hold_is_refused(annotation, field, name, words):
    body = {"__annotations__": {field: annotation}, field: 1, "name": name}
    with pytest.raises(InputError, match=words):
        register_method(dataclass(frozen=True)(type("Odd", (MinVariance,), body)))
    assert "odd" not in METHODS


def test_a_refusal_suggests_the_method_that_it_names():
    with pytest.raises(InfeasibleError) as wide:
        synthesize(Design(periodic_line(4), sectors=[(0.3, 1.0)], null_spacing=0.05))
    assert wide.value.suggestion == {"method": "min-sector-power"}
