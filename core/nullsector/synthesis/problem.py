"""A design as the matrices that a method works with."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from nullsector._common.arrays import Complexes, Floats, abs2, blocks, read_only, squared_norm
from nullsector._common.memo import kept_with
from nullsector._common.progress import Progress
from nullsector.engine.plain.stages.stage import ALIKE_ELEMENTS, Effect
from nullsector.engine.response import Response
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design, live_elements
from nullsector.model.naming import worded
from nullsector.model.regions.point_sets import check_null_count
from nullsector.synthesis._solvers.algebra import project_out, row_basis
from nullsector.synthesis._solvers.derivatives import FIT_ERROR
from nullsector.synthesis.beam_clash import Clash, find_clash, refuse_band_on_beam
from nullsector.synthesis.nulls import (
    Nulls,
    condition_count,
    derivative_factors,
    independent_components,
    normalise_rows,
    nulls_need,
    refusal,
)
from nullsector.synthesis.placement import Target, place

NO_BEAM = 1e-10
"""A mean field this far below the nominal one is rounding error."""
# Nulls that leave less than this share of the beam's field have cancelled it.
_LEAST_BEAM_LEFT = 1e-6
# In wavelengths. Below it the likely cause is a slip such as 160 for 160MHz.
_TINY_EXTENT = 0.1
# The basis of the nulls is cached once their matrix has so many entries.
_WORTH_KEEPING = 100_000
# A delay line turns a signal's phase, and leaves the size of its errors as it is.
_ALIKE_BUT_FOR_SHARED_ERRORS = ALIKE_ELEMENTS | {
    Effect.PANEL_ERRORS,
    Effect.SURFACE_ERRORS,
    Effect.STEERING_DELAY,
}


class Problem:
    """A design as steering matrices. `Method.solve` is given one.

    The pattern of weights ``w`` is ``problem.response(waves) @ w``, with no conjugate. Element
    patterns, coupling and the focus are already in every matrix. A dead element's column is
    zero, so a method need not know of it: its weight is set to zero afterwards.

    Parameters
    ----------
    design : Design
        The array and what it must suppress.
    fresnel, copolar : bool
        As in `Method`.
    progress : callable, optional
        Told the fraction done by `report`.

    Attributes
    ----------
    design : Design
        The design. For an uncompensated method it has isotropic, uncoupled elements.
    size : int
        The number of elements N, dead ones included.
    live : ndarray of bool, shape (N,)
        Which elements are not dead.
    look, mean_look : ndarray, shape (N,)
        The response toward the beam, as drawn and on average over builds. ``look.conj()`` is
        plain steering.

    Raises
    ------
    InfeasibleError
        If the array has no mean beam in the look direction.

    Examples
    --------
    >>> import nullsector as ns
    >>> problem = ns.Problem(ns.Design(ns.periodic_line(8), look=0.2, nulls=[0.6]))
    >>> weights = problem.nulled(problem.look.conj(), problem.exact_nulls())
    >>> round(problem.gain_loss_db(weights), 2)
    0.18
    """

    def __init__(
        self,
        design: Design,
        *,
        fresnel: bool = False,
        copolar: bool = False,
        progress: Progress | None = None,
    ) -> None:
        if fresnel and design.focus is None:
            raise InputError(
                "The Fresnel form is for the near field: give a focus distance, or turn it off."
            )
        self.design = design
        self.fresnel = fresnel
        self.copolar = copolar
        self._progress = progress
        self._done = 0.0
        self.array = Response(design, fresnel=fresnel)
        self.size = len(design.layout)
        self.live = live_elements(design)
        self.look: Complexes = self.without_dead(self.array.look)
        self.mean_look: Complexes = self.without_dead(self.array.mean_look)
        if not np.abs(self.mean_look).max() > NO_BEAM:
            cause = "the position errors cancel it (η = 0 there). Lower δ, or look elsewhere."
            if np.abs(self.look).max() <= NO_BEAM:
                cause = "the element pattern is zero there. Look elsewhere."
                if Effect.TURNED_ELEMENTS in self.array.effects:
                    cause = "no element sees that direction. Look elsewhere, or check the normals."
            look = worded(design.look, design.facing)
            raise InfeasibleError(f"There is no mean beam at {look}: {cause}")
        refuse_band_on_beam(design)

    def response(self, waves: Floats) -> Complexes:
        """The nominal response (M, N) toward wave vectors (M, 3), in the beam's polarisation."""
        return self.without_dead(self.array.steering(waves)[0])

    def components(self, waves: Floats, *, mean: bool = False) -> Complexes:
        """The nominal or `mean` response (P, M, N), in each polarisation that must be nulled."""
        matrix = self.array.mean_steering(waves) if mean else self.array.steering(waves)
        return self.without_dead(matrix[:1] if self.copolar else matrix)

    def variance_form(self, waves: Floats, shares: Floats) -> tuple[Floats, Complexes]:
        """The pattern's variance summed over `waves` (M, 3), each times its share (M,).

        It is ``diagonal @ abs(w)**2 + norm(rows @ w)**2``, for the diagonal (1 or N,) and the
        rows (R, N) that are returned.
        """
        diagonal, rows = self.array.variance_form(waves, shares, copolar=self.copolar)
        return diagonal, self.without_dead(rows)

    def errors(self, waves: Floats) -> tuple[Floats, Floats]:
        """The factor on each element's mean, and its variance, (M, 1 or N) toward `waves`.

        These hold for independent errors without coupling. `variance_form` always holds.
        """
        mean, variance = self.array.error_moments(waves)
        return mean, variance * self.array.element_power(waves)

    @property
    def look_mean_factor(self) -> Floats:
        """The factor (1 or N,) that independent errors put on each element's mean beam."""
        return np.asarray(self.errors(self.design.look_wave)[0][0])

    @property
    def elements_differ(self) -> bool:
        """Whether independent errors disturb some weights more than others."""
        tolerance = self.design.tolerance
        if tolerance.rms:
            return not self.array.has_only(_ALIKE_BUT_FOR_SHARED_ERRORS)
        # Gain and phase errors do not care about the phase of a path.
        is_alike = self.array.has_only(_ALIKE_BUT_FOR_SHARED_ERRORS | {Effect.NEAR_FIELD})
        return tolerance.has_hardware_errors and not is_alike

    def gain_loss_db(self, weights: Complexes) -> float:
        """How far the mean beam of `weights` (N,) lies below the best of a perfect array."""
        return self.array.gain_loss_db(self.without_dead(weights))

    def nulls(
        self, targets: Sequence[Target] | None = None, *, on_mean: bool = False, until: float = 0.5
    ) -> Nulls:
        """Fill nulls and sectors with point nulls, over the whole band.

        Parameters
        ----------
        targets : sequence of Null or Region, optional
            By default all the design's. A method that imposes no point nulls passes ``[]``.
        on_mean : bool
            Null the mean pattern. That differs from the nominal one in the near field, where
            each element has its own η.
        until : float
            The fraction of the method's work that is done when this returns.

        Returns
        -------
        Nulls
            The conditions, for both polarisations unless the method is `copolar`.

        Raises
        ------
        InfeasibleError
            If a null is on the beam or on one of its grating lobes.
        """
        design = self.design
        element = self.array.element
        chosen: list[Target] = [*design.nulls, *design.sectors] if targets is None else [*targets]
        if not chosen:
            no_rows = np.empty((0, self.size), dtype=np.complex128)
            return Nulls([], np.empty((0, 3)), np.empty(0), no_rows, np.arange(0), no_rows)
        placed = place(design, chosen, design.spacing)
        check_null_count(condition_count(design, placed))
        waves = np.concatenate([part.waves for part in placed])
        mean = on_mean and design.focus is not None
        count = 1 if self.copolar else self.array.polarisations
        fields = np.empty((count, len(waves), self.size), dtype=np.complex128)
        for part in self.slices(len(waves), 0.0, until):
            fields[:, part] = self.components(waves[part], mean=mean)
        if clash := self.clash(waves, fields[0]):
            raise clash.refusal(design)
        rows = fields[0]
        owners = np.arange(len(waves))
        noise = self.rounding
        if element is not None and element.is_polarised:
            rows, owners = independent_components(fields, element)
        if element is not None and element.count > 1:
            noise = max(noise, element.precision)
        sizes_vary = element is not None or mean or Effect.SPREADING in self.array.effects
        strengths = normalise_rows(rows) if sizes_vary else np.ones(len(rows))
        orders = (order for part in placed for order in [part.order] * len(part.waves))
        for index, order in enumerate(orders):
            if order:
                self.report(0.0)
                if Effect.SPREADING in self.array.effects:
                    noise = max(noise, FIT_ERROR)
                extra = self._derivative_rows(waves[index], order, rows[index])
                rows = np.concatenate([rows, extra])
                owners = np.append(owners, np.full(len(extra), index))
        return Nulls(placed, waves, strengths, rows, owners, self._basis(rows, noise))

    def exact_nulls(
        self, targets: Sequence[Target] | None = None, *, on_mean: bool = False, until: float = 0.5
    ) -> Nulls:
        """As `nulls`, but refused unless some weights can meet them all and keep a beam."""
        design = self.design
        nulls = self.nulls(targets, on_mean=on_mean, until=until)
        if not nulls.rank:
            return nulls
        if nulls.rank >= (count := self.size - len(design.dead)):
            need = nulls_need(condition_count(design, nulls.placed))
            elements = f"{count:,} {'live ' * bool(design.dead)}element{'s' * (count != 1)}"
            raise refusal(design, nulls, f"{need} more than {elements}:")
        left = squared_norm(self.nulled(self.look.conj(), nulls)) / squared_norm(self.look)
        if left <= max(_LEAST_BEAM_LEFT, 100 * self.rounding) ** 2:
            if message := too_small(design):
                raise InfeasibleError(message)
            raise refusal(
                design,
                nulls,
                f"These nulls cancel the beam at {worded(design.look, design.facing)} too, as this "
                "array cannot tell it from them: move them away from it,",
            )
        self.report(until)
        return nulls

    def nulled(self, weights: Complexes, nulls: Nulls) -> Complexes:
        """The weights (N,) nearest to `weights` that meet `nulls`."""
        return project_out(nulls.basis, weights)

    def report(self, fraction: float) -> None:
        """Tell the caller how far the work has come, from 0 to 1, and so let it cancel."""
        if self._progress is not None:
            self._done = max(self._done, fraction)
            self._progress(self._done)

    def slices(self, count: int, start: float, stop: float) -> Iterator[slice]:
        """Slices over `count` directions that bound memory, reporting from `start` to `stop`."""
        for rows in blocks(count, self.size):
            self.report(start + (stop - start) * rows.start / count)
            yield rows

    def without_dead(self, values: Complexes) -> Complexes:
        """`values` (..., N) with the dead elements' entries set to zero."""
        return np.where(self.live, values, 0) if self.design.dead else values

    def without_shared_errors(self) -> "Problem":
        """The same problem with its independent errors alone."""
        design = self.design
        if not design.tolerance.has_shared_errors:
            return self
        design = replace(design, tolerance=replace(design.tolerance, shared=None))
        return Problem(design, fresnel=self.fresnel, copolar=self.copolar, progress=self.report)

    def clash(self, waves: Floats, rows: Complexes) -> Clash | None:
        """A null or sector at `waves` that holds the beam. `rows` are their responses."""
        look = self.look
        if self.array.feed() is not None:
            # Coupling mixes the ports alike in every direction, so the sources decide.
            sources = self.array.source_steering(np.vstack([self.design.look_wave, waves]))[0]
            look = sources[0]
            rows = sources[1:]
        return find_clash(self.design, waves, rows, look)

    @cached_property
    def rounding(self) -> float:
        """The error of a steering entry, which grows with the turns that its phase has made."""
        reach = float(np.abs(self.design.layout.positions).sum(axis=1).max())
        return math.ulp(1) * (8 + 2 * np.pi * reach)

    def _basis(self, rows: Complexes, noise: float) -> Complexes:
        if rows.size < _WORTH_KEEPING:
            return row_basis(rows, noise)
        # The rows seldom depend on the errors, so a search over δ factors them once.
        key = (rows.shape, noise, hashlib.sha1(np.ascontiguousarray(rows).data).digest())
        layout = self.design.layout
        return kept_with(layout, "nulls", key, lambda: read_only(row_basis(rows, noise)), most=1)

    def _derivative_rows(self, wave: Floats, order: int, row: Complexes) -> Complexes:
        sources = self.array.source_steering(wave[None])[:, 0]
        strongest = int(abs2(sources).sum(axis=1).argmax())
        factors = derivative_factors(self.array, wave, order, self.fresnel, strongest)
        ((_, ratio),) = self.array.frequencies(wave[None])
        feed = self.array.feed(ratio)
        if feed is None and Effect.OWN_PATTERNS not in self.array.effects:
            return factors * row
        normalise_rows(sources)
        rows = factors * sources[strongest]
        return self.without_dead(rows if feed is None else rows @ feed)


def too_small(design: Design) -> str | None:
    """What to say of an array that is far smaller than its wavelength. None for any other."""
    extent = design.layout.extent
    if not 0 < extent < _TINY_EXTENT:
        return None
    return (
        f"The array is only {extent:.2g} wavelengths across, too small to tell nulls from the "
        "beam: check its size and units, the frequency and the wave speed."
    )
