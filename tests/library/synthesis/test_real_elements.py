"""Every method on coupled, polarised and dead elements, judged by the slow plain sums."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.directions import wave_vectors
from nullsector.synthesis import Given, beam_direction
from tests.library.builds import TiltedDipoles, passive_matrix, plain_components
from tests.library.synthesis.support import (
    EXACT,
    NULLING,
    assert_parallel,
    constrained_minimum,
    rows,
)

SIZE = 16
IDEAL = ns.Design(ns.periodic_line(SIZE), look=0.1, nulls=[0.45, (-0.5, 0.2)])
S = 0.5 * passive_matrix(np.random.default_rng(0), SIZE)
COUPLED = replace(IDEAL, coupling=ns.SMatrixCoupling(S))
DIPOLES = replace(IDEAL, coupling=ns.DipoleCoupling(), polarisation="y")
TILTED = replace(IDEAL, element=TiltedDipoles(SIZE), polarisation="y")
NULLS = wave_vectors([0.45, -0.5], [0, 0.2])


def responses(design, waves):
    """(P, M, N), from each port driven alone."""
    size = len(design.layout)
    perfect = Builds(np.zeros((1, size, 3)), None)
    return plain_components(design, np.eye(size), perfect, waves)[:, :, 0].swapaxes(1, 2)


def levels_db(design, weights, waves=NULLS):
    """(P, M), relative to the beam."""
    beam = responses(design, design.look_wave)[0, 0] @ weights
    return 20 * np.log10(np.abs(responses(design, waves) @ weights / beam) + 1e-20)


def embedded(design, noise=0.0):
    """The design's coupled dipoles as a table of embedded patterns, with `noise` in it."""
    theta = np.arange(0, 181, 3.0)
    phi = np.arange(0, 360, 6.0)
    t, p = (np.radians(angle).ravel() for angle in np.meshgrid(theta, phi, indexing="ij"))
    waves = np.column_stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
    paths = np.exp(2j * np.pi * waves @ design.layout.positions.T)
    own = paths @ design.coupling.matrix(design.layout) / paths
    wire = np.cos(np.pi / 2 * waves[:, 1]) / np.maximum(1 - waves[:, 1] ** 2, 1e-12)
    fields = np.array([np.cos(t) * np.sin(p), np.cos(p)])[:, None] * wire * own.T
    fields += noise * np.random.default_rng(1).uniform(-1, 1, fields.shape)
    fields = fields.reshape(2, -1, len(theta), len(phi))
    element = ns.FarFieldElement(*fields, theta_deg=theta, phi_deg=phi)
    return replace(design, element=element, coupling=None)


@pytest.mark.parametrize("kind", NULLING)
@pytest.mark.parametrize("design", [COUPLED, DIPOLES, TILTED], ids=["S", "dipoles", "tilted"])
@pytest.mark.parametrize("dead", [(), (0, 6)])
def test_nulls_hold_in_both_polarisations_with_dead_elements_off(kind, design, dead):
    design = replace(design, dead=dead)
    solution = ns.synthesize(design, kind())
    deep = -200 if kind in EXACT else -50
    assert levels_db(design, solution.weights).max() < deep
    assert solution.rank == (4 if design.element else 2)
    assert not solution.weights[list(dead)].any()
    assert not solution.unconstrained[list(dead)].any()
    if (beams := ns.cancellation_beams(design, kind())) is not None:
        np.testing.assert_allclose(beams.weights.sum(axis=0), solution.perturbation, atol=1e-8)


@pytest.mark.parametrize("kind", [ns.MinVariance, ns.MinSectorPower, ns.MaxGain, ns.MaxSinr])
def test_dead_elements_are_as_if_they_were_not_there(kind):
    layout = ns.random_line(20, 14, seed=2, min_spacing=0.4)
    dead = [3, 4, 11]
    design = ns.Design(layout, tolerance=ns.Tolerance(0.02), sectors=[(0.4, 0.5)], dead=dead)
    fewer = ns.Layout(np.delete(layout.positions, dead, axis=0), aperture=14)
    weights = ns.synthesize(design, kind(), quantiser=None).weights
    expected = ns.synthesize(replace(design, layout=fewer, dead=()), kind()).weights
    assert_parallel(np.delete(weights, dead), expected, 1e-7)
    assert not ns.synthesize(design, kind(), quantiser=ns.Quantiser(4, 4)).weights[dead].any()


