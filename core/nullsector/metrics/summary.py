"""All the metrics of one set of weights."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats, db
from nullsector._common.printing import readable
from nullsector._common.progress import Progress, stage
from nullsector._common.quadrature import mean_along
from nullsector.engine.sphere import depends_on_u_alone, radiated_power
from nullsector.exceptions import InputError, LimitError
from nullsector.metrics.band import band_edge_loss_db
from nullsector.metrics.beam import MOST_SIDELOBES, Lobes, beamwidth, lobes_along
from nullsector.metrics.levels import mean_in_sectors_db, peak_in_sectors_db
from nullsector.metrics.pattern import Pattern
from nullsector.metrics.sidelobes import Peaks, grating_lobes, peaks_on, sky_peaks
from nullsector.metrics.sphere_lobes import sphere_peaks
from nullsector.model.cuts import Cut, beam_cut, check_cut
from nullsector.model.design import Design
from nullsector.model.design_variants import at_centre_frequency
from nullsector.model.directions import Direction, Facing, direction_of
from nullsector.model.naming import worded
from nullsector.pattern.search.specification import line_azimuth_deg

# A beam whose top is this far above the level in the look direction gets a warning.
_PULLED_DB = 0.5
# How many grating lobes a warning lists.
_NAMED_LOBES = 4
# A weight under this share of the largest is zero but for rounding, as on an unused port.
_ZERO = 1e-13


@readable
@dataclass(frozen=True)
class Metrics:
    """Figures of the expected power pattern.

    Levels count both polarisations, and are in dB relative to the mean beam. A figure is None
    where there is none.

    Attributes
    ----------
    gain_loss_db : float
        −10 log α², with the loss from errors. See `gain_loss_db`.
    sector_power_db, sector_peak_db : float or None
        The mean and the highest level in the sectors, or with no sectors at the point nulls.
    band_power_db : float or None
        That mean over the design's band too.
    peak_sidelobe_db : float or None
        The highest lobe but the main one: in front of the array, or anywhere if the design
        `covers_sphere`. For elements on a line it is sought in the plane that holds the line.
        Grating lobes count.
    peak_sidelobe_at : Direction or None
        Where that lobe is.
    grating_lobes : tuple of Direction
        Those of the highest lobes in which the elements add as they do in the beam.
    beam_at : Direction
        The top of the main lobe, which a near null can pull off the look direction.
    beamwidth, beamwidth_deg : float or None
        The width between the points on the cut at half the top's power, in u and in degrees. On a
        level ring whose beam is within 45° of its plane, the degrees are of azimuth round the
        horizon, at the beam's elevation.
    main_lobe : (float, float)
        The cut's coordinates of the first minima, filled or not, or of the horizon.
    directivity_db : float or None
        The power in the look direction over its mean on the whole sphere, in dBi. Isotropic
        elements radiate behind the array, and so do those whose pattern says so. With a focus,
        it is the level there over the mean in the far field.
    dynamic_range_db : float
        The largest weight over the smallest that is not zero.
    warnings : tuple of str
        What a reader of these figures should know.
    band_edge_loss_db : float or None
        How far the beam falls from the centre of the band to its worse edge.
    """

    gain_loss_db: float
    sector_power_db: float | None
    sector_peak_db: float | None
    band_power_db: float | None
    peak_sidelobe_db: float | None
    peak_sidelobe_at: Direction | None
    grating_lobes: tuple[Direction, ...]
    beam_at: Direction
    beamwidth: float | None
    beamwidth_deg: float | None
    main_lobe: tuple[float, float]
    directivity_db: float | None
    dynamic_range_db: float
    warnings: tuple[str, ...]
    band_edge_loss_db: float | None = None


def measure(
    design: Design,
    weights: ArrayLike,
    *,
    cut: Cut | None = None,
    power: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Metrics:
    """The sidelobes, beamwidth, directivity and sector levels of given weights.

    Each figure is refined on the expected pattern, and not read off a grid. Work is bounded: where
    the sky holds too many lobes, a warning says what was left out.

    Parameters
    ----------
    design : Design
        The array, its errors and what it must suppress.
    weights : array_like, shape (N,)
        The complex weights that are applied. Their scale does not matter.
    cut : Cut, optional
        The main lobe and its width are taken through the look direction, at this cut's azimuth.
        By default it is ``beam_cut(design)``.
    power : array_like, optional
        ``moments(design, weights, cut).power``, to save working it out again.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    Metrics

    Raises
    ------
    InputError
        If the weights, the cut or the power do not fit the design.
    InfeasibleError
        If the weights leave no mean beam.

    Examples
    --------
    >>> import nullsector as ns
    >>> found = ns.measure(ns.Design(ns.periodic_line(16)), [1] * 16)
    >>> [round(x, 2) for x in (found.peak_sidelobe_db, found.beamwidth_deg, found.directivity_db)]
    [-13.15, 6.36, 12.04]
    """
    meter = _RepeatableProgress(progress)
    pattern = Pattern(at_centre_frequency(design), weights, meter.repeat)
    cut, levels = _beam_levels(pattern, cut, power)
    lobes = lobes_along(pattern, cut, levels)
    line = _line_cut(design, cut)
    width = beamwidth(pattern, cut, lobes)
    peaks = _peaks(pattern, cut, lobes, line, stage(meter, 0, 0.4))
    warnings = [*width.warnings, *peaks.warnings]

    look_level = float(pattern.at(design.look_wave)[0])
    beam_at = _beam_direction(design, peaks, line)
    if (pull := 10 * math.log10(max(peaks.beam_level / look_level, 1))) > _PULLED_DB:
        warnings.append(
            f"The beam is pulled off the look direction: it peaks at "
            f"{worded(beam_at, design.facing)}, {pull:.1f} dB higher."
        )
    # Of lobes that are equally high, such as a mirrored pair, the one furthest along u is first.
    order = np.lexsort((-peaks.waves[:, 0], -db(peaks.levels).round(5)))
    grating = grating_lobes(pattern, peaks.beam, peaks.waves[order])
    if grating:
        warnings.append(_grating_warning(grating, design.facing))

    along_line = levels if line is cut else None
    directivity, why_none = _directivity_db(pattern, line, along_line, stage(meter, 0.4, 0.8))
    warnings += why_none

    def within_limits(name: str, level: Callable[[], float | None]) -> float | None:
        try:
            return level()
        except LimitError as error:
            warnings.append(f"There is no {name}. {error}")
            return None

    mean = within_limits(
        "sector level", lambda: mean_in_sectors_db(pattern, stage(meter, 0.8, 0.85))
    )
    peak = within_limits(
        "sector peak", lambda: peak_in_sectors_db(pattern, stage(meter, 0.85, 0.9))
    )
    band = None
    if design.bandwidth:
        last = stage(meter, 0.9, 1)
        delayed = Pattern(design, weights, meter.repeat)
        band = within_limits(
            "level over the band", lambda: mean_in_sectors_db(delayed, last, over_band=True)
        )
    sizes = np.abs(pattern.weights)
    meter(1.0)
    return Metrics(
        gain_loss_db=pattern.response.gain_loss_db(pattern.weights),
        sector_power_db=mean,
        sector_peak_db=peak,
        band_power_db=band,
        peak_sidelobe_db=float(db(peaks.levels[order[0]])) if order.size else None,
        peak_sidelobe_at=direction_of(peaks.waves[order[0]]) if order.size else None,
        grating_lobes=grating,
        beam_at=beam_at,
        beamwidth=width.cosines,
        beamwidth_deg=width.degrees,
        main_lobe=lobes.ends,
        directivity_db=directivity,
        dynamic_range_db=20 * math.log10(sizes.max() / sizes[sizes > _ZERO * sizes.max()].min()),
        warnings=tuple(warnings),
        band_edge_loss_db=band_edge_loss_db(design, weights) if design.bandwidth else None,
    )


def peak_sidelobe_db(
    design: Design, weights: ArrayLike, progress: Progress | None = None
) -> float | None:
    """The peak sidelobe that `measure` gives, without the cost of its other figures.

    Parameters
    ----------
    design : Design
        The array and its errors.
    weights : array_like, shape (N,)
        The complex weights that are applied.
    progress : callable, optional
        Told the fraction done. It cancels the work by raising.

    Returns
    -------
    float or None
        The level in dB relative to the mean beam. None if there is only the main lobe.

    Raises
    ------
    InputError
        If the weights do not fit the design.

    Examples
    --------
    >>> import nullsector as ns
    >>> round(ns.peak_sidelobe_db(ns.Design(ns.periodic_line(16)), [1] * 16), 2)
    -13.15
    """
    pattern = Pattern(at_centre_frequency(design), weights)
    cut, levels = _beam_levels(pattern, None, None)
    lobes = lobes_along(pattern, cut, levels)
    found = _peaks(pattern, cut, lobes, _line_cut(design, cut), progress).levels
    return float(db(found.max())) if found.size else None


def _peaks(
    pattern: Pattern, cut: Cut, lobes: Lobes, line: Cut | None, progress: Progress | None
) -> Peaks:
    if pattern.design.covers_sphere:
        return sphere_peaks(pattern, peaks_on(cut, lobes), progress)
    if line is None:
        return sky_peaks(pattern, peaks_on(cut, lobes), progress)
    return peaks_on(line, lobes if line is cut else lobes_along(pattern, line, pattern.along(line)))


def _directivity_db(
    pattern: Pattern, line: Cut | None, along_line: Floats | None, progress: Progress | None
) -> tuple[float | None, list[str]]:
    """The directivity, or None and any warning that says why.

    `line` is the cut along a line array, and `along_line` are the levels on it if they are known.
    """
    design = pattern.design
    if line is not None and depends_on_u_alone(pattern.response):
        mean_level = mean_along(pattern.along(line) if along_line is None else along_line)
    elif design.radiator is not None and design.radiator.is_cut:
        return None, []
    elif (radiated := radiated_power(design, pattern.weights, line, progress)) is None:
        return None, ["The sky holds too many lobes to add up, so there is no directivity."]
    else:
        mean_level = radiated / pattern.beam
    if mean_level <= 0:
        return None, ["The weights cancel to rounding error, so there is no directivity."]
    return float(db(pattern.at(design.look_wave)[0] / mean_level)), []


class _RepeatableProgress:
    """Progress that can be repeated, so that work of unknown length can still be cancelled."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self._done = 0.0

    def __call__(self, done: float) -> None:
        self._done = max(self._done, done)
        self.repeat()

    def repeat(self) -> None:
        if self._progress:
            self._progress(self._done)


