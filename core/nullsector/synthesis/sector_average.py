"""The mean of the expected power over a design's sectors, as steering rows and a variance."""

from collections.abc import Iterator

import numpy as np

from nullsector._common.arrays import Complexes, Floats, blocks
from nullsector._common.progress import stage
from nullsector._kernel.plane_tiles import single_sum
from nullsector.engine.averages import Blocks, panel_power, ring_form
from nullsector.model.directions import Null
from nullsector.model.naming import named
from nullsector.model.regions import Sector
from nullsector.pattern.targets import sector_rule
from nullsector.synthesis._solvers.forms import MOST_DENSE, DenseForm, Form, check_rank, summed
from nullsector.synthesis.beam_clash import Clash
from nullsector.synthesis.problem import Problem

# Directions times elements in one batch of the variance, with independent and with shared errors.
_INDEPENDENT_ENTRIES = 1 << 19
_SHARED_ENTRIES = 1 << 22


class SectorAverage:
    """The average is Σ |row·w|² + Σ `variance`ₙ|wₙ|², where `form` holds the rows.

    The errors of panels add the form of `blocks`. All are relative to the elements' own mean power
    over the sectors. `variance`, (1,) or (N,), `blocks` and `warnings` are complete
    once `form` has been called.
    """

    def __init__(self, problem: Problem) -> None:
        design = problem.design
        beams = sum(
            region.size(design.span) * design.span**2 * (1 if isinstance(region, Sector) else 0.5)
            for region in design.sectors
            if isinstance(region, Sector) or not design.layout.is_line
        )
        check_rank(beams, problem.size)
        self._problem = problem
        self.waves, self._shares = sector_rule(design, weighted=True, over_band=True)
        if design.radiator is not None:
            heard = sum(
                self._shares[part] @ problem.array.element_power(self.waves[part]).mean(axis=1)
                for part in problem.slices(len(self.waves), 0.1, 0.1)
            )
            self._shares = self._shares / max(float(heard), 1e-200)
        self.variance: Floats = np.zeros(1)
        self._panels = panel_power(problem.array)
        self._clash: Clash | None = None

    def form(self, negligible: float) -> Form:
        """Σ |row·w|². Parts of it with eigenvalues below `negligible` may be left out."""
        problem = self._problem
        rings = None
        if not problem.copolar and problem.size <= MOST_DENSE:
            progress = stage(problem.report, 0.1, 0.6)
            rings = ring_form(problem.array, self.waves, self._shares, progress)
        if rings is None:
            return summed(self._batches(), problem.size, negligible)
        positions = problem.design.layout.positions
        look = problem.look
        for part in problem.slices(len(self.waves), 0.6, 0.8):
            # Only where the elements add nearly as they do in the beam can there be a clash.
            fields = np.abs(single_sum(positions, look.conj(), self.waves[part]))
            near = self.waves[part][fields > 0.5 * np.abs(look).sum()]
            if self._clash is None and len(near):
                self._clash = problem.clash(near, problem.components(near, mean=True)[0])
        self.variance = np.array([rings[1]])
        return DenseForm(rings[0] * np.outer(problem.live, problem.live))

    def _batches(self) -> Iterator[Complexes]:
        problem = self._problem
        panels = self._panels
        if panels is not None:
            problem = problem.without_shared_errors()
        for part in problem.slices(len(self.waves), 0.1, 0.8):
            waves = self.waves[part]
            fields = problem.components(waves, mean=True)
            if self._clash is None and problem.design.sectors:
                self._clash = problem.clash(waves, fields[0])
            fields *= np.sqrt(self._shares[part])[:, None]
            yield (fields if panels is None else panels.add(fields, waves)).reshape(
                -1, problem.size
            )
        # Shared errors' rows come compressed, so the more directions at once the fewer in all.
        entries = _SHARED_ENTRIES if problem.array.shared else _INDEPENDENT_ENTRIES
        for part in blocks(len(self.waves), problem.size, entries):
            problem.report(0.8)
            diagonal, rows = problem.variance_form(self.waves[part], self._shares[part])
            self.variance = self.variance + diagonal * (1.0 if panels is None else panels.power)
            yield rows

    @property
    def blocks(self) -> Blocks:
        return [] if self._panels is None else self._panels.blocks

    @property
    def warnings(self) -> tuple[str, ...]:
        if self._clash is None or isinstance(self._clash.target, Null):
            return ()
        sector = named(self._clash.target, self._problem.design.facing)
        return (
            f"The {sector} holds {self._clash.lobe}, which no weights can lower: move it, steer "
            "elsewhere, or change the layout.",
        )