def test_too_few_live_elements_are_refused():
    with pytest.raises(ns.InfeasibleError, match="2 nulls need more than 2 live elements"):
        ns.synthesize(replace(IDEAL, dead=range(14)))
    with pytest.raises(ns.InfeasibleError, match="controlled elements that are live, not 1"):
        ns.synthesize(replace(IDEAL, dead=[0]), ns.SelectedElements(controlled=[0, 15]))


def test_copolar_nulls_take_half_the_freedom_and_say_what_is_left():
    solution = ns.synthesize(TILTED, ns.MinVariance(copolar=True))
    own, other = levels_db(TILTED, solution.weights).max(axis=1)
    assert (solution.rank, own < -250, other > -80) == (2, True, True)
    assert solution.null_depth_db == pytest.approx(other)
    assert f"{other:.1f} dB" in solution.warnings[-1]
    with pytest.raises(ns.InfeasibleError, match="an element for each polarisation"):
        ns.synthesize(replace(TILTED, nulls=list(np.linspace(0.3, 0.95, 9))))


@pytest.mark.parametrize(("noise", "rank"), [(0, 2), (3e-5, 2), (3e-3, 4)])
def test_a_component_within_the_datas_digits_takes_no_freedom(noise, rank):
    assert ns.synthesize(embedded(DIPOLES, noise)).rank == rank


def test_a_null_where_the_element_is_silent_takes_no_freedom():
    assert ns.synthesize(replace(DIPOLES, nulls=[(0, 1.0), 0.45])).rank == 1


@pytest.mark.parametrize("kind", NULLING)
def test_uncompensated_weights_are_the_ideal_ones_judged_on_real_elements(kind):
    solution = ns.synthesize(DIPOLES, kind(uncompensated=True))
    assert_parallel(solution.weights, ns.synthesize(IDEAL, kind()).weights)
    depth = 10 * np.log10((10 ** (levels_db(DIPOLES, solution.weights) / 10)).sum(axis=0).max())
    assert solution.null_depth_db == pytest.approx(depth)
    assert any(f"shallowest null is {depth:.1f} dB" in text for text in solution.warnings)


def test_a_taper_shapes_what_coupled_elements_radiate():
    design = replace(COUPLED, nulls=())
    taper = ns.Chebyshev(40)
    wanted = taper.values(design.layout) * rows(design, 0.1)[0].conj()
    solution = ns.synthesize(design, ns.LeastSquares(taper))
    assert_parallel((np.eye(SIZE) - S) @ solution.weights, wanted)
    assert not any("misses" in text for text in solution.warnings)
    phases = ns.synthesize(design, ns.PhaseOnly(taper))
    assert_parallel(np.abs(phases.weights), np.abs(wanted))
    assert any("due to the coupling" in text for text in phases.warnings)


def test_a_taper_comes_near_its_level_on_embedded_patterns():
    wires = DIPOLES.coupling.element
    coupled = replace(DIPOLES, nulls=(), look=0.3, element=wires, coupling=ns.SMatrixCoupling(S))
    weights = ns.synthesize(embedded(coupled), ns.LeastSquares(ns.Chebyshev(40))).weights
    plain = ns.synthesize(coupled, ns.LeastSquares(ns.Chebyshev(40), uncompensated=True)).weights
    u = np.linspace(-1, 1, 401)
    sidelobes = wave_vectors(u[np.abs(u - 0.3) > 0.24])
    fitted, unfitted = (levels_db(coupled, w, sidelobes)[0].max() for w in (weights, plain))
    # The mean embedded pattern is not flat, and the fit leaves that in.
    assert fitted < min(-37, unfitted - 10)


