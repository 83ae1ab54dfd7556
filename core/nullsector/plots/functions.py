"""The public plots."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Complexes, db
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InputError
from nullsector.metrics.levels import sector_power_db
from nullsector.model.cuts import Cut, beam_cut, check_cut
from nullsector.model.design import Design, checked_weights
from nullsector.pattern.az_el_map import AzElMap, az_el_map
from nullsector.pattern.isotropic import beam_on_mask_db
from nullsector.pattern.maps import PowerMap, power_map
from nullsector.pattern.moments import moments
from nullsector.pattern.search.specification import placed_mask
from nullsector.plots.along_cut import AlongCut
from nullsector.plots.description import Colour, Plot, Series
from nullsector.plots.drawing import draw
from nullsector.plots.power_axis import PowerAxis
from nullsector.plots.sky_map import SkyMap
from nullsector.plots.weighted_array import WeightedArray
from nullsector.synthesis import Solution

_WIDTH_INCHES = {"full": 9.0, "half": 6.0, "third": 6.0}
# The other colours of the palette mean a target or an alert.
_COMPARED = (
    Colour.CONSTRAINED,
    Colour.OTHERS[0],
    Colour.OTHERS[4],
    Colour.OTHERS[5],
    Colour.OTHERS[3],
)


def pattern(
    design: Design,
    weights: ArrayLike | Solution,
    ax: Any = None,
    *,
    cut: Cut | None = None,
    degrees: bool = False,
    label: str | None = None,
) -> Any:
    """Plot the exact averaged pattern along a cut, with the sectors, the nulls and the mask.

    The weights are scaled to an rms of 1, so that 0 dB is the beam of N equal, perfect elements.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : Solution, or array_like of shape (N,)
        The weights that are applied. A solution also shows its pattern without nulls.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure.
    cut : Cut, optional
        The directions. By default they are ``beam_cut(design)``.
    degrees : bool
        Show the angle from broadside in place of u.
    label : str, optional
        The curve's name. It is then drawn alone, in a colour of its own, so that several calls on
        one `ax` compare designs or weights.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the weights do not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), tolerance=ns.Tolerance(0.02), nulls=[0.3])
    >>> ns.plots.pattern(design, ns.synthesize(design), degrees=True).get_xlabel()
    'θ from broadside (degrees)'
    """
    _check(design, ax)
    cut = _cut(design, cut)
    along = AlongCut(design, cut)
    curves = _curves(design, weights, ax, label)
    exact = [moments(design, values, cut) for _, values, _ in curves]
    series = [
        Series(name, cut.coordinates, PowerAxis.level(each.power), colour)
        for (name, _, colour), each in zip(curves, exact, strict=True)
    ]
    beam_db = float(db(exact[-1].beam))
    sector_db = sector_power_db(design, _unit_rms(design, weights))
    if sector_db is not None and label is None:
        series.insert(0, along.sector_rule(sector_db + beam_db, (cut.start, cut.stop)))
    on_mask_db = beam_on_mask_db(design, curves[-1][1])
    series += along.mask_series(beam_db, beam_on_mask_db=on_mask_db, degrees=degrees)
    lowest_db = _lowest_db(design, sector_db, on_mask_db)
    plot = replace(
        along.frame(),
        y_range=PowerAxis.span(lowest_db, exact[-1].power.max()),
        series=tuple(series),
        height="tall",
    )
    return _overlaid(plot.in_degrees() if degrees else plot, ax)


def variance(
    design: Design,
    weights: ArrayLike | Solution,
    ax: Any = None,
    *,
    cut: Cut | None = None,
    degrees: bool = False,
    label: str | None = None,
) -> Any:
    """Plot σ²(u), the exact variance of the built arrays' field, relative to the mean beam.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : Solution, or array_like of shape (N,)
        The weights that are applied. A solution also shows its variance without nulls.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure.
    cut : Cut, optional
        The directions. By default they are ``beam_cut(design)``.
    degrees : bool
        Show the angle from broadside in place of u.
    label : str, optional
        The curve's name. It is then drawn alone, in a colour of its own, so that several calls on
        one `ax` compare designs or weights.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the weights do not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), tolerance=ns.Tolerance(0.1))
    >>> ns.plots.variance(design, [1] * 16).get_title()
    'Variance σ²(u)'
    """
    _check(design, ax)
    cut = _cut(design, cut)
    along = AlongCut(design, cut)
    curves = _curves(design, weights, ax, label)
    exact = [moments(design, values, cut).variance for _, values, _ in curves]
    series = tuple(
        Series(name, cut.coordinates, each, colour)
        for (name, _, colour), each in zip(curves, exact, strict=True)
    )
    highest = float(np.max(exact))
    plot = along.variance_plot(series, highest, 1 / len(design.layout), in_db=False)
    return _overlaid(plot.in_degrees() if degrees else plot, ax)


def sky(
    design: Design,
    weights: ArrayLike | Solution,
    ax: Any = None,
    *,
    u_range: tuple[float, float] = (-1.0, 1.0),
    v_range: tuple[float, float] = (-1.0, 1.0),
) -> Any:
    """Map the expected power over (u, v), with the null regions and the cut of `pattern`.

    The weights are scaled to an rms of 1, so that 0 dB is the beam of N equal, perfect elements.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : Solution, or array_like of shape (N,)
        The weights that are applied.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure.
    u_range, v_range : (float, float)
        The edges of the map. A design that `covers_sphere` takes none, and is drawn whole over
        azimuth and elevation.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the weights do not fit the design.
    LimitError
        If the window holds too many lobes, as for `power_map`.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.grid(64), sectors=[ns.Disc(0.5, 0.2, 0.05)])
    >>> ns.plots.sky(design, ns.synthesize(design)).get_title()
    'Expected power'
    """
    _check(design, ax)
    values = _unit_rms(design, weights)
    power: PowerMap | AzElMap
    if not design.covers_sphere:
        power = power_map(design, values, u_range=u_range, v_range=v_range)
    elif (*u_range, *v_range) == (-1, 1, -1, 1):
        power = az_el_map(design, values)
    else:
        raise InputError("This array's map covers the whole sphere: leave out the ranges.")
    lowest_db = _lowest_db(design, sector_power_db(design, values), beam_on_mask_db(design, values))
    floor_db, _ = PowerAxis.span(lowest_db)
    plot = SkyMap(design).plot(beam_cut(design), power, floor_db)
    plot = replace(plot, series=(*plot.series, *SkyMap(design).mask_outlines()))
    if isinstance(power, PowerMap) and (*power.u_range, *power.v_range) != (-1, 1, -1, 1):
        plot = replace(plot, x_range=power.u_range, y_range=power.v_range)
    return _drawn(plot, ax)


def layout(design: Design, weights: ArrayLike | Solution, ax: Any = None, *, seed: int = 0) -> Any:
    """Draw the array to scale, as one build has it, with arrows toward the beam and the nulls.

    A dot's area is the magnitude of an element's weight, and its colour is the phase. Position
    errors are enlarged until they can be seen, and the legend says by how much.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : Solution, or array_like of shape (N,)
        The weights that are applied.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure.
    seed : int
        Picks the build.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the weights do not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.plots.layout(ns.Design(ns.periodic_line(9)), [1] * 9).get_title()
    'The array: 9 elements over 4 λ'
    """
    _check(design, ax)
    array = _weighted(design, weights)
    return _drawn(array.layout_plot(SignalWay(design).draw(1, seed=seed)), ax)


def weights(
    design: Design,
    weights: ArrayLike | Solution,
    ax: Any = None,
    *,
    part: Literal["magnitude", "phase"] = "magnitude",
) -> Any:
    """Plot the weights against position on a line, or against the element's number on a plane.

    Parameters
    ----------
    design : Design
        The array.
    weights : Solution, or array_like of shape (N,)
        The weights that are applied. A solution also shows which elements have a control.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default it is a new figure.
    part : {"magnitude", "phase"}
        What to show of the weights.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        If the weights do not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> design = ns.Design(ns.periodic_line(16), nulls=[0.3])
    >>> ns.plots.weights(design, ns.synthesize(design), part="phase").get_ylabel()
    'Phase (degrees)'
    """
    _check(design, ax)
    if part not in ("magnitude", "phase"):
        raise InputError(f"The weights have no part called {part!r}: choose magnitude or phase.")
    magnitude, phase = _weighted(design, weights).weight_plots()
    return _drawn(phase if part == "phase" else magnitude, ax)


def _check(design: object, ax: object) -> None:
    from matplotlib.axes import Axes

    if not isinstance(design, Design):
        raise InputError(
            f"A plot takes a Design and then its weights, not a {type(design).__name__} first."
        )
    if not isinstance(ax, Axes | None):
        raise InputError(
            f"ax is one Matplotlib Axes, not a {type(ax).__name__}: give one, or leave it out."
        )


def _cut(design: Design, cut: Cut | None) -> Cut:
    if cut is None:
        return beam_cut(design)
    check_cut(design, cut)
    return cut


def _lowest_db(design: Design, sector_db: float | None, on_mask_db: float) -> float | None:
    """The lowest level that must be in view."""
    mask_db = None if design.mask is None else placed_mask(design).levels_db.min() - on_mask_db
    return min((level for level in (sector_db, mask_db) if level is not None), default=None)


def _weighted(design: Design, weights: ArrayLike | Solution) -> WeightedArray:
    if isinstance(weights, Solution):
        return WeightedArray.solved(design, weights)
    return WeightedArray(design, checked_weights(design, weights))


def _unit_rms(design: Design, weights: ArrayLike | Solution) -> Complexes:
    values = _weighted(design, weights).weights
    # Very large or very small weights would overflow when they are squared.
    values = values / np.abs(values).max()
    return np.asarray(values / np.sqrt(np.mean(np.abs(values) ** 2)))


def _curves(
    design: Design, weights: ArrayLike | Solution, ax: Any, label: str | None
) -> list[tuple[str, Complexes, str]]:
    """The name, the weights and the colour of each curve. The one that was asked for is last."""
    values = _unit_rms(design, weights)
    if label is not None:
        earlier = 0 if ax is None else sum(line.get_color() in _COMPARED for line in ax.lines)
        return [(label, values, _COMPARED[earlier % len(_COMPARED)])]
    if not isinstance(weights, Solution):
        return [("Exact", values, Colour.CONSTRAINED)]
    return [
        ("Unconstrained", _unit_rms(design, weights.unconstrained), Colour.UNCONSTRAINED),
        ("Constrained", values, Colour.CONSTRAINED),
    ]


def _overlaid(plot: Plot, ax: Any) -> Any:
    """Draws over an earlier plot of the same kind, and keeps that one's curves in view too."""
    if ax is None or ax.get_ylabel() != plot.y_label:
        return _drawn(plot, ax)
    low, high = ax.get_ylim()
    y_range = (min(low, plot.y_range[0]), max(high, plot.y_range[1]))
    # A sector that is shaded twice would look darker than the others.
    shaded = [patch.get_bbox().intervalx for patch in ax.patches if hasattr(patch, "get_bbox")]
    shades = [span for span in plot.shades if not any(np.allclose(span, each) for each in shaded)]
    return _drawn(replace(plot, y_range=y_range, shades=tuple(shades)), ax)


def _drawn(plot: Plot, ax: Any) -> Any:
    if ax is None:
        from matplotlib import pyplot

        # A picture to scale cannot be squeezed, so it needs more height than a curve does.
        height = "tall" if plot.scene is not None and plot.height == "short" else plot.height
        size = (_WIDTH_INCHES[plot.width], replace(plot, height=height).height_inches)
        _, ax = pyplot.subplots(figsize=size, layout="constrained")
    is_wide = ax.bbox.width / ax.figure.dpi > 6
    draw(ax, plot, legend_columns=4 if is_wide else 2)
    return ax
