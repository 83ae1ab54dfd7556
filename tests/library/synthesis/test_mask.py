"""The mask method, against cvxpy with Clarabel, Dolph's weights and a table of yields."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.signal.windows import chebwin

import nullsector as ns
from nullsector._common.randomness import MAX_SEED, OwnSeed
from nullsector.engine.response import Response
from nullsector.model.directions import wave_vectors
from nullsector.synthesis.mask.spreads import Spreads
from nullsector.synthesis.mask.tuning import best_kappa
from tests.library.builds import TiltedDipoles, passive_matrix
from tests.library.synthesis.support import assert_parallel

ERRORS = ns.Tolerance(0.01, gain_db=0.3, phase_deg=2)
NEEDS = ns.Requirement(-28)


def line(elements, level_db, main_lobe, sector, **more):
    low, high, deep_db = sector
    return ns.Design(
        ns.periodic_line(elements),
        tolerance=ERRORS,
        sectors=[ns.Sector(low, high, level_db=deep_db)],
        mask=ns.Mask(level_db, main_lobe),
        **more,
    )


REGULAR = line(32, -24, 0.1, (0.6, 0.7, -33))
DAMAGED = line(40, -20, 0.08, (0.4, 0.5, -34), dead=[6, 17, 29])
SMALL = line(8, -15, 0.35, (0.6, 0.7, -25), look=0.05, nulls=[-0.55])
COUPLING = ns.SMatrixCoupling(0.3 * passive_matrix(np.random.default_rng(0), 8))
PANELS = ns.SharedErrors(panel_size=4, panel_delta_z=0.01, panel_gain_db=0.2, bow=0.02)
KINDS = {
    "mirrored": SMALL,
    "odd": replace(SMALL, layout=ns.periodic_line(9), dead=[1, 7]),
    "dead": replace(SMALL, dead=[2]),
    "random": replace(SMALL, layout=ns.Layout([0, 0.5, 1.1, 1.6, 2.3, 2.8, 3.4, 4.0])),
    "focus": replace(SMALL, focus=6.0),
    "cosine": replace(SMALL, element=ns.CosineElement(1)),
    "coupled": replace(SMALL, coupling=COUPLING),
    "polarised": replace(SMALL, element=TiltedDipoles(8), polarisation="y"),
    "shared": replace(SMALL, tolerance=replace(ERRORS, shared=PANELS)),
    "bow alone": replace(SMALL, tolerance=ns.Tolerance(shared=ns.SharedErrors(bow=0.05))),
    "band": replace(SMALL, bandwidth=0.1),
}


def solved(design, **options):
    return ns.synthesize(design, ns.UnderMask(NEEDS, **options))


def directions(design, count):
    """Waves over a line's whole specification and band, and the amplitude allowed at each."""
    edge = design.mask.main_lobe
    look = design.look.u
    (sector,) = design.sectors
    spans = [
        (-1, look - edge, count, design.mask.level_db),
        (look + edge, 1, count, design.mask.level_db),
        (sector.low, sector.high, count // 4, sector.level_db),
        *((null.u, null.u, 1, NEEDS.level_db) for null in design.nulls),
    ]
    u = np.concatenate([np.linspace(*span[:3]) for span in spans])
    levels = np.concatenate([np.full(n, 10 ** (level / 20)) for *_, n, level in spans])
    ratios = np.unique(1 + design.bandwidth * np.array([-0.5, 0, 0.5]))
    return np.vstack([r * wave_vectors(u, 0 * u) for r in ratios]), np.tile(levels, len(ratios))


def bound_db(design, weights, kappa, waves, levels):
    response = Response(design)
    mean, variance = response.moments(weights, waves)
    heights = np.linalg.norm(mean, axis=0) + kappa * np.sqrt(variance.sum(axis=0))
    return 20 * np.log10((heights / levels).max() / abs(response.mean_look @ weights))


def oracle_db(design, kappa, waves, levels, longest=None):
    """Clarabel's optimum, with two cones for each direction."""
    response = Response(design)
    size = len(design.layout)
    forms = [response.variance_form(wave[None], np.ones(1)) for wave in waves]
    roots = np.array([_root(np.diag(d * np.ones(size)) + r.conj().T @ r) for d, r in forms])
    w = cp.Variable(size, complex=True)
    t = cp.Variable()

    def lengths(matrices):
        values = cp.reshape(matrices.reshape(-1, size) @ w, matrices.shape[:2], order="C")
        return cp.norm(cp.hstack([cp.real(values), cp.imag(values)]), axis=1)

    under = lengths(response.mean_steering(waves).swapaxes(0, 1)) + kappa * lengths(roots)
    rules = [response.mean_look @ w == 1, under <= t * levels, *(w[n] == 0 for n in design.dead)]
    if longest is not None:
        rules.append(cp.norm(w) <= longest)
    cp.Problem(cp.Minimize(t), rules).solve(
        cp.CLARABEL, tol_gap_rel=1e-5, tol_gap_abs=1e-5, tol_feas=1e-6
    )
    return 20 * np.log10(t.value)


def _root(form):
    values, vectors = np.linalg.eigh(form)
    return np.sqrt(values.clip(0))[:, None] * vectors.conj().T


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_clarabels_optimum_between_the_samples_too(kind):
    design = KINDS[kind]
    ours = bound_db(design, solved(design, kappa=2).weights, 2, *directions(design, 1000))
    assert ours == pytest.approx(oracle_db(design, 2, *directions(design, 40)), abs=0.05)


def test_it_is_clarabels_optimum_on_a_plane():
    design = ns.Design(
        ns.grid(9), look=(0.1, 0), tolerance=ERRORS, mask=ns.Mask(-12, 0.7), dead=[1]
    )

    def sky(count):
        u, v = np.meshgrid(*[np.linspace(-1, 1, count)] * 2)
        circle = np.exp(2j * np.pi * np.arange(3 * count) / (3 * count))
        points = np.concatenate([(u + 1j * v).ravel(), circle, 0.1 + 0.7 * circle])
        points = points[(abs(points) <= 1 + 1e-12) & (abs(points - 0.1) >= 0.7 - 1e-12)]
        return wave_vectors(points.real, points.imag), np.full(len(points), 10 ** (-12 / 20))

    ours = bound_db(design, solved(design, kappa=2).weights, 2, *sky(200))
    assert ours == pytest.approx(oracle_db(design, 2, *sky(25)), abs=0.05)


def test_a_cap_on_the_gain_loss_gives_the_best_weights_within_it():
    design = replace(SMALL, tolerance=ns.Tolerance())
    assert ns.gain_loss_db(design, solved(design).weights) > 0.4
    weights = solved(design, max_gain_loss_db=0.3).weights
    assert 0.29 < ns.gain_loss_db(design, weights) <= 0.3
    best = oracle_db(design, 0, *directions(design, 40), longest=np.sqrt(10**0.03 / 8))
    assert bound_db(design, weights, 0, *directions(design, 1000)) == pytest.approx(best, abs=0.05)
    assert ns.gain_loss_db(design, solved(design, max_gain_loss_db=0).weights) < 0.0011
    with pytest.raises(ns.InfeasibleError, match=r"dead elements alone cost 0\.58"):
        solved(replace(design, dead=[2]), max_gain_loss_db=0.3)


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_with_no_errors_the_weights_are_dolphs():
    design = ns.Design(ns.periodic_line(20), mask=ns.Mask(-25, 0.137853))
    solution = solved(design)
    assert ns.margins(design, solution.weights).worst.peak_db == pytest.approx(-30, abs=0.005)
    assert_parallel(solution.weights, chebwin(20, 30), 2e-3)
    assert solution.warnings == ()


@pytest.mark.parametrize(
    ("design", "kappa", "excess_db", "share"),
    [
        (REGULAR, 0, 0.73, 0.91),
        (REGULAR, 1.5, -0.46, 0.97),
        (REGULAR, 3, 1.63, 0.01),
        (DAMAGED, 0, 4.10, 0.14),
        (DAMAGED, 1.75, 0.43, 0.88),
        (DAMAGED, 2.25, 0.41, 0.74),
    ],
)
def test_the_yields_are_those_found_apart_from_this_code(design, kappa, excess_db, share):
    found = ns.estimate_yield(design, solved(design, kappa=kappa).weights, NEEDS, samples=4000)
    assert found.excess_db == pytest.approx(excess_db, abs=0.25)
    assert found.share == pytest.approx(share, abs=0.025)


@pytest.mark.parametrize(("design", "best_db"), [(REGULAR, -0.46), (DAMAGED, 0.41)])
def test_the_chosen_kappa_is_as_good_as_the_best_and_repeats(design, best_db):
    done = []
    solution = ns.synthesize(design, ns.UnderMask(NEEDS), progress=done.append)
    assert (
        ns.estimate_yield(design, solution.weights, NEEDS, samples=4000).excess_db < best_db + 0.15
    )
    assert any("At a yield of 95%" in said for said in solution.warnings) == (best_db > 0)
    np.testing.assert_array_equal(solved(design, **solution.tuned).weights, solution.weights)
    assert done == sorted(done)
    assert np.diff(done).max() < 0.5


def test_no_seed_that_a_user_can_give_draws_the_tunings_builds():
    assert OwnSeed.TUNING > MAX_SEED
    with pytest.raises(ns.InputError, match="seed"):
        ns.estimate_yield(SMALL, [1] * 8, NEEDS, seed=int(OwnSeed.TUNING))


@given(st.floats(0, 6), st.floats(0.05, 2.5), st.floats(0.05, 2.5))
@example(6.0, 2.0, 1.0)
@example(5.9, 2.5, 1.5)  # Two trials cost the same, with the valley between them.
def test_the_search_for_kappa_finds_the_floor_of_any_valley(best, left, right):
    def cost(kappa):
        return max(left * (best - kappa), right * (kappa - best))

    assert cost(best_kappa(cost)) < 0.3


@pytest.mark.parametrize("tolerance", [ns.Tolerance(), ERRORS])
def test_close_elements_are_not_made_superdirective(tolerance):
    design = ns.Design(ns.periodic_line(32, 0.4), tolerance=tolerance, mask=ns.Mask(-24, 0.1))
    weights = solved(design, kappa=0).weights
    assert ns.gain_loss_db(design, weights) < 2.5
    assert ns.estimate_yield(replace(design, tolerance=ERRORS), weights, NEEDS).share > 0.8
    free = solved(design, kappa=0, max_gain_loss_db=40)
    assert ns.gain_loss_db(design, free.weights) > 20
    assert any("cap the gain loss" in said for said in free.warnings)


def test_an_impossible_mask_gives_dolphs_weights_and_the_shortfall():
    (said,) = solved(ns.Design(ns.periodic_line(20), mask=ns.Mask(-42, 0.137853))).warnings
    assert "miss the specification by 12.00 dB, chiefly at the sidelobes: widen" in said


def test_a_grating_lobe_is_named_as_the_cause():
    (said,) = solved(ns.Design(ns.periodic_line(8, 1.25), mask=ns.Mask(-20))).warnings
    assert "by 20.00 dB" in said
    assert "grating lobe at u = 0.8 (53.13°)," in said.replace("-", "")


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ({"nulls": [ns.Null(0.5, level_db=-70)]}, "null at u = 0.5 (30°)"),
        ({"sectors": [ns.Sector("20deg", "26deg", level_db=-70)]}, "(20° to 26°)"),
    ],
)
def test_the_shortfall_gives_its_place_in_degrees_too(place, words):
    design = ns.Design(ns.periodic_line(16), tolerance=ERRORS, mask=ns.Mask(-10, 0.2), **place)
    assert words in solved(design, kappa=1).warnings[0]


