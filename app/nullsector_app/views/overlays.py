"""An axis in degrees, for any plot of directions."""

import numpy as np

from nullsector.plots.along_cut import in_degrees as in_degrees
from nullsector.plots.along_cut import span_in_degrees as span_in_degrees
from nullsector.plots.along_cut import to_degrees as to_degrees
from nullsector_app.views.display import Span


def span_in_u(span: Span) -> Span:
    low, high = np.sin(np.radians(np.clip(span, -90, 90)))
    return float(low), float(high)
