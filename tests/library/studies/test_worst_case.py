"""The worst case, against reference values and arrays that are built to reach it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.engine.plain.stages.stage import Builds
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.cuts import Cut
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import periodic_line
from nullsector.model.tapers import Chebyshev
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import estimate_yield
from nullsector.studies.tolerance.worst_case import guaranteed_delta, worst_case, worst_case_power
from nullsector.synthesis import LeastSquares, MinSectorPower, synthesize
from tests.library.builds import any_design, passive_matrix, plain_components, real_design, steered
from tests.library.sampled_peaks import sector_peaks_db


def toward(design, weights, u):
    return worst_case_power(design, weights, Cut(u, 1, 2))[0]


def power_of(design, weights, builds, waves):
    fields = plain_components(design, weights, builds, waves)[:, 0]
    return (np.abs(fields) ** 2).sum(axis=0) / len(weights) ** 2


def worst_builds(design, weights, wave):
    """For each of many angles ψ, the build that turns and scales every term toward ψ."""
    tolerance = design.tolerance
    terms = weights * np.exp(2j * np.pi * design.layout.positions @ wave)
    by_position = 2 * np.pi * np.abs(wave) @ tolerance.deltas
    by_phase = np.radians(tolerance.phase_bound_deg)
    gain = 10 ** (tolerance.gain_bound_db / 20)
    wanted = np.angle(np.exp(2j * np.pi * np.arange(2000) / 2000)[:, None] / terms)
    used = np.clip(wanted / (by_position + by_phase + 1e-300), -1, 1)
    helps = np.cos(wanted - used * (by_position + by_phase)) > 0
    gains = np.where(helps, gain, 1 / gain) * np.exp(1j * used * by_phase)
    return Builds(used[..., None] * np.sign(wave) * tolerance.deltas, gains)


def test_a_null_with_position_errors_has_the_reference_level():
    design = Design(periodic_line(16), nulls=[0.45], tolerance=Tolerance(0.02))
    level = 10 * np.log10(toward(design, synthesize(design).weights, 0.45))
    assert level == pytest.approx(-28.61, abs=0.006)


def test_a_chebyshev_line_with_gain_and_phase_bounds_has_the_reference_level():
    # Gains from 0.95 to 1.05 are even in dB about their geometric mean.
    bounds = Tolerance(gain_bound_db=10 * np.log10(1.05 / 0.95), phase_bound_deg=5)
    design = Design(periodic_line(31), look=np.sin(np.radians(-10)), tolerance=bounds)
    weights = synthesize(design, LeastSquares(taper=Chebyshev(30))).weights
    power = toward(design, weights, np.sin(np.radians(13.6))) * 1.05 * 0.95
    assert 10 * np.log10(power / np.abs(weights).mean() ** 2) == pytest.approx(-18.46, abs=0.006)


@given(
    st.integers(0, 1000),
    st.sampled_from([0, 0.01, 0.1, 0.6]),
    st.sampled_from([0, 0.5, 6]),
    st.sampled_from([0, 5, 100]),
)
def test_a_real_array_reaches_the_bound(seed, delta, gain, phase):
    rng = np.random.default_rng(seed)
    tolerance = Tolerance(delta, delta_z=delta / 3, gain_bound_db=gain, phase_bound_deg=phase)
    design = Design(Layout(rng.uniform(-3, 3, (rng.integers(1, 9), 3))), tolerance=tolerance)
    weights = steered(design, rng)[0]
    cut = Cut(rng.uniform(-1, 0.9), 1, 2)
    waves = cut.waves()[:1]
    reached = power_of(design, weights, worst_builds(design, weights, waves[0]), waves).max()
    assert worst_case_power(design, weights, cut)[0] == pytest.approx(reached, rel=1e-5)


@given(st.integers(0, 1000), st.sampled_from([any_design, real_design]), st.booleans())
def test_no_build_exceeds_the_bound(seed, kind, moves):
    rng = np.random.default_rng(seed)
    design = kind(rng, 4)
    delta, gain, phase = 0.05 * moves, *((0, 0) if design.coupling and moves else (1, 10))
    tolerance = Tolerance(delta, delta_z=delta, gain_bound_db=gain, phase_bound_deg=phase)
    design = replace(design, tolerance=tolerance)
    cut = Cut(-0.9, 0.9, 7)
    signs = rng.choice([-1, 1], (5, 2000, 4))
    gains = 10 ** (gain * signs[3] / 20) * np.exp(1j * np.radians(phase) * signs[4])
    builds = Builds(np.moveaxis(signs[:3], 0, -1) * tolerance.deltas, gains)
    weights = steered(design, rng)[0]
    reached = power_of(design, weights, builds, cut.waves()).max(axis=0)
    bound = worst_case_power(design, weights, cut)
    assert (reached <= bound * (1 + 1e-6)).all()
    # An element that can be moved onto the source has no finite worst case.
    reach = np.linalg.norm(design.layout.positions, axis=1).max()
    assert (reached > bound / 2).all() or (design.focus and design.focus - reach < 4 * delta)


@pytest.mark.parametrize(
    ("tolerance", "name"),
    [
        (Tolerance(0.01, "gaussian"), "a Gaussian δ"),
        (Tolerance(0, "laplace", delta_z=0.01), "a Laplace δ"),
        (Tolerance(gain_db=0.3, phase_bound_deg=2), "the gain errors"),
        (Tolerance(phase_deg=2), "the phase errors"),
        (Tolerance(failure=0.01), "the failure rate"),
        (Tolerance(shared=SharedErrors(bow=0.01)), "the bow"),
    ],
)
def test_an_unbounded_error_is_refused_by_name(tolerance, name):
    with pytest.raises(InputError, match=f"no bound on {name}"):
        toward(Design(periodic_line(4), tolerance=tolerance), np.ones(4), 0.5)


def test_coupling_with_both_kinds_of_error_is_refused():
    coupling = SMatrixCoupling(passive_matrix(np.random.default_rng(0), 4))
    design = Design(periodic_line(4), tolerance=Tolerance(0.01, gain_bound_db=1), coupling=coupling)
    with pytest.raises(InfeasibleError, match="With coupling"):
        toward(design, np.ones(4), 0.5)


def reached_db(design, weights, directions):
    """The highest level, re its own beam, among the worst builds toward each direction."""
    levels = []
    for u in directions:
        waves = np.array([[u, 0, np.sqrt(1 - u * u)], [0, 0, 1]])
        power = power_of(design, weights, worst_builds(design, weights, waves[0]), waves)
        levels.append((power[:, 0] / power[:, 1]).max())
    return 10 * np.log10(max(levels))


def test_the_guaranteed_level_is_reached_where_the_beam_cannot_change():
    tolerance = Tolerance(0.02, gain_bound_db=0, phase_bound_deg=0)
    design = Design(periodic_line(16), sectors=[(0.3, 0.5)], tolerance=tolerance)
    weights = synthesize(design).weights
    reached = reached_db(design, weights, np.linspace(0.3, 0.5, 41))
    assert worst_case(design, weights).level_db == pytest.approx(reached, abs=0.02)


def test_the_guaranteed_level_allows_for_the_lowest_beam():
    tolerance = Tolerance(gain_bound_db=1, phase_bound_deg=10)
    design = Design(periodic_line(8), nulls=[0.25], tolerance=tolerance)
    found = worst_case(design, np.ones(8))
    lowest_beam_db = 20 * np.log10(np.cos(np.radians(10))) - 1
    assert found.level_db == pytest.approx(found.power_db - lowest_beam_db)
    assert found.level_db >= reached_db(design, np.ones(8), [0.25])
    cancelled = replace(design, tolerance=Tolerance(phase_bound_deg=100))
    assert worst_case(cancelled, np.ones(8)).level_db is None


def test_the_worst_build_just_passes_at_the_guaranteed_delta():
    tolerance = Tolerance(0.05, gain_bound_db=0, phase_bound_deg=0)
    design = Design(periodic_line(16), sectors=[(0.4, 0.45)], tolerance=tolerance)
    found = guaranteed_delta(design, Requirement(-25))
    assert not found.met
    design = replace(design, tolerance=found.tolerance)
    weights = synthesize(design).weights
    assert -25.1 < reached_db(design, weights, np.linspace(0.4, 0.45, 11)) <= -25
    assert sector_peaks_db(design, weights).max() < -25


def test_no_delta_is_guaranteed_beside_loose_bounds_or_sought_with_an_unbounded_pdf():
    design = Design(periodic_line(16), nulls=[0.45], tolerance=Tolerance(phase_bound_deg=20))
    assert guaranteed_delta(design, Requirement(-25)).delta is None
    with pytest.raises(InputError, match="Gaussian"):
        guaranteed_delta(replace(design, tolerance=Tolerance(0, "gaussian")), Requirement(-25))


def test_an_rms_above_its_bound_is_refused():
    errors = Tolerance(0.0, phase_deg=5, phase_bound_deg=1)
    with pytest.raises(InputError, match="cannot stay within") as refusal:
        worst_case(Design(periodic_line(8), sectors=[(0.5, 0.6)], tolerance=errors), np.ones(8))
    assert list(refusal.value.arguments) == ["phase_bound"]


@pytest.mark.parametrize("seed", range(12))
def test_no_sampled_build_is_above_the_guarantee_of_any_line(seed):
    random = np.random.default_rng(seed)
    is_coupled = seed % 3 == 0
    rms_share = random.choice([1, 0.6])
    errors = Tolerance(
        0 if is_coupled else 0.003,
        gain_db=0.5 * rms_share,
        gain_bound_db=0.5,
        phase_deg=4 * rms_share,
        phase_bound_deg=4,
    )
    design = Design(
        periodic_line(5),
        look=random.uniform(-0.1, 0.1),
        sectors=[(0.7, 0.72)],
        nulls=[-0.6],
        mask=Mask(-5, 0.4),
        bandwidth=random.choice([0, 0.05]),
        coupling=SMatrixCoupling(passive_matrix(random, 5)) if is_coupled else None,
        tolerance=errors,
    )
    weights = synthesize(design, MinSectorPower()).weights
    built = estimate_yield(design, weights, Requirement(-20, 0.99), samples=2000, seed=seed)
    found = worst_case(design, weights)
    # The sampled peaks are good to 0.05 dB.
    for level_db, line in zip(found.levels_db, built.lines, strict=True):
        assert line.percentile_db < level_db + 0.05
    assert sector_peaks_db(design, weights, samples=2000).max() < max(found.levels_db[:2]) + 0.05