def test_the_shortfall_gives_the_main_lobe_of_a_steered_beam_in_degrees_too():
    # sin 30° − sin 22° = 0.1254
    design = ns.Design(ns.periodic_line(16), look=0.5, mask=ns.Mask(-40, 0.1254))
    assert "main lobe from 0.125 in u (about 8°)" in solved(design).warnings[0]


@settings(max_examples=15, deadline=None)
@given(
    st.integers(2, 14),
    st.floats(0.1, 1.5),
    st.floats(-1, 0.5),
    st.floats(-290, -1),
    st.floats(0.001, 0.9),
    st.sampled_from([0, 0.01, 0.2]),
)
def test_any_mask_gives_weights_no_worse_than_plain_steering(n, spacing, look, level, edge, delta):
    design = ns.Design(
        ns.periodic_line(n, spacing),
        look=look,
        tolerance=ns.Tolerance(delta),
        nulls=[ns.Null(0.83, level_db=level)],
        mask=ns.Mask(-20, edge),
    )
    solution = solved(design, kappa=0)
    u = np.linspace(-1, 1, 2001)
    u = np.append(u[abs(u - look) >= edge], [look + edge] * (look + edge < 1) + [0.83])
    u = np.append([look - edge] * (look - edge > -1), u)
    sky = wave_vectors(u, 0 * u), np.append(np.full(len(u) - 1, 0.1), 10 ** (max(level, -200) / 20))
    ours, plain = (bound_db(design, w, 0, *sky) for w in (solution.weights, solution.unconstrained))
    assert ours <= max(plain, -80) + 0.05
    assert not any("stopped short" in said for said in solution.warnings)