def test_minimum_variance_counts_position_errors_after_the_coupling():
    design = replace(COUPLED, tolerance=ns.Tolerance(0.05))
    coupling = np.eye(SIZE) - S
    constraints = responses(design, np.vstack([design.look_wave, NULLS]))[0]
    expected = constrained_minimum(coupling.conj().T @ coupling, constraints, [1, 0, 0])
    assert_parallel(ns.synthesize(design).weights, expected, 1e-5)


def test_maximum_gain_of_dipoles_follows_their_mutual_resistance():
    design = ns.Design(ns.periodic_line(8, 0.7), coupling=ns.DipoleCoupling(), polarisation="y")
    coupling = design.coupling.matrix(design.layout)
    radiated = coupling.conj().T @ design.coupling.impedance(design.layout).real @ coupling
    expected = constrained_minimum(radiated, responses(design, design.look_wave)[0], [1])
    assert_parallel(ns.synthesize(design, ns.MaxGain()).weights, expected, 1e-4)


def test_maximum_gain_resolves_a_narrow_element():
    design = ns.Design(ns.periodic_line(4, 3.0), element=ns.CosineElement(100), look=0.03)
    u = np.linspace(-1, 1, 40_001)
    fields = rows(design, u) * (1 - u[:, None] ** 2) ** 50
    expected = constrained_minimum(fields.conj().T @ fields, rows(design, 0.03), [1])
    assert_parallel(ns.synthesize(design, ns.MaxGain()).weights, expected, 1e-4)


def test_a_derivative_null_holds_through_coupling():
    design = replace(DIPOLES, nulls=[ns.Null(0.45, order=2)])
    near = levels_db(design, ns.synthesize(design).weights, wave_vectors([0.4501, 0.451]))[0]
    assert near[1] - near[0] == pytest.approx(60, abs=0.3)


def test_a_grating_lobe_is_refused_through_coupling():
    with pytest.raises(ns.InfeasibleError, match="on a grating lobe"):
        ns.synthesize(replace(COUPLED, layout=ns.periodic_line(SIZE, 1.0), nulls=[-0.9]))


ERRORS = ns.Tolerance(0.01, phase_deg=1)
SHARED = ns.SharedErrors(panel_size=4, panel_delta_z=0.02, warp=0.01, warp_length=3, bow=0.02)


@settings(max_examples=15)
@given(
    st.sampled_from(
        [COUPLED, DIPOLES, TILTED, replace(IDEAL, tolerance=ns.Tolerance(shared=SHARED))]
    ),
    st.integers(0, 999),
)
def test_no_nearby_weights_have_less_sector_power(design, seed):
    tolerance = replace(ERRORS, shared=design.tolerance.shared)
    design = replace(design, tolerance=tolerance, nulls=(), sectors=[(0.3, 0.4)])
    weights = ns.synthesize(design, ns.MinSectorPower()).weights
    step = np.random.default_rng(seed).normal(0, 3e-4, (SIZE, 2)) @ [1, 1j]
    least, *others = (
        ns.measure(design, w).sector_power_db for w in (weights, weights + step, weights - step)
    )
    assert least < min(others)


def test_least_sector_power_designs_against_shared_errors():
    shared = ns.SharedErrors(panel_size=8, panel_delta_z=0.02)
    plain = ns.Design(ns.periodic_line(64), tolerance=ns.Tolerance(0.002), sectors=[(0.07, 0.09)])
    design = replace(plain, tolerance=ns.Tolerance(0.002, shared=shared))
    aware, unaware = (
        ns.measure(design, ns.synthesize(d, ns.MinSectorPower()).weights) for d in (design, plain)
    )
    assert aware.sector_power_db < unaware.sector_power_db - 6
    assert aware.gain_loss_db > unaware.gain_loss_db
    assert_parallel(ns.synthesize(design).weights, ns.synthesize(plain).weights)


def test_a_bad_active_reflection_names_its_port():
    design = ns.Design(ns.periodic_line(3), coupling=ns.SMatrixCoupling(np.diag([0.1, 0.6, 0.2])))
    (warning,) = ns.synthesize(design).warnings
    assert warning.startswith("Port 2 has an active reflection of 0.60 (a VSWR of 4.0)")
    assert ns.synthesize(replace(design, dead=[1])).warnings == ()


