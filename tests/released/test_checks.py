"""The checks of a release fail on the changes that would break a user's program."""

import pytest

from tests.released.interface import check_module, check_parameters, parameters
from tests.released.recorded import check_results

THEN = parameters(lambda design, weights, *, seed=0: None)


def test_a_new_optional_parameter_is_no_break():
    check_parameters(THEN, lambda design, weights, cut=None, *, more=1, seed=0: None)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda design, weights: None, "seed is gone"),
        (lambda weights, design, *, seed=0: None, "design has lost its place"),
        (lambda design, *, weights, seed=0: None, "weights has lost its place"),
        (lambda design, weights, *, seed: None, "seed has lost its default"),
        (lambda design, weights, *, seed=1: None, "seed has another default"),
        (lambda design, weights, cut, *, seed=0: None, "cut is new, and required"),
    ],
)
def test_a_changed_signature_is_a_break(function, words):
    with pytest.raises(AssertionError, match=words):
        check_parameters(THEN, function)


def test_a_name_missing_from_an_old_module_is_a_break():
    with pytest.raises(AssertionError):
        check_module("nullsector.tapers", {"Chebyshev", "Hamming"})


@pytest.mark.parametrize("peak_db", [-30.1, -29.9])
def test_a_peak_may_move_neither_up_nor_down(peak_db):
    with pytest.raises(AssertionError, match="peaks_db"):
        check_results({"peaks_db": [peak_db]}, {"peaks_db": [-30.0]})