def test_designing_against_a_bow_beats_designing_without_it():
    design = replace(REGULAR, tolerance=ns.Tolerance(shared=ns.SharedErrors(bow=0.05)))
    aware = solved(design, kappa=2)
    blind = solved(replace(design, tolerance=ns.Tolerance()))
    excess = [ns.estimate_yield(design, each.weights, NEEDS).excess_db for each in (aware, blind)]
    assert excess[0] < excess[1] - 0.5


def test_uncompensated_weights_are_those_of_isotropic_elements():
    ideal = solved(SMALL, kappa=1).weights
    assert_parallel(solved(KINDS["coupled"], kappa=1, uncompensated=True).weights, ideal)


@pytest.mark.parametrize(
    "design",
    [
        *KINDS.values(),
        replace(SMALL, coupling=ns.DipoleCoupling(), bandwidth=0.1),
        replace(
            SMALL, coupling=COUPLING, tolerance=ns.Tolerance(0.02, shared=ns.SharedErrors(bow=0.1))
        ),
    ],
)
def test_each_directions_form_gives_the_responses_variance(design):
    rng = np.random.default_rng(0)
    response = Response(design)
    size = len(design.layout)
    waves, levels = directions(design, 8)
    weights = rng.normal(size=(size, 2)) @ (1, 1j)
    amounts = rng.random(len(waves))
    spreads = Spreads(response, waves, 1 / levels, 0.0, slice(None))
    variance = response.moments(weights, waves)[1].sum(axis=0) / levels**2
    np.testing.assert_allclose(spreads.times(weights) @ weights.conj(), variance, atol=1e-9)
    np.testing.assert_allclose(spreads.summed(amounts) @ weights, amounts @ spreads.times(weights))


@pytest.mark.parametrize(
    ("design", "error", "words"),
    [
        (replace(SMALL, mask=None), ns.InputError, "needs a mask"),
        (replace(SMALL, layout=ns.periodic_line(513)), ns.LimitError, "limit of 512"),
        (replace(SMALL, layout=ns.random_disc(64, 5000)), ns.LimitError, "smaller aperture"),
    ],
)
def test_what_it_cannot_solve_is_refused_with_the_way_out(design, error, words):
    with pytest.raises(error, match=words):
        solved(design)


@pytest.mark.parametrize("options", [{"kappa": -1}, {"kappa": 11}, {"requirement": -20}])
def test_bad_options_are_refused(options):
    with pytest.raises(ns.InputError):
        ns.UnderMask(**options)


def test_the_draft_fixes_kappa_and_keeps_the_rest():
    draft = ns.UnderMask(NEEDS, copolar=True).draft()
    assert draft == ns.UnderMask(NEEDS, 1.5, copolar=True)
    assert draft.draft() is None
