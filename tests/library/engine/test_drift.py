"""Coupling that drifts, against builds that are solved one at a time by plain sums."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nullsector as ns
from nullsector.engine.builds import built_fields
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Builds
from nullsector.engine.response import Response
from nullsector.synthesis.mask.spreads import Spreads
from tests.library.embedded import Embedded
from tests.library.sampled_peaks import sector_peaks_db

LINE = ns.Layout([0, 0.45, 1.3, 1.8, 2.9, 3.35, 4.4, 5.6])
PLANE = ns.Layout([(0.6 * i + 0.07 * j, 0.7 * j) for i in range(4) for j in range(3)])
CUT = ns.Cut(-0.9, 0.9, 181)
KINDS = pytest.mark.parametrize("kind", ["matrix", "embedded"])


def drifting(kind, layout, tolerance, **targets):
    """Point sources with the coupling of dipoles, given as an S-matrix or in their patterns."""
    dipoles = ns.DipoleCoupling()
    real = {"coupling": ns.SMatrixCoupling(dipoles.scattering(layout))}
    if kind == "embedded":
        real = {"element": Embedded(layout, dipoles.matrix(layout))}
    targets = targets or {"sectors": [(0.3, 0.36)]}
    return ns.Design(layout, tolerance=tolerance, coupling_drift=True, **real, **targets)


def plain_fields(design, weights, count, u, v=0.0, ratio=1.0):
    """The fields (count, M) of seed 0's builds, with mutual terms as exp(−j2πR)/(R + ¼)."""

    def law(places):
        distances = ratio * np.linalg.norm(places[:, None] - places, axis=2)
        return np.exp(-2j * np.pi * distances) / (distances + 0.25)

    u, v = np.broadcast_arrays(u, v)
    drawn = design.layout.positions
    waves = ratio * np.c_[u, v, np.sqrt(1 - u**2 - v**2)]
    mutual = np.linalg.inv(ns.DipoleCoupling().matrix(design.layout, ratio)) / law(drawn)
    builds = SignalWay(design).draw(count, seed=0)
    fields = []
    for n, places in enumerate(drawn + builds.displacements):
        fed = weights if builds.gains is None else weights * builds.gains[n]
        sources = np.linalg.solve(mutual * law(places), fed)
        fields.append(np.exp(2j * np.pi * waves @ places.T) @ sources)
    return np.array(fields)


@KINDS
@pytest.mark.parametrize("phase_deg", [0, 2])
@pytest.mark.parametrize("points", [5, 181, 4001])
def test_the_simulation_solves_each_build_afresh(kind, phase_deg, points):
    design = drifting(kind, LINE, ns.Tolerance(0.05, phase_deg=phase_deg))
    weights = ns.synthesize(design).weights
    cut = ns.Cut(-0.9, 0.9, points)
    fields = plain_fields(design, weights, 60, cut.coordinates) / len(weights)
    sampled = ns.simulate(design, weights, cut, samples=60)
    np.testing.assert_allclose(sampled.mean, fields.mean(axis=0), atol=1e-6)
    np.testing.assert_allclose(sampled.power, np.mean(abs(fields) ** 2, axis=0), rtol=1e-4)


def test_bare_elements_behind_their_coupling_have_the_embedded_patterns_beam():
    design = drifting("embedded", LINE, ns.Tolerance(0.05))
    response = Response(design)
    expected = ns.DipoleCoupling().matrix(LINE).sum(axis=0)
    np.testing.assert_allclose(response.look, expected, atol=1e-6)
    as_drawn = built_fields(response, np.eye(8) + 0j, Builds.perfect(1, 8), design.look_wave)
    np.testing.assert_allclose(as_drawn.ravel(), expected, atol=1e-6)


@KINDS
@pytest.mark.parametrize("planar", [False, True])
def test_each_builds_peak_counts_the_drift(kind, planar):
    u = np.linspace(0.3, 0.6, 61)
    v = np.zeros(1)
    design = drifting(kind, LINE, ns.Tolerance(0.02), sectors=[(0.3, 0.6)])
    if planar:
        v = np.linspace(0.2, 0.6, 81)
        region = ns.Rectangle(0.3, 0.6, 0.2, 0.6)
        design = drifting(kind, PLANE, ns.Tolerance(0.02, delta_y=0.02), sectors=[region])
    weights = ns.synthesize(design, ns.MinSectorPower()).weights
    u, v = (np.append(0, each) for each in np.meshgrid(u, v))
    power = abs(plain_fields(design, weights, 40, u, v)) ** 2
    expected = ns.db(power[:, 1:].max(axis=1) / power[:, 0])
    np.testing.assert_allclose(sector_peaks_db(design, weights, samples=40), expected, atol=0.1)


@KINDS
@pytest.mark.parametrize(
    ("layout", "tolerance", "least_db", "most_db"),
    [
        (PLANE, ns.Tolerance(0.002), -0.3, 0.3),
        (PLANE, ns.Tolerance(0.01, "gaussian", delta_y=0.02, delta_z=0.004), -0.3, 0.3),
        (PLANE, ns.Tolerance(0.02, gain_db=0.2, phase_deg=2), -0.3, 0.3),
        # These weights cancel the first order at their null, which alone would be 5 dB too low.
        (LINE, ns.Tolerance(0.06), -1.5, 1.5),
        (LINE, ns.Tolerance(0.3), -1.5, 6),
    ],
)
def test_the_moments_follow_the_builds(kind, layout, tolerance, least_db, most_db):
    design = drifting(kind, layout, tolerance, nulls=[0.5])
    cut = ns.Cut(-0.9, 0.9, 19)
    solution = ns.synthesize(design)
    fields = plain_fields(design, solution.weights, 2000, cut.coordinates) / len(layout)
    exact = ns.moments(design, solution.weights, cut).power
    errors_db = ns.db(exact / np.mean(abs(fields) ** 2, axis=0))
    assert least_db < errors_db.min() <= errors_db.max() < most_db
    assert any("first order" in warning for warning in solution.warnings) == (most_db > 1.5)


