"""The array: where its elements belong, where one build has them, their weights and the aims."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from nullsector._common.arrays import Floats
from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.design import Design
from nullsector.plots.description import Colour, Plot, Scale
from nullsector.plots.scene import Mark, Reading, Scene, Text, Toggle
from nullsector.plots.scenes.aims import aims
from nullsector.plots.scenes.measured_marks import channel_hands, measured_readings
from nullsector.plots.scenes.shapes import OBLIQUE, dome, joined, protractor

if TYPE_CHECKING:
    from nullsector.plots.weighted_array import WeightedArray

# From −180° to 180°. It goes round in lightness and in blue against yellow, which colour-blind
# readers see too.
_PHASES = ("#e08a00", "#5a3d6b", Colour.CONSTRAINED, "#b7e0e6", "#e08a00")
_MOST_ELEMENTS = 10_000
# With more elements, their nominal positions are not marked, and they cannot be dragged.
_MOST_NOMINAL = 1024
# In the scene's units: the array's radius, its arrows' length, the largest height, and the
# longest marks of a measured channel and of a normal.
_LINE_RADIUS = 1.0
_LINE_ARROW = 0.34
_PLANE_RADIUS = 0.95
_HEIGHT = 0.06
_HAND = 0.07
_NORMAL = 0.16


def array_plot(array: WeightedArray, build: Builds, toggles: tuple[Toggle, ...] = ()) -> Plot:
    design = array.design
    planar = design.is_planar
    count = len(design.layout)
    nominal, unit = _fitted(design.layout.positions, _PLANE_RADIUS if planar else _LINE_RADIUS)
    gap = 2 / count if design.layout.is_line else 1.3 / math.sqrt(count)
    moves = design.surveyed.positions - design.layout.positions + build.displacements[0]
    shifts, enlarged = _enlarged(unit * moves, gap, planar=planar)
    hand = 0.6 * gap if planar else min(0.6 * gap, _HAND)
    stride = math.ceil(count / _MOST_ELEMENTS)
    if planar:
        guide, minor = dome(design.facing)
    else:
        lines, minor = protractor(_LINE_ARROW, 30)
        guide = Mark("", "guide", lines, Colour.NEUTRAL)
        minor = minor[1:-1]
    extent = _extent(array)
    size = f"{count:,} element{'s' * (count != 1)} over {extent}"
    if stride > 1:
        size += f", one in {stride} drawn"
    aimed = aims(design, 1.0 if planar else _LINE_ARROW)
    below = [] if planar else [Text("x", (1.0, 0.0, -_HEIGHT))]
    can_drag = count <= _MOST_NOMINAL and not np.ptp(design.layout.positions[:, 2])
    scene = Scene(
        description=f"{size}. {aimed.words}",
        marks=(
            guide,
            *_nominal(nominal, shifts, planar=planar),
            *_normals(design, nominal + shifts, min(gap, _NORMAL), stride),
            *(channel_hands(design, nominal + shifts, hand) if count <= _MOST_NOMINAL else ()),
            *_elements(array, build, nominal + shifts, enlarged, stride),
            *aimed.marks,
        ),
        texts=(*aimed.texts, *minor, *below),
        camera=OBLIQUE if planar else None,
        palette=_PHASES,
        dot_radius=(0.26 if planar else 0.4) * gap,
        toggles=toggles,
        drag_scale=array.per_wavelength / unit if can_drag else None,
    )
    return Plot(
        key="layout",
        title=f"The array: {size}",
        x_label="",
        y_label="",
        x_range=(-1.0, 1.0),
        y_range=(-1.0 if design.covers_sphere else -_HEIGHT, _LINE_ARROW),
        series=(),
        clicks="element",
        width="half" if planar else "full",
        height="square" if planar else "short",
        scale=Scale("Size: |w|. Phase (°)", -180, 180),
        scene=scene,
    )


def _extent(array: WeightedArray) -> str:
    extent = array.design.layout.extent * array.per_wavelength
    return f"{extent:,.0f} {array.unit}" if extent >= 100 else f"{extent:.3g} {array.unit}"


def _fitted(positions: Floats, radius: float) -> tuple[Floats, float]:
    """The positions about their middle and within `radius`, and the size of a wavelength there."""
    centred = positions - (positions.max(axis=0) + positions.min(axis=0)) / 2
    unit = radius / (float(np.linalg.norm(centred, axis=1).max()) or 1.0)
    return unit * centred, unit


def _enlarged(shifts: Floats, gap: float, *, planar: bool) -> tuple[Floats, list[str]]:
    """The shifts made large enough to see, and by how much. A side view shows y if z is level."""
    shown = shifts.copy()
    up = "heights"
    if not planar:
        if not shifts[:, 2].any():
            shown[:, 2] = shifts[:, 1]
            up = "y shifts drawn upward"
        shown[:, 1] = 0
    words = []
    for name, part, room in (
        ("shifts", shown[:, :2], (0.3 if planar else 0.45) * gap),
        (up, shown[:, 2:], _HEIGHT),
    ):
        if (largest := float(np.abs(part).max())) > 0:
            # Few factors, so that the shifts are seen to grow with δ.
            power = math.log10(min(max(room / largest, 1.0), 1e9))
            factor = 10 ** math.floor(power) * (3 if power % 1 >= math.log10(3) else 1)
            part *= factor
            words.append(f"{name} × {factor:,}" if factor > 1 else f"{name} to scale")
    return shown, words


def _nominal(nominal: Floats, shifts: Floats, *, planar: bool) -> Iterator[Mark]:
    if not planar:
        yield Mark("", "guide", np.array([(-1.0, 0, 0), (1.0, 0, 0)]), Colour.NEUTRAL)
    if not shifts.any() or len(nominal) > _MOST_NOMINAL:
        return
    if planar:
        arm = min(0.02, 0.3 / math.sqrt(len(nominal)))
        strokes = [(nominal - arm * axis, nominal + arm * axis) for axis in np.eye(3)[:2]]
        strokes.append((nominal, nominal + shifts))
    else:
        strokes = [(nominal - (0, 0, 0.04), nominal + np.array([0, 0, 0.025]))]
    lines = [np.stack([start, end, np.nan * end], axis=1).reshape(-1, 3) for start, end in strokes]
    yield Mark("Nominal positions", "guide", np.concatenate(lines), Colour.NEUTRAL)


def _normals(design: Design, places: Floats, length: float, stride: int) -> Iterator[Mark]:
    if (normals := design.layout.normals) is not None:
        strokes = np.stack([places, places + length * normals], axis=1)[::stride]
        yield Mark("Normals", "line", joined(strokes), Colour.OTHERS[0])


def _elements(
    array: WeightedArray, build: Builds, built: Floats, enlarged: list[str], stride: int
) -> Iterator[Mark]:
    design = array.design
    drawn = slice(None, None, stride)
    magnitude = np.abs(array.weights)
    phase = np.degrees(np.angle(array.weights))
    axes = "x" if design.layout.is_line else "xyz" if design.covers_sphere else "xy"
    places = zip(axes, array.per_wavelength * design.layout.positions[drawn].T, strict=False)
    readings = (
        Reading("Element", np.arange(1.0, len(magnitude) + 1)[drawn]),
        *(Reading(axis, values, f" {array.unit}") for axis, values in places),
        Reading("|w|", magnitude[drawn]),
        Reading("Phase", phase[drawn], "°"),
        *(
            Reading(each.name, each.values[drawn], each.unit)
            for each in measured_readings(design, array.per_wavelength, array.unit)
        ),
    )
    shown = "One build"
    if design.surveyed is not design.layout:
        shown = "The survey plus one build" if build.displacements.any() else "As surveyed"
    label = f"{shown}, {', '.join(enlarged)}" if enlarged else "Elements"
    # The area of a dot follows |w|.
    sizes = np.sqrt(magnitude / magnitude.max())
    yield Mark(
        label, "dots", built[drawn], Colour.CONSTRAINED, phase[drawn], sizes[drawn], readings
    )
    if array.controlled is not None:
        name, chosen = array.controlled
        yield Mark(name, "rings", built[chosen][drawn], Colour.ALERT)
    dead = list(design.dead)
    if build.gains is not None:
        failed = np.setdiff1d(np.flatnonzero(build.gains[0] == 0), dead)
        if len(failed):
            yield Mark("Failed in this build", "crosses", built[failed][drawn], Colour.NEUTRAL)
    if dead:
        yield Mark("Dead", "crosses", built[dead], Colour.ALERT)
