"""Maps of expected power over (u, v)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nullsector._common import checks, limits
from nullsector._common.arrays import Floats, squared_norm
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, report, stage
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.sky import MAX_WORK, Sky
from nullsector.engine.plain.sky_detail import SAMPLES_PER_LOBE, is_visible
from nullsector.engine.sky import sky_of
from nullsector.exceptions import InputError, LimitError
from nullsector.model.design import Design, checked_weights
from nullsector.model.design_variants import at_centre_frequency
from nullsector.pattern.search.region_grids import rings

MAX_PIXELS = 2048
# The fewest and the most pixels along a side, unless the caller gives their number.
_USUAL_PIXELS = (256, 512)
# Without the fast kernel every pixel is a sum over the elements, so none is spent on smoothness.
_FEWEST_DIRECT_PIXELS = 96


@readable
@dataclass(frozen=True, eq=False)
class PowerMap:
    """The expected power over a window of (u, v).

    Attributes
    ----------
    power : ndarray, shape (V, U)
        ``E|f|² / N²`` in both polarisations, indexed [v, u]. It is 0 outside visible space.
    u, v : ndarray, shapes (U,) and (V,)
        The centres of the pixels.
    visible : ndarray of bool, shape (V, U)
        Which pixels lie in visible space.
    u_range, v_range : (float, float)
        The edges of the window.
    samples_per_pixel : (int, int)
        Each pixel holds the highest of this many samples, along u and along v. With (1, 1) it holds
        its centre alone.
    """

    power: Floats
    u: Floats
    v: Floats
    visible: NDArray[np.bool_]
    u_range: tuple[float, float]
    v_range: tuple[float, float]
    samples_per_pixel: tuple[int, int]


def power_map(
    design: Design,
    weights: ArrayLike,
    *,
    u_range: tuple[float, float] = (-1.0, 1.0),
    v_range: tuple[float, float] = (-1.0, 1.0),
    pixels: int | tuple[int, int] | None = None,
    progress: Progress | None = None,
) -> PowerMap:
    """The expected power over a window of (u, v), in single precision, for pictures.

    Where the pattern is finer than the pixels it is sampled three times in every 1/L, and a pixel
    keeps its highest sample, so no lobe is lost. A smaller window shows more detail.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    u_range, v_range : (float, float)
        The edges of the window.
    pixels : int or (int, int), optional
        One count, or those along u and along v. By default they follow the aperture, up to 512.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    PowerMap

    Raises
    ------
    InputError
        If the weights do not fit the design, or the window is empty.
    LimitError
        If the window holds too many lobes. The whole sky can be drawn for a flat array up to about
        3,700 wavelengths across. Heights, element patterns and the near field lower that.

    Examples
    --------
    >>> import nullsector as ns
    >>> picture = ns.power_map(ns.Design(ns.grid(16)), [1] * 16, pixels=65)
    >>> picture.power.shape, round(float(picture.power[32, 32]), 4)
    ((65, 65), 1.0)
    """
    values = checked_weights(design, weights)
    if not 1e-100 < np.abs(values).max() < 1e100:
        raise InputError("The weights are too large or small to square: scale them to ‖w‖² = N.")
    size = math.sqrt(len(values) * squared_norm(values))
    sky = sky_of(SignalWay(at_centre_frequency(design)), values / size)
    windows = _window(u_range, "u"), _window(v_range, "v")
    if math.hypot(*(min(max(0.0, low), high) for low, high in windows)) >= 1:
        raise InputError("The map's window is outside visible space: move it within u² + v² ≤ 1.")
    across, up = (
        _Axis.over(window, count, float(rate), sky)
        for window, count, rate in zip(windows, _pixel_counts(pixels), sky.rates, strict=True)
    )
    # Near the horizon, heights and narrow elements make lobes that fall between even samples.
    reaches_rim = math.hypot(*(max(-low, high) for low, high in windows)) > sky.rim
    has_rings = reaches_rim and (sky.heights or (sky.depth and across.samples * up.samples > 1))
    rim = rings(design, 0.0, math.acos(sky.rim)) if has_rings else None
    _check_work(sky, across, up, rim.size if rim else 0)

    power = np.zeros((up.pixels, across.pixels))
    seen = np.zeros(power.shape, dtype=np.bool_)
    _draw_tiles(sky, across, up, power, seen, stage(progress, 0, 0.8 if rim else 1.0))
    pieces = list(rim.pieces()) if rim else []
    for done, piece in enumerate(pieces, start=1):
        _draw_points(sky, across, up, piece.waves(piece.indices).reshape(-1, 3), power, seen)
        report(progress, 0.8 + 0.2 * done / len(pieces))
    if across.samples * up.samples > 1:
        _draw_points(sky, across, up, design.look_wave, power, seen)
    power *= squared_norm(values) / len(values)
    return PowerMap(power, across.centres, up.centres, seen, *windows, (across.samples, up.samples))


@dataclass(frozen=True)
class _Axis:
    """One side of a map: `pixels` from `low` to `high`, with `samples` in each."""

    low: float
    high: float
    pixels: int
    samples: int
    tile: int

    @staticmethod
    def over(window: tuple[float, float], pixels: int | None, rate: float, sky: Sky) -> "_Axis":
        low, high = window
        needed = SAMPLES_PER_LOBE * rate * (high - low)
        if pixels is None:
            fewest, most = _USUAL_PIXELS
            wish = max(_FEWEST_DIRECT_PIXELS, needed) if sky.is_costly else max(fewest, 2 * needed)
            pixels = math.ceil(min(most, wish))
        samples = max(1, math.ceil(needed / pixels - 1e-9))
        side = sky.tile_side
        # A tile holds whole pixels, or a pixel whole tiles.
        if samples <= side:
            return _Axis(low, high, pixels, samples, side // samples * samples)
        return _Axis(low, high, pixels, math.ceil(samples / side) * side, side)

    @property
    def count(self) -> int:
        return self.pixels * self.samples

    @property
    def step(self) -> float:
        return (self.high - self.low) / self.count

    @property
    def centres(self) -> Floats:
        return self.low + self.step * self.samples * (np.arange(self.pixels) + 0.5)

    def tiles(self) -> Iterator[tuple[Floats, slice]]:
        """Each tile's coordinates, and the pixels that it falls in."""
        for first in range(0, self.count, self.tile):
            last = min(first + self.tile, self.count)
            pixels = slice(first // self.samples, (last - 1) // self.samples + 1)
            yield self.low + self.step * (np.arange(first, last) + 0.5), pixels

    def pixel_of(self, coordinates: Floats) -> NDArray[np.intp]:
        place = (coordinates - self.low) / (self.high - self.low) * self.pixels
        return np.minimum(place.astype(np.intp), self.pixels - 1)


def _draw_tiles(
    sky: Sky,
    across: _Axis,
    up: _Axis,
    power: Floats,
    seen: NDArray[np.bool_],
    progress: Progress | None,
) -> None:
    done = 0
    for v, rows in up.tiles():
        for u, columns in across.tiles():
            done += len(u) * len(v)
            wanted = is_visible(u, v[:, None])
            if wanted.any():
                tile = sky.tile(u, v, (across.step, up.step), wanted)
                for image, samples in ((power, tile), (seen, wanted)):
                    part = image[rows, columns]
                    tall = samples.reshape(len(part), -1, len(u)).max(axis=1)
                    np.maximum(part, tall.reshape(*part.shape, -1).max(axis=2), out=part)
            report(progress, done / (across.count * up.count))


def _draw_points(
    sky: Sky, across: _Axis, up: _Axis, waves: Floats, power: Floats, seen: NDArray[np.bool_]
) -> None:
    u = waves[:, 0]
    v = waves[:, 1]
    waves = waves[(u >= across.low) & (u <= across.high) & (v >= up.low) & (v <= up.high)]
    pixels = up.pixel_of(waves[:, 1]), across.pixel_of(waves[:, 0])
    np.maximum.at(power, pixels, sky.at(waves))
    seen[pixels] = True


def _check_work(sky: Sky, across: _Axis, up: _Axis, on_rim: int) -> None:
    side = max(across.high - across.low, up.high - up.low)
    rim = on_rim * min(1.0, side / 2)
    seen = min(1.0, math.pi / ((across.high - across.low) * (up.high - up.low)))
    work = sky.work(seen * across.count * up.count, max(across.step, up.step), rim)
    if work <= MAX_WORK:
        return
    if across.samples == up.samples == 1:
        raise LimitError(
            f"A map of {across.pixels} × {up.pixels} pixels is too much work for this design: "
            "zoom in, or use fewer pixels."
        )
    raise LimitError(
        "The pattern has too many lobes to map in this window: zoom in, to about "
        f"{0.7 * side * math.sqrt(MAX_WORK / work):.2g} across in u and v.",
        arguments=("u_range", "v_range"),
    )


def _window(ends: tuple[float, float], axis: str) -> tuple[float, float]:
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise InputError(f"The map's {axis} range is (low, high), not {ends!r}.") from None
    low, high = (checks.between(end, f"The map's {axis} range", -10, 10) for end in (low, high))
    if high - low < 1e-12:
        raise InputError(
            f"The map's {axis} range {low:g} to {high:g} is empty: put the lower end first."
        )
    return low, high


def _pixel_counts(pixels: int | tuple[int, int] | None) -> list[int | None]:
    if pixels is None:
        return [None, None]
    pair = pixels if isinstance(pixels, tuple | list) and len(pixels) == 2 else (pixels, pixels)
    counts = [checks.whole(count, "The number of pixels", 1) for count in pair]
    limits.within(max(counts), MAX_PIXELS, "pixels a side", "use fewer, and zoom in for detail")
    return [*counts]
