"""The fields of many builds along a curve of directions, as matrix products.

Each displacement's factor is computed at a few Chebyshev nodes and interpolated between them. All
builds then share the steering matrix of the array as drawn. Where the directions are much finer
than the lobes, the sums are taken at fewer places, and interpolated too.
"""

from dataclasses import replace

import numpy as np

from nullsector._common.arrays import Complexes, Floats, Indices, blocks
from nullsector._kernel import chebyshev
from nullsector.engine.fast.builds.direction_curves import (
    Curve,
    curve_through,
    error_nodes,
    path_nodes,
)
from nullsector.engine.fast.builds.displacements import displacement_factors
from nullsector.engine.fast.costs import PRODUCT_NS, phasor_ns
from nullsector.engine.plain.builds import BuiltArrays
from nullsector.engine.plain.signal_way import SignalWay

# With fewer builds, directions or terms than these, planning costs more than it saves.
_LEAST_BUILDS = 6
_LEAST_DIRECTIONS = 16
_LEAST_TERMS = 100_000
# A short stretch of the curve needs few nodes, and a long one shares their cost.
_MOST_DIRECTIONS = 288
_GAP_IN_STEPS = 32
# With fewer elements, interpolating the sums costs as much as it saves.
_LEAST_ELEMENTS = 32
_ENTRIES_AT_ONCE = 1 << 16


def radiated(arrays: BuiltArrays, sources: Complexes, waves: Floats) -> Complexes:
    """`BuiltArrays.radiated`, to 2e-10 of Σ|sₙ|. Where it would not pay, it is that itself."""
    is_small = len(arrays) < _LEAST_BUILDS or len(waves) < _LEAST_DIRECTIONS
    if is_small or sources[0].size * len(waves) < _LEAST_TERMS:
        return arrays.radiated(sources, waves)
    reach = np.array([np.abs(arrays.builds.displacements[..., axis]).max() for axis in range(3)])
    curve = curve_through(arrays.way.design, waves, reach)
    if curve is None:
        return arrays.radiated(sources, waves)
    fields = np.empty(arrays.shape(len(waves)), dtype=np.complex128)
    for columns in _stretches(curve):
        stretch = replace(curve, places=curve.places[columns])
        fields[..., columns] = _along(arrays, sources, waves[columns], stretch, reach)
    return fields


def _stretches(curve: Curve) -> list[Indices]:
    """The indices of the curve's waves, in runs of close neighbours."""
    order = np.argsort(curve.places, kind="stable")
    steps = np.diff(curve.places[order])
    runs = np.split(order, np.flatnonzero(steps > _GAP_IN_STEPS * steps.mean()) + 1)
    return [part for run in runs for part in np.array_split(run, -(-len(run) // _MOST_DIRECTIONS))]


def _along(
    arrays: BuiltArrays, sources: Complexes, waves: Floats, curve: Curve, reach: Floats
) -> Complexes:
    design = arrays.way.design
    polarisations, sets, _, directions = arrays.shape(len(waves))
    low = curve.places.min()
    high = curve.places.max()
    rank = error_nodes(design, curve, low, high, reach)
    node_ns = phasor_ns(design) + polarisations * sets * directions * PRODUCT_NS
    if rank is None or rank * node_ns > directions * phasor_ns(design):
        return arrays.radiated(sources, waves)

    nodes = chebyshev.nodes(low, high, rank)
    places = _fewer_places(arrays.way, curve, rank)
    if places is None:
        steering = arrays.way.source_steering(waves)
        return _sums(arrays, sources, curve, nodes, steering)
    steering = arrays.way.source_steering(curve.waves(places))
    sums = _sums(arrays, sources, replace(curve, places=places), nodes, steering)
    return np.asarray(sums @ chebyshev.interpolation(places, curve.places).T)


def _fewer_places(way: SignalWay, curve: Curve, rank: int) -> Floats | None:
    """Chebyshev nodes that hold the built fields, if they are far fewer than the curve's places."""
    # Only an arc follows the waves along every axis, and an element's pattern need not be smooth.
    if curve.radius is None or way.element is not None or len(way.design.layout) < _LEAST_ELEMENTS:
        return None
    low = curve.places.min()
    high = curve.places.max()
    count = path_nodes(way.path, curve, low, high, 2 * len(curve.places) // 3)
    # The degree of a product is the sum of its factors' degrees.
    return None if count is None else chebyshev.nodes(low, high, count + rank)


def _sums(
    arrays: BuiltArrays, sources: Complexes, curve: Curve, nodes: Floats, steering: Complexes
) -> Complexes:
    """The fields at the curve's places, where the array as drawn has this `steering` (P, M, N)."""
    design = arrays.way.design
    polarisations, sets, count, directions = arrays.shape(len(curve.places))
    rank = len(nodes)
    node_waves = curve.waves(nodes)
    shares = chebyshev.interpolation(nodes, curve.places).T
    positions = design.surveyed.positions
    steering = steering.reshape(-1, len(positions)).T
    fields = np.empty(arrays.shape(directions), dtype=np.complex128)
    entries = rank * sets * max(steering.shape)
    for rows in blocks(count, entries, max(_ENTRIES_AT_ONCE, steering.size)):
        moves = arrays.builds.displacements[rows]
        moved = (
            displacement_factors(design, positions, moves, node_waves)[:, None] * sources[:, rows]
        )
        sums = moved.reshape(-1, len(positions)) @ steering
        sums = sums.reshape(rank, sets, -1, polarisations, directions)
        sums *= shares[:, None, None, None]
        fields[:, :, rows] = np.moveaxis(sums.sum(axis=0), 2, 0)
    return fields
