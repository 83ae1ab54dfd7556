"""Cautions about real antennas, and about weights designed on a simpler model than the array."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy

from nullsector._common.arrays import Complexes, abs2, blocks, db
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.model.antennas.far_fields import FarFieldElement
from nullsector.model.design import Design
from nullsector.pattern.nominal import active_reflection
from nullsector.synthesis.cautions.nulls import suppressed_waves
from nullsector.synthesis.solved import Solved

BAD_REFLECTION = 0.5
"""An active reflection coefficient above this, a VSWR of 3, gets a warning."""
# A null that is still this deep on the real array needs no warning.
_DEEP_ENOUGH_DB = -100.0
# In wavelengths. Up to here the moments with drift stayed within 1.5 dB of sampled builds.
_SMALL_RMS = 0.035
# Elements nearer than this are under half a wavelength apart by more than a rounded dimension.
_CLOSE = 0.48


def simpler_model(found: Solved, depth_db: float | None) -> Iterator[str]:
    """The depth that is left where the weights were designed on less than the real array."""
    if depth_db is None:
        return
    if found.method.fresnel:
        yield (
            "These weights are designed on the Fresnel form. On the true spherical paths their "
            f"shallowest null is {depth_db:.1f} dB."
        )
    if depth_db <= _DEEP_ENOUGH_DB:
        return
    element = found.real.element
    if found.problem.design is not found.real.design:
        yield (
            "These weights are designed for isotropic, uncoupled elements. On the real ones their "
            f"shallowest null is {depth_db:.1f} dB, even with no errors."
        )
    elif found.method.copolar and element and element.is_polarised and element.count > 1:
        yield (
            "Only the beam's polarisation is nulled. With the other one counted, the shallowest "
            f"null is {depth_db:.1f} dB, even with no errors."
        )


def near_field(found: Solved, weights: Complexes) -> Iterator[str]:
    """What the model of a near source leaves out."""
    design = found.real.design
    if design.focus is None:
        return
    if not design.spreading:
        depth = ""
        if len(waves := suppressed_waves(found)):
            true = SignalWay(replace(design, spreading=True))
            parts = blocks(len(waves), len(weights))
            power = max(abs2(true.steering(waves[p]) @ weights).sum(axis=0).max() for p in parts)
            level = power / max(abs(true.look @ weights) ** 2, 1e-300)
            depth = f" With those, the suppression is {db(level):.1f} dB at its worst direction."
        yield (
            "The near field is modelled by its phase alone, as in the papers. A real element also "
            f"has a distance and a direction of its own to the source.{depth}"
        )
    elif design.element is not None and design.element.count > 1:
        yield (
            "Each element's far-field pattern is used at the focus. What its neighbours scatter "
            "comes from other places, so a null this near may be shallower than it is shown."
        )


def bad_reflection(design: Design, weights: Complexes) -> Iterator[str]:
    if design.coupling is None:
        return
    sizes = np.abs(active_reflection(design, weights))
    worst = int(sizes.argmax())
    count = int(np.count_nonzero(sizes > BAD_REFLECTION))
    if not count:
        return
    size = sizes[worst]
    effect = "it returns " + ("more than it is fed" if size >= 1.005 else "all that it is fed")
    if size < 0.995:
        effect = f"a VSWR of {(1 + size) / (1 - size):.1f}"
    others = f", and {count - 1:,} more {'is' if count == 2 else 'are'} above {BAD_REFLECTION:g}"
    yield (
        f"Port {worst + 1:,} has an active reflection of {size:.2f} ({effect})"
        f"{others * (count > 1)}. An amplifier may not hold its gain and phase into that: check "
        "the match, steer nearer broadside, or use a milder taper."
    )


def doubtful_drift(found: Solved) -> Iterator[str]:
    design = found.real.design
    seen = found.problem.array
    by_matrix = seen.mutual.drifts and design.coupling is not None
    if by_matrix and scipy.spatial.distance.pdist(design.layout.positions).min(initial=1) < _CLOSE:
        yield (
            "Some elements are under half a wavelength apart, where weights designed against the "
            "drift rely on the coupling model's detail. On such dipoles NEC-2's level was up to "
            "16 dB higher than a matrix or the formulas said. Use embedded patterns, or take the "
            "weights that are found with the drift off."
        )
    if design.coupling_drift and design.tolerance.rms > _SMALL_RMS:
        yield (
            "The exact curves and levels count the drift of coupling to first order, and with "
            f"position errors over {_SMALL_RMS:g} λ rms they may be a few dB too high. The "
            "simulation and the yield solve each build afresh."
        )


def single_frequency(design: Design) -> Iterator[str]:
    element = design.radiator
    coupling = design.coupling
    tables = isinstance(element, FarFieldElement) and element.ratios is None
    matrix = coupling is not None and not coupling.varies
    if design.bandwidth and (tables or matrix):
        data = " and ".join(["the element patterns"] * tables + ["the S-matrix"] * matrix)
        yield (
            f"There is one frequency in {data}, and it is used over the whole band. Real elements "
            "change with frequency, so the level over the band is too hopeful: give data that "
            "covers the band."
        )
