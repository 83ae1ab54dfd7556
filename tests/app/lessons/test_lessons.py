import numpy as np
import pytest

from nullsector_app.lessons import lessons, read_any_link
from nullsector_app.views.plot_names import PLOT_NAMES, plot_name
from tests.app.displays import shown

FEW_SAMPLES = {
    f"{section}.{name}": 200
    for section in ("sidelobes", "perturbed")
    for name in ("samples", "sweep_samples")
}


def at_step(key, label):
    lesson = lessons()[key]
    [step] = [step for step in lesson.steps if step.label == label]
    return shown(f"lesson={key}", dict(step.settings) | FEW_SAMPLES)


@pytest.mark.parametrize("key", lessons())
def test_each_step_gives_the_lessons_plots_and_a_result_of_its_own(key):
    lesson = lessons()[key]
    seen = set()
    for step in lesson.steps:
        plots = at_step(key, step.label).display.plots
        assert set(lesson.plots) <= {plot_name(plot.key) for plot in plots} <= set(PLOT_NAMES)
        values = np.concatenate([series.y for plot in plots for series in plot.series])
        assert np.isfinite(values).all()
        seen.add(values.tobytes())
    assert len(seen) == len(lesson.steps)


def test_the_figures_that_lessons_quote_are_those_on_screen():
    def levels(key, label):
        return at_step(key, label).result.levels

    assert round(at_step("five-nulls", "Five nulls").result.unconstrained_peak_db) == -6
    lost = levels("tolerance", "δ = 1")
    assert lost.sector_db >= lost.unconstrained_db
    assert 0.1 < levels("more-elements", "N = 100").gain_loss_db < 0.5
    assert at_step("null-spacing", "1/(2L) apart").result.metrics.sector_peak_db < -50
    fresnel = levels("near-field", "Fresnel")
    exact = levels("near-field", "Exact paths")
    assert fresnel.sector_db > exact.sector_db + 20
    assert round(at_step("trough", "Four nulls").result.cancellation_db) == 32
    twin = at_step("phase-only", "Phase only").result
    assert round(twin.metrics.peak_sidelobe_db) == -34
    assert np.degrees(np.angle(twin.solution.weights)).max() == pytest.approx(1.5, abs=0.05)
    rising = [levels("more-nulls-worse", label).sector_db for label in ("5 nulls", "9", "13", "17")]
    assert rising == sorted(rising)
    best, nulled = (levels("least-sector-power", s) for s in ("Least sector power", "17 nulls"))
    assert round(nulled.sector_db - best.sector_db) == 7
    assert round(nulled.gain_loss_db - best.gain_loss_db) == 7


def test_the_null_vanishes_on_the_bench_and_comes_back():
    steps = ("On paper", "On the bench", "Knowing the coupling")
    paper, bench, known = (at_step("coupling", step).result.levels.sector_db for step in steps)
    assert (round(paper), round(bench - paper), round(known)) == (-50, 17, -50)


def test_a_taper_misses_the_mask_that_the_best_weights_meet_on_average():
    steps = ("A taper", "No margin, κ = 0")
    taper, best = (at_step("mask", step).result.margins.worst.margin_db for step in steps)
    assert taper < 0 < best


def test_shared_errors_fill_a_null_near_the_beam():
    def power_db(step):
        levels = at_step("shared-errors", step).result.levels
        return levels.sector_db + levels.beam_db

    found = [power_db(step) for step in ("Independent", "Panels of 8", "Warp", "Bow")]
    assert found == pytest.approx([-36.14, -28.63, -28.97, -40.55], abs=0.05)


