import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from nullsector.plots.envelope import BINS, envelope


def test_a_short_curve_goes_out_whole():
    x = np.linspace(-1, 1, 1601)
    runs = envelope(x)
    assert runs.x is x
    assert np.array_equal(runs.of(x**2), x**2)


@given(st.integers(2 * BINS + 1, 60_000), st.integers(0, 1000), st.floats(-1.2, 1), st.floats(0, 2))
def test_every_sample_lies_within_the_envelope_at_its_place(count, seed, low, width):
    x = np.linspace(-1, 1, count)
    y = np.random.default_rng(seed).normal(size=count)
    runs = envelope(x, (low, low + width))
    pairs = runs.of(y).reshape(-1, 2)
    run = np.searchsorted(runs.x[::2], x, side="right") - 1
    assert (np.diff(runs.x) >= 0).all()
    assert len(runs.x) <= 3 * BINS
    assert (pairs.min(axis=1)[run] <= y).all()
    assert (pairs.max(axis=1)[run] >= y).all()
    assert np.isin(pairs, y).all()


def test_a_zoomed_window_gets_every_sample_back():
    x = np.linspace(-1, 1, 100_001)
    y = np.sin(5000 * x)
    runs = envelope(x, (0.2, 0.21))
    inside = (runs.x >= 0.2) & (runs.x <= 0.21)
    wanted = (x >= 0.2) & (x <= 0.21)
    assert np.array_equal(runs.of(y)[inside], y[wanted])