def test_a_band_uses_the_data_at_each_frequency_or_says_that_there_is_one():
    banded = replace(COUPLED, nulls=[0.45], bandwidth=0.02)
    assert any("one frequency in the S-matrix" in w for w in ns.synthesize(banded).warnings)
    design = replace(banded, coupling=ns.SMatrixCoupling([S, S.T], ratios=[0.99, 1.015]))
    solution = ns.synthesize(design)
    assert not any("one frequency" in text for text in solution.warnings)
    assert levels_db(design, solution.weights, np.outer([0.99, 1.01], NULLS[0])).max() < -200
    depth = ns.depth_over_band(design, solution.weights, count=6)
    np.testing.assert_allclose(depth.ratios[[0, -1]], [0.99, 1.015])
    assert depth.level_db[-1] == pytest.approx(
        levels_db(design, solution.weights, 1.015 * NULLS)[0, 0]
    )
    with pytest.raises(ns.InputError, match=r"cover only 0\.99 to 1\.015"):
        ns.depth_over_band(design, solution.weights, width=0.1)


def test_counting_nulls_counts_both_polarisations():
    design = replace(TILTED, nulls=(), sectors=[(0.45, 0.55)])
    trial = ns.nulls_needed(design, 25).enough
    solution = ns.synthesize(replace(design, null_spacing=trial.spacing))
    waves = wave_vectors(np.linspace(0.45, 0.55, 201))
    before, after = (
        (10 ** (levels_db(design, w, waves) / 10)).sum(axis=0).max()
        for w in (solution.unconstrained, solution.weights)
    )
    assert trial.cancellation_db == pytest.approx(10 * np.log10(before / after), abs=0.05)


@pytest.mark.parametrize(
    ("design", "words"),
    [(DIPOLES, "coupling"), (TILTED, "embedded"), (replace(IDEAL, dead=[1]), "dead elements")],
)
def test_the_papers_estimates_say_where_they_do_not_apply(design, words):
    solution = ns.synthesize(design, ns.LeastSquares())
    paper = ns.paper_estimates(design, solution)
    cost = ns.null_cost(design, solution)
    assert (paper.beam_estimate, cost.gain_cost_estimate) == (None, None)
    assert ns.paper_variance(design, solution, ns.Cut(0, 1, 3)) is None
    assert words in paper.warnings[0]
    assert words in cost.warnings[0]
    before, after = (ns.measure(design, w) for w in (solution.unconstrained, solution.weights))
    assert cost.gain_cost_db == pytest.approx(
        before.directivity_db - after.directivity_db, abs=0.02
    )


def test_given_weights_are_only_scaled():
    weights = 3j * np.hanning(SIZE) * rows(IDEAL, 0.1)[0].conj()
    solution = ns.synthesize(replace(DIPOLES, sectors=[(0.6, 0.7)]), Given(weights))
    np.testing.assert_allclose(solution.weights, weights * 4 / np.linalg.norm(weights), atol=1e-15)
    assert (solution.rank, solution.null_depth_db) == (0, None)
    assert "do not point" in ns.synthesize(replace(IDEAL, look=-0.2), Given(weights)).warnings[0]
    with pytest.raises(ns.InputError, match="there are none"):
        ns.synthesize(IDEAL, Given())


@pytest.mark.parametrize(
    ("layout", "u", "v"),
    [
        (ns.periodic_line(16), 0.3, 0),
        (ns.periodic_line(16), 0, 0),
        (ns.periodic_line(16), 0.0004, 0),
        (ns.periodic_line(16, 0.3), -1, 0),
        (ns.periodic_line(8, 2.0), 0.2, 0),
        (ns.periodic_line(1), 0, 0),
        (ns.random_line(20, 100), -0.7123, 0),
        (ns.grid(64, 1.5), 0.21, -0.13),
        (ns.grid(64), 0, 0),
        (ns.random_disc(40, 60), -0.55, 0.8),
    ],
)
def test_the_beam_is_found_from_the_weights(layout, u, v):
    found = beam_direction(layout, 2j * rows(ns.Design(layout), u, v)[0].conj())
    assert (found.u, found.v) == pytest.approx((u, v), abs=2e-6)
