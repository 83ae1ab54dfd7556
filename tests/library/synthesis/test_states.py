"""Rounding to real states. The judge tries every pair of codes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from tests.library.brute import unit

LINE = ns.periodic_line(12)
DESIGN = ns.Design(LINE, look=0.1, nulls=[0.5])
METHOD = ns.LeastSquares(ns.Chebyshev(25))


def real_parts(seed=0, channels=()):
    """A 5-bit shifter whose gain ripples, and a 4-bit attenuator that turns the phase.

    Each is indexed by its code, and the shifter's codes run in no order.
    """
    rng = np.random.default_rng(seed)

    def errors(count):
        return np.exp(rng.normal(0, 0.03, (*channels, count, 2)) @ [1, 1j])

    shifter = np.exp(2j * np.pi * rng.permutation(32) / 32) * errors(32)
    loss_db = np.arange(16)
    attenuator = 10 ** (-loss_db / 20) * np.exp(1j * np.radians(1.5 * loss_db)) * errors(16)
    return 0.4 * shifter.T, 7 * attenuator.T


def set_by(table, codes):
    return table[codes] if table.ndim == 1 else table[codes, np.arange(len(codes))]


def level_db(weights):
    at_null, at_beam = np.exp(2j * np.pi * unit([0.5, 0.1]) @ LINE.positions.T) @ weights
    return 20 * np.log10(abs(at_null / at_beam))


def assert_proportional(weights, expected):
    scale = np.linalg.norm(weights) / np.linalg.norm(expected)
    assert weights == pytest.approx(scale * expected, abs=1e-12)


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 1000), st.sampled_from([(), (12,)]))
def test_no_pair_of_codes_is_nearer_than_the_one_that_is_taken(seed, channels):
    shifter, attenuator = real_parts(seed, channels)
    quantiser = ns.Quantiser(phase_states=ns.States(shifter), gain_states=ns.States(attenuator))
    wanted = np.random.default_rng(seed).normal(size=(12, 2)) @ [1, 1j]
    rounded = quantiser.apply(wanted)
    solution = ns.synthesize(ns.Design(LINE), ns.Given(wanted), quantiser=quantiser)
    made = set_by(shifter, solution.phase_codes) * set_by(attenuator, solution.gain_codes)
    assert_proportional(rounded, made)
    every = (shifter[:, None] * attenuator).reshape(32 * 16, -1) * abs(rounded[0] / made[0])
    assert abs(rounded - wanted) == pytest.approx(abs(every - wanted).min(axis=0))


@pytest.mark.parametrize("channels", [(), (12,)], ids=["shared", "each"])
def test_the_search_finds_a_deeper_null_on_the_real_states(channels):
    shifter, attenuator = real_parts(channels=channels)
    states = {"phase_states": ns.States(shifter), "gain_states": ns.States(attenuator)}
    levels = {}
    for rounding in ("nearest", "search"):
        found = ns.synthesize(DESIGN, METHOD, quantiser=ns.Quantiser(rounding=rounding, **states))
        made = set_by(shifter, found.phase_codes) * set_by(attenuator, found.gain_codes)
        assert_proportional(found.weights, made)
        assert found.null_depth_db == pytest.approx(level_db(made))
        levels[rounding] = level_db(made)
    assert levels["search"] < levels["nearest"] - 20


def test_each_channel_keeps_its_own_table_in_any_order_of_rows():
    shifter, attenuator = real_parts(channels=(12,))

    def codes(rows):
        quantiser = ns.Quantiser(
            rounding="search",
            phase_states=ns.States(shifter[:, rows]),
            gain_states=ns.States(attenuator[:, rows]),
        )
        design = ns.Design(ns.Layout(LINE.positions[rows]), look=0.1, nulls=[0.5])
        found = ns.synthesize(design, METHOD, quantiser=quantiser)
        return np.stack([found.phase_codes, found.gain_codes])

    order = np.random.default_rng(0).permutation(12)
    assert (codes(order) == codes(np.arange(12))[:, order]).all()


@pytest.mark.parametrize("rounding", ["nearest", "search"])
@pytest.mark.parametrize("gain_code", ["db", "linear"])
def test_the_codes_of_plain_bits_make_the_weights(gain_code, rounding):
    quantiser = ns.Quantiser(6, 7, 0.25, rounding, gain_code=gain_code)
    found = ns.synthesize(DESIGN, METHOD, quantiser=quantiser)
    gains = found.gain_codes
    sizes = gains / 127 if gain_code == "linear" else 10 ** (-0.25 * gains / 20)
    assert_proportional(found.weights, sizes * np.exp(2j * np.pi * found.phase_codes / 64))
    assert set(found.phase_codes) <= set(range(64))
    assert set(gains) <= set(range(128))


def test_a_linear_code_rounds_the_amplitude():
    rounded = ns.Quantiser(attenuator_bits=2, gain_code="linear").apply(np.array([3, 2.4j, -0.4]))
    assert rounded == pytest.approx([3, 2j, 0])


def test_a_table_of_ideal_states_rounds_as_the_bits_do():
    table = ns.States(np.exp(2j * np.pi * np.arange(16) / 16), codes=np.arange(16) + 100)
    by_bits = ns.synthesize(DESIGN, METHOD, quantiser=ns.Quantiser(4, 5))
    by_table = ns.synthesize(DESIGN, METHOD, quantiser=ns.Quantiser(None, 5, phase_states=table))
    assert (by_table.phase_codes == by_bits.phase_codes + 100).all()
    assert abs(by_table.gain_codes - by_bits.gain_codes).max() <= 1


def test_a_part_that_is_continuous_makes_up_for_the_other():
    shifter, attenuator = real_parts()
    wanted = ns.synthesize(DESIGN, METHOD).weights
    phases = ns.Quantiser(phase_states=ns.States(shifter)).apply(wanted)
    assert abs(phases) == pytest.approx(abs(wanted))
    gains = ns.Quantiser(gain_states=ns.States(attenuator)).apply(wanted)
    assert np.angle(gains) == pytest.approx(np.angle(wanted))


def test_with_no_attenuators_the_shifters_own_gain_shows():
    shifter, _ = real_parts()
    quantiser = ns.Quantiser(phase_states=ns.States(shifter), rounding="search")
    found = ns.synthesize(DESIGN, ns.PhaseOnly(), quantiser=quantiser)
    assert_proportional(found.weights, shifter[found.phase_codes])
    assert not found.gain_codes.any()


def test_states_that_do_not_reach_get_a_warning():
    quantiser = ns.Quantiser(
        phase_states=ns.States(np.exp(1j * np.radians(np.arange(0, 181, 10)))),
        gain_states=ns.States([1, 0.9, 0.8]),
    )
    said = " ".join(ns.synthesize(DESIGN, METHOD, quantiser=quantiser).warnings)
    assert "attenuators only 1.938 dB" in said
    assert "gap of 180°" in said


def rounded(**options):
    return ns.Quantiser(**options).apply(np.ones(4))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ns.States([1]), "at least two states"),
        (lambda: ns.States([1, np.inf]), "finite"),
        (lambda: ns.States([1, 2], codes=[3, 3]), "code 3 is repeated"),
        (lambda: ns.States([1, 2], codes=[0, 0.5]), "0.5 is not a whole number"),
        (lambda: ns.States([1, 2], codes=[0]), "one code for each of the 2"),
        (lambda: rounded(gain_states=ns.States([[1, 0, 1, 1], [2, 0, 2, 2]])), "at element 2,"),
        (lambda: ns.States(np.ones(5000)), "limit of 4,096"),
        (lambda: ns.Quantiser(3, phase_states=ns.States([1, -1])), "take the place of the bits"),
        (lambda: rounded(phase_states=ns.States([1, 0])), "phase state 1 passes no signal"),
        (lambda: ns.Quantiser(gain_states=[1, 2]), "as States"),
        (lambda: ns.Quantiser(gain_code="log"), "no gain code called"),
        (
            lambda: rounded(gain_states=ns.States(np.ones((2, 3)))),
            "for 3 channels, and the array has 4",
        ),
    ],
)
def test_states_that_make_no_sense_are_refused(make, words):
    with pytest.raises(ns.NullsectorError, match=words):
        make()
