"""Ranges and cones to scan over."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector_app.settings.syntax.steps import cone_angles, stepped


@given(st.integers(-600, 600), st.integers(1, 50), st.integers(0, 40))
def test_a_range_includes_its_stop(start, step, count):
    values = stepped(start / 10, (start + count * step) / 10, step / 10)
    assert values == [(start + index * step) / 10 for index in range(count + 1)]


@given(st.floats(1, 90), st.floats(5, 45), st.floats(0, 1), st.floats(0, 360))
def test_no_direction_of_a_cone_is_far_from_a_beam(edge, step, depth, phi):
    def unit(theta, phi):
        theta = np.radians(theta)
        phi = np.radians(phi)
        return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])

    beams = np.array(cone_angles(edge, step))
    assert beams[:, 0].max() == pytest.approx(edge)
    assert (unit(edge * depth, phi) @ unit(*beams.T)).max() > np.cos(np.radians(step))