def test_the_map_and_a_band_count_the_drift():
    design = drifting("matrix", LINE, ns.Tolerance(0.02))
    weights = ns.synthesize(design, ns.MinSectorPower()).weights
    drawn = ns.power_map(design, weights, u_range=(0.32, 0.34), v_range=(-0.01, 0.01), pixels=3)
    level = ns.moments(design, weights, ns.Cut(0.32, 0.34, 3)).power[1]
    assert drawn.power[1, 1] == pytest.approx(level, rel=0.02)
    dipoles = replace(design, coupling=ns.DipoleCoupling(), bandwidth=0.4)
    wave = 1.15 * np.array([[0.33, 0, np.sqrt(1 - 0.33**2)]])
    variance = Response(dipoles).moments(weights, wave)[1].sum()
    sampled = plain_fields(dipoles, weights, 3000, [0.33], ratio=1.15).var()
    assert variance == pytest.approx(sampled, rel=0.07)


@KINDS
def test_least_sector_power_makes_use_of_it(kind):
    design = drifting(kind, LINE, ns.Tolerance(0.005))

    def built_db(seen):
        weights = ns.synthesize(seen, ns.MinSectorPower()).weights
        fields = plain_fields(design, weights, 500, np.append(0, np.linspace(0.3, 0.36, 13)))
        return ns.db(np.mean(abs(fields[:, 1:]) ** 2) / abs(fields[:, 0].mean()) ** 2)

    assert built_db(design) < built_db(replace(design, coupling_drift=False)) - 1


def test_weights_from_a_matrix_are_doubted_where_elements_stand_close():
    def is_doubted(kind, layout, **options):
        design = drifting(kind, layout, ns.Tolerance(0.005))
        warnings = ns.synthesize(design, ns.MinSectorPower(**options)).warnings
        return any("model's detail" in warning for warning in warnings)

    assert is_doubted("matrix", LINE)
    assert not is_doubted("matrix", LINE, uncompensated=True)
    assert not is_doubted("matrix", ns.periodic_line(8))
    assert not is_doubted("embedded", LINE)


@settings(max_examples=20, deadline=None)
@given(st.integers(0, 999), st.sampled_from(["matrix", "embedded", "dipoles"]), st.booleans())
def test_the_forms_that_methods_see_are_the_variance(seed, kind, has_gains):
    random = np.random.default_rng(seed)
    x, y, z = random.uniform(0, 0.3, 3)
    design = drifting(kind, PLANE, ns.Tolerance(x, delta_y=y, delta_z=z, gain_db=1.0 * has_gains))
    if kind == "dipoles":
        design = replace(design, coupling=ns.DipoleCoupling())
    response = Response(design)
    weights = random.normal(size=(len(PLANE), 2)) @ [1, 1j]
    waves = random.uniform(0, 0.7, (5, 3))
    shares = random.uniform(0, 1, 5)
    variance = response.moments(weights, waves)[1].sum(axis=0)
    diagonal, rows = response.variance_form(waves, shares)
    form = (diagonal * abs(weights) ** 2).sum() + np.linalg.norm(rows @ weights) ** 2
    assert form == pytest.approx(shares @ variance)
    spreads = Spreads(response, waves, np.full(5, 2.0), 0.0, slice(None))
    np.testing.assert_allclose(spreads.times(weights) @ weights.conj(), 4 * variance)
    np.testing.assert_allclose(spreads.summed(shares) @ weights, shares @ spreads.times(weights))


@pytest.mark.parametrize("delta", [0.01, 0.4])
def test_with_no_mutual_terms_nothing_drifts(delta):
    tolerance = ns.Tolerance(delta, delta_z=0.1, phase_deg=3)
    weights = np.arange(1, 9)
    ideal = ns.Design(LINE, tolerance=tolerance)
    design = replace(ideal, element=Embedded(LINE, np.eye(8)), coupling_drift=True)
    np.testing.assert_allclose(*(ns.moments(d, weights, CUT).power for d in (design, ideal)))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"coupling": None}, "needs a coupling"),
        ({"focus": 50}, "far field alone"),
        ({"tolerance": ns.Tolerance(0.01, shared=ns.SharedErrors(bow=0.01))}, "independent errors"),
        ({"layout": ns.periodic_line(257), "coupling": ns.DipoleCoupling()}, "256 elements"),
        ({"coupling": ns.SMatrixCoupling(np.diag([1] + [0] * 7))}, "inverse of the coupling"),
        (
            {"coupling": None, "element": Embedded(LINE, np.eye(8), np.array([1, -1] * 4))},
            "elements differ",
        ),
    ],
)
def test_what_cannot_drift_is_refused_with_the_way_out(changes, reason):
    design = drifting("matrix", LINE, ns.Tolerance(0.01))
    with pytest.raises(ns.NullsectorError, match=reason) as refusal:
        ns.moments(replace(design, **changes), np.arange(8), CUT)
    assert refusal.value.suggestion == {"coupling_drift": False}


def test_the_worst_case_is_refused():
    with pytest.raises(ns.InputError, match="no known worst case"):
        ns.worst_case(drifting("embedded", LINE, ns.Tolerance(0.01)), np.ones(8))
