"""Embedded patterns with a known coupling in them."""

import numpy as np

import nullsector as ns


class Embedded(ns.ElementPattern):
    """Point sources whose coupling matrix is folded into their patterns."""

    def __init__(self, layout, matrix, tilts=0.0):
        self.positions = layout.positions
        self.matrix = matrix
        self.tilts = tilts

    @property
    def count(self):
        return len(self.matrix)

    def field(self, directions):
        shifts = np.exp(2j * np.pi * directions @ self.positions.T)
        return (shifts * (1 + directions[:, :1] * self.tilts)) @ self.matrix / shifts
