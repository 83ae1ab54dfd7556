import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from nullsector._kernel.scattered import ScatteredPlan, ScatteredSum, error_of

SIDES = st.tuples(*3 * [st.sampled_from([0, 1e-3, 0.1, 1, 6])])


@settings(deadline=None)
@given(st.integers(0, 2**32), SIDES, st.sampled_from([4, 5, 8]))
def test_a_scattered_sum_is_the_direct_one(seed, sides, width):
    rng = np.random.default_rng(seed)
    positions = rng.random((2, 30, 3)) * sides + (3, -2, 1)
    weights = np.exp(2j * np.pi * rng.random((2, 30)))
    waves = rng.uniform(-0.5, 1, (40, 3))
    plan = ScatteredPlan(positions.min(axis=(0, 1)), positions.max(axis=(0, 1)), waves, width)
    direct = np.einsum("sn,snm->sm", weights, np.exp(2j * np.pi * positions @ waves.T))
    assert np.abs(ScatteredSum(plan)(positions, weights) - direct).max() < 2 * error_of(width) * 30