# The lesson, what its question changes, and the figure on screen that its answer must quote.
PROBED = "delta=0.2&correction=probe&probe_gain_error=0.05&probe_phase_error=0.5"
ANSWERS = [
    ("arrays-and-nulls", "null=22deg", "gain_loss_db", 2),
    ("arrays-and-nulls", "null=22deg&delta=0.1", "sector_db", 0),
    *(("errors-fill-a-null", f"delta={delta}", "sector_db", 0) for delta in (0.01, 0.02, 0.04)),
    ("five-nulls", "", "gain_loss_db", 1),
    ("five-nulls", "sector=0.7:0.72", "gain_loss_db", 1),
    ("five-nulls", "sector=0.6:0.62", "gain_loss_db", 1),
    ("tolerance", "", "sector_db", 1),
    ("tolerance", "delta=0.4", "sector_db", 1),
    ("more-elements", "delta=0.2", "sector_db", 1),
    ("more-elements", "delta=0.2&elements=20", "sector_db", 1),
    ("null-spacing", "delta=0.2", "sector_db", 1),
    ("null-spacing", "delta=0.2&sector=0.35:0.39&null_spacing=0.01", "sector_db", 1),
    *(("derivative-nulls", f"delta=0.01&null_order={k}", "sector_db", 0) for k in range(3)),
    ("large-phases", "", "peak_sidelobe_db", 1),
    ("large-phases", "method=least-squares", "peak_sidelobe_db", 1),
    ("few-controls", "", "peak_sidelobe_db", 1),
    ("few-controls", "controlled=9-12", "peak_sidelobe_db", 1),
    ("more-nulls-worse", "sector=0.36:0.44", "sector_db", 1),
    ("more-nulls-worse", "sector=0.36:0.44&null_spacing=0.01", "sector_db", 1),
    ("least-sector-power", "sector=0.3:0.6", "sector_db", 1),
    ("least-sector-power", "sector=0.3:0.6", "gain_loss_db", 1),
    ("coupling", "delta=0.1&coupling=dipoles&uncompensated=true", "sector_db", 1),
    ("coupling", "delta=0.1&coupling=dipoles", "sector_db", 1),
    ("measure-it", PROBED, "sector_db", 1),
    ("measure-it", PROBED, "gain_loss_db", 1),
    (
        "shared-errors",
        "delta_z=0&panel_size=8&panel_delta_z=0.02&method=min-sector-power",
        "gain_loss_db",
        1,
    ),
]


def tried(key, changes):
    return shown(f"lesson={key}&{changes}", {"samples": 10}).result


@pytest.mark.parametrize(("key", "changes", "name", "digits"), ANSWERS)
def test_an_answer_quotes_what_trying_it_shows(key, changes, name, digits):
    result = tried(key, changes)
    value = getattr(result.metrics if name == "peak_sidelobe_db" else result.levels, name)
    assert f" {value:.{digits}f}".replace("-", "−") in lessons()[key].answer


def test_the_thresholds_that_answers_name_are_where_the_level_crosses():
    def fresnel_db(focus):
        return tried("near-field", f"fresnel=true&focus={focus}").levels.sector_db

    def trough_db(delta):
        return tried("trough", f"delta={delta}").metrics.sector_peak_db

    assert fresnel_db(3000) < -50 < fresnel_db(2500)
    assert trough_db(0.01) < -50 < trough_db(0.012)


def test_the_first_lessons_formula_gives_the_floor():
    floor = (2 * np.pi * np.sin(np.radians(22)) * 0.02) ** 2 / (3 * 16)
    found = tried("errors-fill-a-null", "delta=0.02&elements=16").levels.sector_db
    assert found == pytest.approx(10 * np.log10(floor), abs=0.1)


@pytest.mark.parametrize("key", lessons())
def test_a_step_is_the_same_whatever_was_tried_before_it(key):
    lesson = lessons()[key]
    for step in lesson.steps:
        fresh, tried = (read_any_link(f"lesson={key}")[0] for _ in range(2))
        fresh.update(step.settings)
        tried.update(lesson.steps[-1].settings)
        tried.update({"null_spacing": "0.01", "look": "0.1", "sidelobes.elements": "31"})
        tried.update(lesson.step_changes(step, tried))
        assert tried.changes() == fresh.changes()
