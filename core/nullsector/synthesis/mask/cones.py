"""The algebra of M second-order cones, each a row (head, tail) with head ≥ ‖tail‖."""

import numpy as np

from nullsector._common.arrays import Floats


def slack(points: Floats) -> Floats:
    """head − ‖tail‖, (M,)."""
    return np.asarray(points[:, 0] - _length(points[:, 1:]))


def kept_inside(points: Floats) -> Floats:
    """Raise, in place, any head that rounding error has left on or outside its cone."""
    points[:, 0] = np.maximum(points[:, 0], _length(points[:, 1:]) * (1 + 1e-13) + 1e-100)
    return points


def inverse(points: Floats) -> Floats:
    return _mirrored(points) / _size(points)[:, None] ** 2


def product(first: Floats, second: Floats) -> Floats:
    """The Jordan product, whose unit is (1, 0)."""
    result = first[:, :1] * second + second[:, :1] * first
    result[:, 0] = np.vecdot(first, second)
    return result


class Scaling:
    """Nesterov and Todd's scaling W of primal points s and dual points z: W z = W⁻¹ s.

    That common point is `centre`, and `shrink` (M, D, D) is W⁻¹.
    """

    def __init__(self, primal: Floats, dual: Floats) -> None:
        primal_size = _size(primal)
        dual_size = _size(dual)
        s = primal / primal_size[:, None]
        z = dual / dual_size[:, None]
        axis = (_mirrored(s) + z) / np.sqrt(2 + 2 * np.maximum(np.vecdot(s, z), 1))[:, None]
        axis[:, 0] += 1
        mirror = np.diag(_mirrored(np.ones((1, primal.shape[1])))[0])
        rotation = axis[:, :, None] * (axis / axis[:, :1])[:, None] - mirror
        self.shrink: Floats = rotation * np.sqrt(dual_size / primal_size)[:, None, None]
        self.centre = self.shrunk(primal)
        self._size = np.sqrt(primal_size * dual_size)
        self._unit = self.centre / self._size[:, None]
        self._mirrored = _mirrored(self._unit)

    def shrunk(self, points: Floats) -> Floats:
        return np.asarray(np.vecdot(self.shrink, points[:, None]))

    def divided(self, points: Floats) -> Floats:
        """The points whose `product` with the centre is `points`."""
        head = np.vecdot(self._mirrored, points) / self._size
        result = (points - head[:, None] * self.centre) / self.centre[:, :1]
        result[:, 0] = head
        return np.asarray(result)

    def room(self, *moves: Floats) -> float:
        """How many times each of `moves` (M, D) can be added to the centre, within the cones."""
        both = np.stack(moves)
        head = np.vecdot(self._mirrored, both)
        along = (head + both[..., 0]) / (self._unit[:, 0] + 1)
        tail = both[..., 1:] - along[..., None] * self._unit[:, 1:]
        return 1 / max(float(((_length(tail) - head) / self._size).max()), 1e-12)


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.vecdot(vectors, vectors)))


def _size(points: Floats) -> Floats:
    """√(head² − ‖tail‖²)."""
    head = points[:, 0]
    tail = _length(points[:, 1:])
    return np.asarray(np.sqrt((head - tail) * (head + tail)))


def _mirrored(points: Floats) -> Floats:
    result = -points
    result[:, 0] = points[:, 0]
    return result
