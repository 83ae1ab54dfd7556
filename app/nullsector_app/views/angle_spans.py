"""A range of direction cosines as a range of angles, and back."""

import numpy as np

from nullsector.plots.description import to_degrees
from nullsector_app.views.display import Span


def span_in_degrees(span: Span) -> Span:
    low, high = to_degrees(span)
    return float(low), float(high)


def span_in_u(span: Span) -> Span:
    low, high = np.sin(np.radians(np.clip(span, -90, 90)))
    return float(low), float(high)
