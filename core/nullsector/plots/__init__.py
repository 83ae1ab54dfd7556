"""Matplotlib plots of a design and its weights, in the look of the dashboard.

Each function draws on `ax`, or on a new figure, and returns the axes. The other modules here
describe and draw the plots that these functions share with the dashboard and its exported
pictures. Matplotlib is imported only when something is drawn.
"""

from nullsector.plots.functions import layout, pattern, sky, variance, weights

__all__ = ["layout", "pattern", "sky", "variance", "weights"]