def _beam_levels(pattern: Pattern, cut: Cut | None, power: ArrayLike | None) -> tuple[Cut, Floats]:
    """A fine cut across the sky through the beam, and the pattern's levels along it."""
    if cut is not None:
        check_cut(pattern.design, cut)
    fine = beam_cut(pattern.design, azimuth_deg=None if cut is None else cut.azimuth_deg)
    if power is not None:
        given = np.asarray(power)
        count = (cut or fine).count
        fits = given.dtype.kind == "f" and given.shape == (count,)
        if not (fits and given.min() >= 0 and given.max() < np.inf):
            raise InputError(
                f"The power must be {count:,} finite numbers, one for each direction of the cut: "
                "pass moments(design, weights, cut).power, or leave it out."
            )
        if cut in (None, fine):
            return fine, given * ((len(pattern.weights) / pattern.scale) ** 2 / pattern.beam)
    return fine, pattern.along(fine)


def _line_cut(design: Design, cut: Cut) -> Cut | None:
    """The cut through the zenith along the elements, where they lie on a level line."""
    azimuth = line_azimuth_deg(design)
    if azimuth is None:
        return None
    if abs(cut.azimuth_deg - azimuth) < 1e-9 and abs(cut.offset) < 1e-12:
        return cut
    return Cut(-1.0, 1.0, cut.count, azimuth_deg=azimuth)


def _beam_direction(design: Design, peaks: Peaks, line: Cut | None) -> Direction:
    if line is None:
        return direction_of(peaks.beam)
    # A line's beam is a fan: name the point of it that is beside the look direction.
    look = np.array([design.look.u, design.look.v])
    return direction_of(peaks.beam[:2] + look - (look @ line.heading) * line.heading)


def _grating_warning(lobes: tuple[Direction, ...], facing: Facing) -> str:
    shown = [
        replace(direction_of(np.round([lobe.u, lobe.v], 4)), behind=lobe.behind)
        for lobe in lobes[:_NAMED_LOBES]
    ]
    places = "; ".join(worded(lobe, facing) for lobe in shown)
    places += " and elsewhere" * (len(lobes) > len(shown))
    count = f"{len(lobes)}{' or more' if len(lobes) >= MOST_SIDELOBES else ''}"
    subject = "A grating lobe repeats" if len(lobes) == 1 else f"{count} grating lobes repeat"
    return (
        f"{subject} the beam at {places}. Space the elements closer or less regularly, or look "
        f"nearer {'the zenith' if facing == 'zenith' else 'broadside'}."
    )
