"""Drawings to scale with no axes: the array, and its pattern about the origin."""
