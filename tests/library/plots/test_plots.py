"""The public plots show the right numbers, on the axes that they are given."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import nullsector as ns

COUNT = 16
DELTA = 0.05
LINE = ns.Design(
    ns.periodic_line(COUNT), tolerance=ns.Tolerance(DELTA), sectors=[(0.3, 0.4)], nulls=[-0.5]
)
PLANE = ns.Design(
    ns.grid(36), tolerance=ns.Tolerance(0.02, delta_y=0.02), sectors=[ns.Disc(0.5, 0.2, 0.05)]
)
every_plot = pytest.mark.parametrize("plot", [getattr(ns.plots, name) for name in ns.plots.__all__])


@pytest.fixture
def ax():
    return Figure().subplots()


def curve(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    return line.get_data()


def uniform_line_moments(u):
    """The mean field and the variance of equal weights, with errors uniform within ±δ."""
    mean_factor = np.sinc(2 * DELTA * u)
    nominal = np.exp(1j * np.pi * np.outer(u, np.arange(COUNT))).mean(axis=1)
    return mean_factor * nominal, (1 - mean_factor**2) / COUNT


@every_plot
@pytest.mark.parametrize("design", [LINE, PLANE], ids=["line", "plane"])
def test_a_plot_draws_on_the_axes_that_it_is_given(plot, design, ax):
    figures = pyplot.get_fignums()
    assert plot(design, ns.synthesize(design), ax) is ax
    assert ax.has_data()
    assert pyplot.get_fignums() == figures
    ax.figure.draw_without_rendering()


@every_plot
def test_without_axes_a_plot_makes_a_figure_and_leaves_the_style_alone(plot):
    pyplot.close(pyplot.figure())
    style = dict(pyplot.rcParams)
    ax = plot(LINE, [1] * COUNT)
    assert ax.figure is pyplot.gcf()
    assert dict(pyplot.rcParams) == style
    pyplot.close(ax.figure)


@pytest.mark.parametrize("scale", [1, 1e-200, 3j])
def test_the_pattern_is_the_expected_power_whatever_the_scale_of_the_weights(ax, scale):
    u, level_db = curve(ns.plots.pattern(LINE, [scale] * COUNT, ax), "Exact")
    mean, variance = uniform_line_moments(u)
    assert 10 ** (level_db / 10) == pytest.approx(abs(mean) ** 2 + variance, rel=1e-5)


def test_the_variance_is_that_of_the_formula(ax):
    u, drawn = curve(ns.plots.variance(LINE, [1] * COUNT, ax), "Exact")
    assert drawn == pytest.approx(uniform_line_moments(u)[1], rel=1e-5, abs=1e-12)


def test_in_degrees_the_sector_and_the_null_move_with_the_curve(ax):
    ns.plots.pattern(LINE, ns.synthesize(LINE), ax, degrees=True)
    (shade,) = ax.patches
    assert shade.get_bbox().intervalx == pytest.approx([17.4576, 23.5782], abs=1e-4)
    assert ax.lines[0].get_xdata() == pytest.approx([-30, -30])
    assert ax.get_xlim() == (-90, 90)


def test_labelled_curves_on_one_plot_have_their_own_colours(ax):
    for delta in (0.01, 0.1):
        design = replace(LINE, tolerance=ns.Tolerance(delta))
        ns.plots.pattern(design, ns.synthesize(design), ax, label=f"δ = {delta}")
    colours = {line.get_label(): line.get_color() for line in ax.lines}
    assert colours["δ = 0.01"] != colours["δ = 0.1"]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["δ = 0.01", "δ = 0.1"]
    assert len(ax.patches) == 1


def test_the_sky_has_its_beam_where_the_design_looks(ax):
    design = ns.Design(ns.grid(64), look=(0.4, -0.2))
    (image,) = ns.plots.sky(design, ns.synthesize(design), ax).images
    levels = image.get_array()
    row, column = np.unravel_index(levels.argmax(), levels.shape)
    left, right, bottom, top = image.get_extent()
    assert left + (right - left) * column / levels.shape[1] == pytest.approx(0.4, abs=0.02)
    assert bottom + (top - bottom) * row / levels.shape[0] == pytest.approx(-0.2, abs=0.02)
    assert levels.max() == pytest.approx(0, abs=0.1)


def test_the_weights_stand_at_the_elements_positions():
    design = ns.Design(ns.periodic_line(3))
    magnitudes, phases = Figure().subplots(2)
    ns.plots.weights(design, [1, 2j, -3j], magnitudes)
    ns.plots.weights(design, [1, 2j, -3j], phases, part="phase")
    assert np.array(curve(magnitudes, "|w|")).tolist() == [[-0.5, 0, 0.5], [1, 2, 3]]
    assert curve(phases, "arg w")[1].tolist() == [0, 90, -90]


def test_the_layout_has_a_dot_for_each_element(ax):
    (dots,) = ns.plots.layout(PLANE, ns.synthesize(PLANE), ax).collections
    assert len(dots.get_offsets()) == 36


@every_plot
def test_wrong_arguments_are_named_and_leave_no_figure(plot):
    figures = pyplot.get_fignums()
    with pytest.raises(ns.InputError, match="for 16 elements"):
        plot(LINE, [1, 2])
    with pytest.raises(ns.InputError, match="takes a Design"):
        plot(LINE.layout, [1] * COUNT)
    with pytest.raises(ns.InputError, match="one Matplotlib Axes"):
        plot(LINE, [1] * COUNT, Figure().subplots(2))
    assert pyplot.get_fignums() == figures


def test_matplotlib_is_imported_only_to_draw():
    script = "import sys, nullsector.plots; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
