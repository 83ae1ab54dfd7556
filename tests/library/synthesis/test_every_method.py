"""What holds whichever method is chosen: scaling, geometry, refusals and warnings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError, LimitError, NullsectorError
from nullsector.metrics import gain_loss_db
from nullsector.model.antennas.elements import CosineElement, TabulatedElement
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, ElevationBand, Rectangle, Sector
from nullsector.model.standard_layouts import grid, periodic_line, random_disc, random_line
from nullsector.model.tapers import Chebyshev, GivenWeights, Taylor
from nullsector.model.tolerance import Tolerance
from nullsector.papers.bar_ness import paper_estimates
from nullsector.papers.steyskal import null_cost
from nullsector.studies.compare import compare_methods
from nullsector.synthesis import (
    METHODS,
    LeastSquares,
    MaxGain,
    MaxSinr,
    MinSectorPower,
    MinVariance,
    PhaseOnly,
    Quantiser,
    SelectedElements,
    Subarrays,
    TaperedMethod,
    cancellation_beams,
    synthesize,
)
from tests.library.synthesis.support import EXACT, NULLING, level_db
from tests.reference import reference_design

every_method = pytest.mark.parametrize("kind", NULLING)


def tapered(kind):
    return kind(Taylor(25)) if issubclass(kind, TaperedMethod) else kind()


def turned(layout, angle):
    z = (layout.positions[:, :2] @ [1, 1j]) * np.exp(1j * angle)
    return Layout(np.column_stack([z.real, z.imag, layout.positions[:, 2]]))


def turned_direction(u, v, angle):
    z = complex(u, v) * np.exp(1j * angle)
    return z.real, z.imag


@every_method
@pytest.mark.parametrize("changes", [{}, {"focus": 300}, {"element": CosineElement(1.5)}])
def test_weights_are_scaled_and_the_mean_beam_is_real(kind, changes):
    design = reference_design(look=-0.15, sectors=[(0.36, 0.37)], **changes)
    solution = synthesize(design, tapered(kind))
    for weights in solution.weights, solution.unconstrained:
        assert np.vdot(weights, weights) == pytest.approx(20)
        beam = Response(design).mean_look @ weights
        assert beam == pytest.approx(abs(beam))


@every_method
def test_no_nulls_give_the_unconstrained_weights(kind):
    solution = synthesize(reference_design(sectors=[], look=0.1, focus=300), tapered(kind))
    np.testing.assert_allclose(solution.weights, solution.unconstrained, atol=1e-14)
    assert (solution.rank, solution.null_depth_db) == (0, None)
    # No taper holds its level on a random layout.
    assert len(solution.warnings) == issubclass(kind, TaperedMethod)


@every_method
def test_a_line_laid_in_the_plane_gives_the_lines_weights(kind):
    layout = Layout(random_line(24, 30, seed=4, min_spacing=0.4).positions)
    line = Design(layout, look=0.1, nulls=[0.4, 0.41, -0.6])
    # Along the line's axis only u counts, so v is free.
    planar = Design(
        turned(layout, 1.1),
        look=turned_direction(0.1, 0.3, 1.1),
        nulls=[turned_direction(u, v, 1.1) for u, v in [(0.4, 0), (0.41, -0.5), (-0.6, 0.2)]],
    )
    expected, found = (synthesize(design, tapered(kind)).weights for design in (line, planar))
    np.testing.assert_allclose(found, expected, atol=1e-6)


@every_method
@pytest.mark.parametrize(
    ("layout", "turn"),
    # Past 45° a square grid is the same layout as one turned the other way, with its rows shuffled.
    [(random_disc(80, 8, min_spacing=0.5), 2.83), (grid(81, 0.6), 0.73), (grid(81, 0.6), -0.73)],
)
def test_turning_layout_and_directions_together_changes_nothing(kind, layout, turn):
    def weights(angle):
        design = Design(
            turned(layout, angle),
            tolerance=Tolerance(0.05, "gaussian", delta_y=0.05, delta_z=0.02),
            look=turned_direction(0.1, -0.05, angle),
            nulls=[turned_direction(-0.5, 0.3, angle)],
            sectors=[Disc(*turned_direction(0.45, 0.45, angle), 0.03)],
        )
        return synthesize(design, tapered(kind)).weights

    np.testing.assert_allclose(weights(turn), weights(0), atol=1e-6)


@pytest.mark.parametrize("kind", EXACT)
def test_exact_methods_null_a_rectangle_on_a_plane(kind):
    design = Design(random_disc(120, 10, min_spacing=0.5), sectors=[Rectangle(0.3, 0.4, 0.2, 0.25)])
    solution = synthesize(design, kind())
    u, v = np.meshgrid([0.3, 0.35, 0.4], [0.2, 0.25])
    assert level_db(design, solution.weights, u.ravel(), v.ravel()).max() < -200


@every_method
def test_progress_rises_to_one_and_can_cancel(kind):
    seen = []
    synthesize(reference_design(sectors=[(0.36, 0.37)]), kind(), progress=seen.append)
    assert seen == sorted(seen)
    assert seen[0] < seen[-1] == 1

    def cancel(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare_methods(reference_design(), [kind()], progress=cancel)


@every_method
def test_a_null_on_a_grating_lobe_is_refused(kind):
    design = Design(periodic_line(8, 1.0), look=0.5, nulls=[-0.5])
    with pytest.raises(InfeasibleError, match=r"null at u = -0\.5 is on a grating lobe"):
        synthesize(design, kind())


@every_method
def test_a_null_in_the_main_lobe_warns_with_the_gain_loss(kind):
    design = Design(periodic_line(16), nulls=[0.07])
    solution = synthesize(design, kind())
    (warning,) = (text for text in solution.warnings if "main lobe" in text)
    assert f"gain loss is {gain_loss_db(design, solution.weights):.1f} dB" in warning


def test_the_main_lobe_is_that_of_the_taper():
    for null in (0.125, 0.16):
        design = Design(periodic_line(16), nulls=[null])
        assert synthesize(design, LeastSquares()).warnings == ()
        assert "main lobe" in synthesize(design, LeastSquares(Chebyshev(40))).warnings[0]


def test_options_that_a_method_cannot_use_are_named():
    design = reference_design(
        sectors=[Sector(0.3, 0.31, weight=3), Sector(0.5, 0.51)], nulls=[Null(0.7, power_db=20)]
    )
    sectors, power = synthesize(design).warnings
    assert "min-sector-power" in sectors
    assert "max-sinr" in power
    assert synthesize(design, MinSectorPower()).warnings == (
        power.replace(MinVariance.label, MinSectorPower.label),
    )


LINE = Design(periodic_line(20), nulls=[0.3, 0.55])
TABLE = TabulatedElement(np.ones((2, 20)), u=[-1, 1])


@pytest.mark.parametrize(
    ("design", "method", "error", "words"),
    [
        (
            reference_design(sectors=[(0.3, 0.5)], null_spacing=0.01),
            MinVariance(),
            InfeasibleError,
            "21 nulls need more than 20 elements: narrow the sector, space the nulls wider, or "
            "use least sector power",
        ),
        (Design(Layout([0.0]), nulls=[0.5]), MinVariance(), InfeasibleError, "1 null needs more"),
        (
            Design(random_disc(256, 19), sectors=[ElevationBand(0, 10)]),
            LeastSquares(),
            InfeasibleError,
            "need more than 256 elements: shrink the region.*least sector power",
        ),
        (
            Design(random_disc(256, 500), sectors=[Disc(0.5, 0, 0.2)]),
            MinVariance(),
            LimitError,
            "least sector power",
        ),
        (
            Design(periodic_line(8, 1.0), look=0.5, sectors=[(-0.6, -0.43)]),
            MinVariance(),
            InfeasibleError,
            "sector -0.6 to -0.43 is on a grating lobe",
        ),
        (
            Design(periodic_line(8), nulls=[1e-7]),
            MinVariance(),
            InfeasibleError,
            "cancel the beam at u = 0 too",
        ),
        (
            Design(periodic_line(8), nulls=[(0, 0.5)]),
            MinVariance(),
            InfeasibleError,
            "is on the beam at u = 0",
        ),
        (reference_design(1.0, look=0.5), MinSectorPower(), InfeasibleError, "η = 0"),
        (replace(LINE, look=-1, element=CosineElement()), MaxGain(), InfeasibleError, "pattern is"),
        (
            reference_design(look=0.35, bandwidth=0.1),
            MinSectorPower(),
            InfeasibleError,
            "Over the band the sector",
        ),
        (
            replace(LINE, nulls=[Null(0.5, order=25)]),
            MaxGain(),
            InfeasibleError,
            "lower derivative",
        ),
        (replace(LINE, nulls=[Null(0.5, order=10**9)]), MaxGain(), LimitError, "past the limit"),
        (replace(LINE, nulls=[Null(0.5, order=1)]), MaxSinr(), InputError, "no derivative order"),
        (replace(LINE, nulls=[Null(0.5, order=1)], element=TABLE), MaxGain(), InputError, "table"),
        (LINE, MinVariance(fresnel=True), InputError, "give a focus"),
        (LINE, SelectedElements(controlled=[3]), InfeasibleError, "at least 2 controlled elements"),
        (LINE, SelectedElements(controlled=[0, 8]), InfeasibleError, "respond alike"),
        (LINE, SelectedElements(controlled=[0, 20]), InputError, "has 20 elements"),
        (LINE, Subarrays(count=2), InfeasibleError, "at least 3 subarrays, not 2"),
        (LINE, Subarrays(count=21), InputError, "need more than 20 elements"),
        (LINE, LeastSquares(element_costs=[1, 2]), InputError, "2 element costs for 20"),
        (LINE, PhaseOnly(GivenWeights([1, 2])), InputError, "2 given weights for 20"),
        (LINE, LeastSquares(GivenWeights([1, -1] * 10)), InfeasibleError, "have no beam"),
        (
            LINE,
            LeastSquares(metric="pattern", angular_weighting=[Sector(0, 1, weight=0.1)] * 2),
            InputError,
            "overlap",
        ),
        (Design(random_line(5000, 5000), nulls=[0.3]), MaxGain(), LimitError, "N×N"),
        (LINE, MinVariance, InputError, r"such as MinVariance\(\)"),
    ],
)
def test_refusals_name_the_cause(design, method, error, words):
    with pytest.raises(error, match=words):
        synthesize(design, method)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        (MinVariance, {"fresnel": "yes"}),
        (MinSectorPower, {"max_gain_loss_db": -1}),
        (MinSectorPower, {"max_gain_loss_db": float("nan")}),
        (LeastSquares, {"taper": "chebyshev"}),
        (LeastSquares, {"metric": "gram"}),
        (LeastSquares, {"element_costs": "cheap"}),
        (LeastSquares, {"element_costs": [1, 0]}),
        (LeastSquares, {"element_costs": [[1], [1, 2]]}),
        (LeastSquares, {"element_costs": "inverse", "metric": "pattern"}),
        (LeastSquares, {"angular_weighting": [Sector(0, 1)]}),
        (LeastSquares, {"angular_weighting": [(0, 1)], "metric": "pattern"}),
        (MaxSinr, {"interferer_db": 1e9}),
        (PhaseOnly, {"linearised": None}),
        (SelectedElements, {"controlled": []}),
        (SelectedElements, {"controlled": [-1]}),
        (SelectedElements, {"controlled": 3}),
        (Subarrays, {"count": 2.5}),
        (Quantiser, {"phase_bits": 0}),
        (Quantiser, {"attenuator_bits": 99}),
        (Quantiser, {"attenuator_step_db": 0}),
    ],
)
def test_bad_options_are_refused(kind, options):
    with pytest.raises(InputError):
        kind(**options)


def test_compare_gives_a_solution_or_the_reason():
    design = reference_design(sectors=[(0.3, 0.6)])
    entries = compare_methods(design, [MinSectorPower(1.0)], taper=Taylor(25))
    assert [entry.method.name for entry in entries] == list(METHODS)
    assert entries[2].method == LeastSquares(Taylor(25))
    assert "61 nulls need more than 20 elements" in entries[0].reason
    assert gain_loss_db(design, entries[1].solution.weights) == pytest.approx(1)
    assert all((entry.solution is None) != (entry.reason is None) for entry in entries)


cosines = st.sampled_from([-1.0, -0.5, 0.0, 1e-6, 0.25, 0.5, 0.99, 1.0])
awkward_layouts = st.sampled_from(
    [
        Layout([3.0]),
        Layout([0.0, 0.0, 0.0]),
        Layout([0.0, 0.0, 1.3, 2.0]),
        Layout([[0, 0, 0], [0, 0, 0.5], [0, 0, 1.2]]),
        periodic_line(2),
        periodic_line(9, 0.01),
        periodic_line(9, 1.0),
        Layout(periodic_line(12).positions + 1e6),
        grid(4),
        random_disc(14, 3),
    ]
)


@settings(max_examples=120)
@given(
    awkward_layouts,
    st.sampled_from(NULLING),
    cosines,
    st.lists(st.builds(Null, cosines, order=st.sampled_from([0, 0, 2])), max_size=2),
    st.sampled_from([[], [], [(0.6, 0.6)], [(-1, -0.7)], [Disc(0, 0.6, 0.1)]]),
    st.fixed_dictionaries(
        {},
        optional={
            "tolerance": st.sampled_from(
                [Tolerance(1.0), Tolerance(0.1, delta_z=0.1, failure=0.1)]
            ),
            "focus": st.just(20.0),
            "bandwidth": st.just(0.2),
            "element": st.sampled_from([CosineElement(1), CosineElement(100)]),
        },
    ),
)
def test_awkward_designs_give_finite_weights_or_a_refusal(layout, kind, look, nulls, sectors, more):
    try:
        design = Design(layout, look=look, nulls=nulls, sectors=sectors, **more)
        solution = synthesize(design, tapered(kind))
    except NullsectorError:
        return
    assert np.vdot(solution.weights, solution.weights) == pytest.approx(len(layout))
    beams = cancellation_beams(design, tapered(kind))
    assert beams is None or np.isfinite(beams.weights).all()
    assert null_cost(design, solution).pattern_change >= 0
    assert paper_estimates(design, solution).pattern_change >= 0
