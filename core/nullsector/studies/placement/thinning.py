"""Chooses sites: a tabu search over swaps, of which the surrogate's gradient picks those to try."""

from collections.abc import Iterator

import numpy as np
import scipy

from nullsector._common.arrays import Floats, Indices
from nullsector.exceptions import InfeasibleError, InputError
from nullsector.model.design import Design
from nullsector.studies.placement.effort import Effort, Found, RandomNumbers
from nullsector.studies.placement.feasible_set import SLACK, axes_of, close_pairs
from nullsector.studies.placement.freedom import Freedom
from nullsector.studies.placement.surrogate import Flags, Surrogate

# This many sites to drop are tried against as many to add, on this many of the highest samples.
_TRIED = 10
_HIGHEST = 400
_SWAP_SECONDS = 4e-4
# The p that ranks the sites, and the one that decides which layout is the best so far.
_RANKING_P = 8
_JUDGING_P = 200
# A run's best is judged if its cost is within this much of the best of all runs.
_NEAR_THE_BEST = 0.05
# A site that was swapped is tabu for up to this many steps.
_REST = 8
# A run ends after this many steps for each site with no gain.
_PATIENCE = 3
# Sites mirror each other if they miss by less than this, in wavelengths.
_MIRRORED = 1e-3


class Thinner:
    """With symmetry a site and its partner go together, and the first of them stands for both."""

    def __init__(
        self,
        design: Design,
        freedom: Freedom,
        surrogate: Surrogate,
        effort: Effort,
        random: RandomNumbers,
    ) -> None:
        assert freedom.keep is not None
        self._keep = freedom.keep
        self._surrogate = surrogate
        self._effort = effort
        self._random = random
        self._positions = design.layout.positions
        count = len(self._positions)
        places = self._positions @ axes_of(design).T
        self._places = places - (places.min(axis=0) + places.max(axis=0)) / 2
        self._is_symmetric = freedom.symmetric
        self._partners = self._mirror_images() if freedom.symmetric else np.arange(count)
        self._is_forced = np.zeros(count, dtype=np.bool_)
        self._is_forced[list(freedom.fixed)] = True
        is_usable = surrogate.is_live & surrogate.is_live[self._partners]
        if places.shape[1] == 1 and is_usable.any():
            along = places[is_usable, 0]
            self._is_forced[np.flatnonzero(is_usable)[[along.argmin(), along.argmax()]]] = True
        self._is_forced |= self._is_forced[self._partners]
        if freedom.symmetric:
            is_centre = self._partners == np.arange(count)
            if self._keep % 2:
                self._is_forced |= is_centre
            else:
                is_usable &= ~is_centre
        self._check_count(is_usable)
        pairs = close_pairs(self._positions, freedom.min_spacing - SLACK)
        is_usable[pairs[self._partners[pairs[:, 0]] == pairs[:, 1]]] = False
        self._is_free = is_usable & ~self._is_forced & (np.arange(count) <= self._partners)
        self._too_close = np.zeros((count, count) if len(pairs) else (0, 0), dtype=np.bool_)
        for first, second in (pairs.T, pairs.T[::-1]):
            self._too_close[first, second] = True
            self._too_close[self._partners[first], second] = True

    def first(self) -> Flags:
        """A choice that keeps the rules. Where a random one jams, the sites are taken in order."""
        in_order = np.lexsort(self._places.T)
        is_on = self._filled(self._random_order())
        if is_on.sum() < self._keep:
            is_on = self._filled(in_order)
        is_crowded = len(self._too_close) and self._too_close[is_on][:, is_on].any()
        if is_on.sum() < self._keep or is_crowded:
            fit = "the sites that must stay are closer" if is_crowded else f"{is_on.sum():,} would"
            raise InfeasibleError(
                f"{self._keep:,} sites do not fit at this minimum spacing, where {fit}: keep or "
                "fix fewer, or use a smaller spacing.",
                arguments=["keep", "min_spacing"],
            )
        return is_on

    def found(self, is_on: Flags, *, is_final: bool) -> Found:
        return Found(self._positions[is_on], np.flatnonzero(is_on), is_final)

    def run(self, first: Flags) -> Iterator[Found]:
        surrogate = self._surrogate
        seconds = surrogate.seconds + _SWAP_SECONDS * len(surrogate.beams)
        best = np.inf
        is_on = first.copy()
        while self._effort.done < 1:
            rests_until = np.zeros(len(is_on))
            own_best = np.inf
            kept = is_on.copy()
            step = 0
            last_gain = 0
            while step - last_gain < _PATIENCE * len(is_on) and self._effort.done < 1:
                step += 1
                self._effort.spend(seconds)
                slopes = surrogate.cost(is_on, _RANKING_P).by_presence
                if (value := surrogate.value(_JUDGING_P)) < own_best - 1e-9:
                    own_best = value
                    kept = is_on.copy()
                    last_gain = step
                    if value < best:
                        best = value
                        yield self.found(kept, is_final=False)
                swap = self._best_swap(is_on, slopes, rests_until < step)
                if swap is not None:
                    is_on[swap] = is_on[self._partners[swap]] = (False, True)
                    most = min(_REST, self._is_free.sum() / 4)
                    rests_until[swap] = step + 1 + most * self._random.uniform(1, 2)[0]
            corrections = surrogate.corrections
            if own_best <= best + _NEAR_THE_BEST:
                yield self.found(kept, is_final=True)
            if surrogate.corrections > corrections:
                # The earlier costs were those of a surrogate that was too lenient.
                best = np.inf
            is_on = self._filled(self._random_order())
            if is_on.sum() < self._keep:
                is_on = first.copy()

    def _best_swap(self, is_on: Flags, slopes: Floats, is_rested: Flags) -> Indices | None:
        """The site to drop and the one to add. The other weights are taken not to change."""
        slopes = slopes + slopes[self._partners]
        drops = np.flatnonzero(self._is_free & is_rested & is_on)
        adds = np.flatnonzero(self._is_free & is_rested & ~is_on)
        drops = drops[np.argsort(-slopes[drops])[:_TRIED]]
        if len(self._too_close):
            # A site can be added if nothing is too close to it, or nothing but the dropped one.
            crowds = self._too_close[adds][:, is_on & (np.arange(len(is_on)) <= self._partners)]
            crowds = crowds.sum(axis=1)
            is_allowed = crowds == self._too_close[adds][:, drops].T
            adds = adds[is_allowed.any(axis=0)]
            is_allowed = is_allowed[:, is_allowed.any(axis=0)]
        else:
            is_allowed = np.ones((len(drops), len(adds)), dtype=np.bool_)
        order = np.argsort(slopes[adds])[:_TRIED]
        adds = adds[order]
        if not (len(drops) and len(adds)):
            return None
        costs = np.where(is_allowed[:, order], self._swap_costs(drops, adds, slopes), np.inf)
        drop, add = np.unravel_index(costs.argmin(), costs.shape)
        return np.array([drops[drop], adds[add]])

    def _swap_costs(self, drops: Indices, adds: Indices, slopes: Floats) -> Floats:
        """Σ level⁸ over the highest sidelobes, for each swap. With none aimed at, the slopes."""
        beams = [beam for beam in self._surrogate.beams if not beam.samples.parts[0].is_held]
        if not beams:
            return np.asarray(slopes[adds] - slopes[drops, None])
        sites = np.concatenate([drops, adds])
        scale = max(float(beam.levels[beam.samples.parts[0].where].max()) for beam in beams)
        total = np.zeros((len(drops), len(adds)))
        for beam in beams:
            levels = beam.levels[beam.samples.parts[0].where]
            skipped = max(len(levels) - _HIGHEST, 0)
            highest = np.sort(levels.argpartition(skipped)[skipped:])
            weights = (beam.wanted / abs(beam.total)).astype(np.complex64)[:, None]
            terms = weights[sites] * beam.steering(highest, sites)
            if self._is_symmetric:
                others = self._partners[sites]
                terms += weights[others] * beam.steering(highest, others)
            sizes = np.sqrt(beam.samples.gain[highest] / scale)
            terms *= sizes
            without = beam.fields[highest] * sizes - terms[: len(drops)]
            powers = np.abs(without[:, None] + terms[len(drops) :]).clip(0.05, 50)
            for _ in range(3):
                powers *= powers
            total += np.einsum("das,das->da", powers, powers)
        return total

    def _random_order(self) -> Indices:
        """Sites near the centre tend to come first, since that lowers the near sidelobes."""
        radii = np.linalg.norm(self._places, axis=1)
        chances = 1 - 0.8 * (radii / radii.max()) ** 2
        return np.argsort(self._random.uniform(len(radii), 1)[:, 0] / chances**2)

    def _filled(self, order: Indices) -> Flags:
        is_on = self._is_forced.copy()
        count = int(is_on.sum())
        for site in order[self._is_free[order]].tolist():
            if count >= self._keep:
                break
            if not (len(self._too_close) and self._too_close[site, is_on].any()):
                is_on[[site, self._partners[site]]] = True
                count += 1 + self._is_symmetric
        return is_on

    def _mirror_images(self) -> Indices:
        misses, nearest = scipy.spatial.KDTree(self._places).query(-self._places)
        partners = np.asarray(nearest, dtype=np.intp).reshape(-1)
        is_paired = (misses <= _MIRRORED) & (partners[partners] == np.arange(len(partners)))
        if not is_paired.all():
            raise InputError(
                f"Site {is_paired.argmin() + 1} has no site opposite to it: thin a symmetric "
                "lattice, or leave out the symmetry.",
                arguments=["symmetric"],
            )
        return partners

    def _check_count(self, is_usable: Flags) -> None:
        least = int(self._is_forced.sum())
        most = min(int(is_usable.sum()), len(is_usable) - 1)
        if (self._is_forced & ~is_usable).any():
            site = (self._is_forced & ~is_usable).argmax() + 1
            message = f"Site {site} must stay, but it is dead, or the symmetry has no room for it."
        elif self._is_symmetric and (self._keep - least) % 2:
            message = "A symmetric layout with no site at its centre keeps an even number."
        elif self._keep > most:
            message = f"At most {most:,} of these {len(is_usable):,} sites can be kept: keep fewer."
        elif self._keep < least:
            message = f"{least:,} sites must stay, with a line's ends: keep at least as many."
        else:
            return
        raise InputError(message, arguments=["keep"])
