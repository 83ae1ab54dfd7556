"""Steering by time delay, against a plain sum over elements behind real delay lines."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.fast import support
from nullsector.engine.plain.signal_way import SignalWay
from tests.library.builds import passive_matrix

U0 = np.sqrt(0.5)
LINE = ns.periodic_line(32)
X = LINE.positions[:, 0]
DELAYS = {
    "element": ns.TimeDelay(),
    "panel": ns.TimeDelay(panel_size=4),
    "step": ns.TimeDelay(step=0.73),
}


def delays_of(kind, look):
    centres = X.reshape(-1, 4).mean(axis=1).repeat(4) if kind == "panel" else X
    delays = centres * look - (centres * look).min()
    return 0.73 * np.round(delays / 0.73) if kind == "step" else delays


def fields(weights, delays, u, ratios, x=X, matrix=None):
    """The field (F, U) of phase shifters that feed delay lines, and those the elements."""
    shifters = weights * np.exp(2j * np.pi * delays)
    rows = []
    for ratio in ratios:
        fed = shifters * np.exp(-2j * np.pi * delays * ratio)
        sources = fed if matrix is None else matrix @ fed
        rows.append(np.exp(2j * np.pi * ratio * np.outer(u, x)) @ sources)
    return np.array(rows)


def levels(weights, delays, look, u, ratios, **array):
    beam = fields(weights, delays, [look], [1], **array)
    return np.abs(fields(weights, delays, u, ratios, **array) / beam) ** 2


def band(width, count=101):
    return np.linspace(1 - width / 2, 1 + width / 2, count)


@pytest.mark.parametrize(
    ("delay", "loss_db"), [(None, 19.69), (ns.TimeDelay(panel_size=8), 1.16), (ns.TimeDelay(), 0)]
)
def test_the_loss_at_the_edges_of_a_band_of_a_fifth(delay, loss_db):
    design = ns.Design(ns.periodic_line(64), look=U0, bandwidth=0.2, delay=delay)
    metrics = ns.measure(design, ns.synthesize(design).weights)
    assert metrics.band_edge_loss_db == pytest.approx(loss_db, abs=0.005)
    assert metrics.gain_loss_db == 0


@given(
    st.floats(-0.7, 0.7), st.floats(-0.7, 0.7), st.sampled_from([None, 20.0]), st.integers(0, 99)
)
def test_a_delay_for_each_element_holds_any_beam_at_any_frequency(u, v, focus, seed):
    layout = ns.Layout(np.random.default_rng(seed).uniform(-3, 3, (9, 3)))
    design = ns.Design(layout, focus=focus, bandwidth=0.6, delay=ns.TimeDelay())
    design = replace(design, look=(u, v))
    curve = ns.beam_over_band(design, ns.synthesize(design).weights, count=7)
    np.testing.assert_allclose(curve.level_db, 0, atol=1e-7)
    assert design.delays.min() == 0


@pytest.mark.parametrize("kind", DELAYS)
@pytest.mark.parametrize("look", [0.6, -0.33])
def test_the_delays_follow_the_look_direction(kind, look):
    design = ns.Design(LINE, look=0.1, delay=DELAYS[kind])
    assert design.delays is not None
    np.testing.assert_allclose(replace(design, look=look).delays, delays_of(kind, look), atol=1e-12)


def test_panels_of_a_grid_are_delayed_at_their_centres():
    layout = ns.grid(16)
    design = ns.Design(layout, look=(0.3, -0.4), delay=ns.TimeDelay(panel_size=(2, 2)))
    leads = 0.5 * np.sign(layout.positions[:, :2]) @ [0.3, -0.4]
    np.testing.assert_allclose(design.delays, leads - leads.min(), atol=1e-12)


def test_the_array_factor_steps_aside_unless_the_delays_are_all_alike():
    design = ns.Design(LINE, look=0.5, bandwidth=0.1, delay=ns.TimeDelay())
    assert not support.ARRAY_FACTOR.serves(SignalWay(design))
    assert support.ARRAY_FACTOR.serves(SignalWay(replace(design, look=0)))


@pytest.mark.parametrize("kind", DELAYS)
@pytest.mark.parametrize("is_coupled", [False, True])
def test_the_level_and_the_peak_over_the_band(kind, is_coupled):
    rng = np.random.default_rng(1)
    coupling = ns.SMatrixCoupling(passive_matrix(rng, 32)) if is_coupled else None
    design = ns.Design(
        LINE,
        look=0.6,
        sectors=[(-0.7, -0.55)],
        bandwidth=0.2,
        coupling=coupling,
        delay=DELAYS[kind],
    )
    weights = np.hanning(34)[1:-1] * np.exp(-2j * np.pi * X * 0.6)
    matrix = coupling.matrix(LINE, 1.0) if is_coupled else None
    u = np.linspace(-0.7, -0.55, 301)
    plain = levels(weights, delays_of(kind, 0.6), 0.6, u, band(0.2, 401), matrix=matrix)
    mean = np.trapezoid(np.trapezoid(plain, dx=1 / 300), dx=1 / 400)
    found = ns.sector_power_db(design, weights, over_band=True)
    assert found == pytest.approx(ns.db(mean), abs=0.01)
    achieved = ns.estimate_yield(design, weights, ns.Requirement(-30), samples=200)
    assert achieved.median_db == pytest.approx(ns.db(plain.max()), abs=0.02)


METHODS = [
    ns.MinVariance(),
    ns.LeastSquares(),
    ns.MaxGain(),
    ns.MinSectorPower(),
    ns.MaxSinr(),
    ns.PhaseOnly(),
    ns.SelectedElements(),
    ns.Subarrays(),
]


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
@pytest.mark.parametrize("kind", DELAYS)
def test_every_method_holds_its_null_behind_the_delays(method, kind):
    null = ns.Null(0.07, power_db=60)
    design = ns.Design(LINE, look=0.6, nulls=[null], bandwidth=0.04, delay=DELAYS[kind])

    def peak_db(solved_for):
        weights = ns.synthesize(solved_for, method).weights
        return ns.db(levels(weights, delays_of(kind, 0.6), 0.6, [0.07], band(0.04)).max())

    assert peak_db(design) < -45
    assert peak_db(design) < peak_db(replace(design, delay=None)) - 3
    if not (method.weighs_sectors or method.weighs_interferers):
        found = ns.synthesize(design, method)
        ratios = np.linalg.norm(found.null_waves, axis=1)
        assert ratios[[0, -1]] == pytest.approx([0.98, 1.02])
        assert levels(found.weights, delays_of(kind, 0.6), 0.6, [0.07], ratios).max() < 1e-12


def test_with_delays_a_sector_widens_about_the_beam():
    design = ns.Design(LINE, look=0.6, sectors=[(0.0, 0.1)], bandwidth=0.2, delay=ns.TimeDelay())
    waves = ns.synthesize(design).null_waves
    ratios = np.linalg.norm(waves, axis=1)
    acts_as = 0.6 + ratios * (waves[:, 0] / ratios - 0.6)
    np.testing.assert_allclose(acts_as, np.linspace(-0.06, 0.15, len(waves)), atol=1e-12)


def test_a_null_that_a_squinting_beam_would_run_into_is_possible_with_delays():
    design = ns.Design(ns.periodic_line(64), look=0.7, nulls=[0.77], bandwidth=0.2)
    with pytest.raises(ns.InfeasibleError, match="moves onto the beam"):
        ns.synthesize(design)
    assert ns.synthesize(replace(design, delay=ns.TimeDelay())).null_depth_db < -200


def masked(kind, **fields):
    mask = ns.Mask(-22, 0.16)
    return ns.Design(LINE, look=0.5, bandwidth=0.2, mask=mask, delay=DELAYS[kind], **fields)


OUTSIDE = np.concatenate([np.linspace(-1, 0.34, 700), np.linspace(0.66, 1, 200)])


def test_a_mask_sees_the_quantisation_lobes_of_panels():
    peaks = {}
    for kind in DELAYS:
        weights = ns.synthesize(masked(kind), ns.LeastSquares(ns.Chebyshev(35))).weights
        peaks[kind] = ns.db(levels(weights, delays_of(kind, 0.5), 0.5, OUTSIDE, band(0.2)).max())
        found = ns.margins(masked(kind), weights, ns.Requirement(-22))
        assert found.worst.margin_db == pytest.approx(-22 - peaks[kind], abs=0.02)
    assert peaks["panel"] > -22 > -34 > peaks["element"]


def test_the_mask_method_lowers_the_lobes_that_the_delays_raise():
    def peak_db(solved_for):
        weights = ns.synthesize(solved_for, ns.UnderMask(ns.Requirement(-22))).weights
        return ns.db(levels(weights, delays_of("step", 0.5), 0.5, OUTSIDE, band(0.2)).max())

    assert peak_db(masked("step")) < peak_db(masked("element")) - 1


def test_each_build_has_the_peak_of_a_plain_sum():
    design = masked("panel", tolerance=ns.Tolerance(0.03, gain_db=0.5, phase_deg=4))
    weights = ns.synthesize(design, ns.LeastSquares(ns.Chebyshev(35))).weights
    achieved = ns.estimate_yield(design, weights, ns.Requirement(-22), samples=200, seed=3)
    builds = SignalWay(design).draw(6, seed=3)
    for peak_db, moves, gains in zip(
        achieved.peaks_db[:6], builds.displacements, builds.gains, strict=True
    ):
        delays = delays_of("panel", 0.5)
        plain = levels(weights * gains, delays, 0.5, OUTSIDE, band(0.2, 41), x=X + moves[:, 0])
        assert peak_db == pytest.approx(ns.db(plain.max()), abs=0.03)


def test_the_worst_case_of_an_error_too_small_to_matter_is_the_plain_peak():
    design = masked("panel", tolerance=ns.Tolerance(1e-7))
    weights = ns.synthesize(design, ns.LeastSquares(ns.Chebyshev(35))).weights
    plain = levels(weights, delays_of("panel", 0.5), 0.5, OUTSIDE, band(0.2))
    assert ns.worst_case(design, weights).level_db == pytest.approx(ns.db(plain.max()), abs=0.02)


def test_the_automatic_main_lobe_leaves_no_room_for_a_squint_that_is_gone():
    broadside = ns.Design(LINE, bandwidth=0.2, mask=ns.Mask(-25))
    steered = replace(broadside, look=0.7)
    delayed = replace(steered, delay=ns.TimeDelay())
    assert ns.main_lobe_half_width(delayed) == ns.main_lobe_half_width(broadside)
    assert ns.main_lobe_half_width(delayed) < ns.main_lobe_half_width(steered) - 0.07


@pytest.mark.parametrize("rounding", ["nearest", "search"])
def test_the_codes_and_the_delay_lines_together_give_the_weights(rounding):
    design = ns.Design(LINE, look=0.37, nulls=[-0.2], bandwidth=0.02, delay=DELAYS["panel"])
    found = ns.synthesize(design, quantiser=ns.Quantiser(4, 5, rounding=rounding))
    phases = 2 * np.pi * (found.phase_codes / 16 - delays_of("panel", 0.37))
    turned = found.weights * np.exp(-1j * phases)
    np.testing.assert_allclose(np.angle(turned / turned[0]), 0, atol=1e-9)
    nearest = ns.synthesize(design, quantiser=ns.Quantiser(4, 5)).weights
    gained_db = ns.sector_power_db(design, nearest, over_band=True) - ns.sector_power_db(
        design, found.weights, over_band=True
    )
    assert (gained_db > 3) == (rounding == "search")


def test_named_panels_keep_their_delays_in_any_order_of_the_rows():
    order = np.random.default_rng(0).permutation(32)

    def searched(rows):
        delay = ns.TimeDelay(panels=(rows // 4).tolist())
        design = ns.Design(ns.Layout(X[rows]), look=0.37, nulls=[-0.2], bandwidth=0.02, delay=delay)
        return ns.synthesize(design, quantiser=ns.Quantiser(4, 5, rounding="search")).weights

    np.testing.assert_allclose(searched(order), searched(np.arange(32))[order], atol=1e-9)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ns.TimeDelay(step=0), "delay step"),
        (lambda: ns.TimeDelay(step=float("nan")), "delay step"),
        (lambda: ns.TimeDelay(panel_size=0), "panel size"),
        (lambda: ns.Design(LINE, delay="element"), r"TimeDelay\(\)"),
        (lambda: ns.Design(LINE, delay=ns.TimeDelay(panels="ab" * 2)), "panel"),
        (lambda: ns.Design(LINE, delay=ns.TimeDelay(panels=[1, 2])), "2 panel names for 32"),
        (lambda: ns.Design(ns.grid(16), delay=ns.TimeDelay(panel_size=4)), "planar"),
    ],
)
def test_bad_delays_are_refused(make, words):
    with pytest.raises(ns.InputError, match=words):
        make()


def test_a_sloped_mask_on_a_plane_sees_the_lobes_of_its_panels():
    layout = ns.grid(64)
    look = np.array([0.4, -0.3, np.sqrt(0.75)])
    mask = ns.Mask(corners=[(30, -20), (60, -30)])
    delay = ns.TimeDelay(panel_size=(4, 4))
    design = ns.Design(layout, look=(0.4, -0.3), bandwidth=0.3, mask=mask, delay=delay)
    weights = ns.synthesize(design, ns.LeastSquares(ns.Chebyshev(30))).weights

    theta, phi = np.meshgrid(np.radians(np.arange(0, 90.1, 0.5)), np.radians(np.arange(360)))
    sky = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)
    angles_deg = np.degrees(np.arccos(np.clip(sky @ look, -1, 1)))
    sky = sky[angles_deg >= 30]
    allowed_db = np.interp(np.log(angles_deg[angles_deg >= 30]), np.log([30, 60]), [-20, -30])
    delays = np.sign(layout.positions) @ look
    beam = np.exp(2j * np.pi * layout.positions @ look) @ weights
    margin_db = np.inf
    for ratio in band(0.3, 5):
        cycles = ratio * sky @ layout.positions.T - (ratio - 1) * delays
        plain = np.abs(np.exp(2j * np.pi * cycles) @ weights / beam) ** 2
        margin_db = min(margin_db, (allowed_db - ns.db(plain)).min())
    found = ns.margins(design, weights, ns.Requirement(-20)).worst.margin_db
    assert found == pytest.approx(margin_db, abs=0.03)
