"""Text as people type it.

A `parse_` function reads the one form that is stored. A `restate_` function turns the other ways
of saying the same thing into that form, and leaves alone what it does not recognise.
"""

from nullsector_app.settings.syntax.directions import (
    parse_any_region,
    parse_direction,
    parse_half_width,
    parse_null,
    parse_region,
    parse_regions,
    parse_sector,
)

__all__ = [
    "parse_any_region",
    "parse_direction",
    "parse_half_width",
    "parse_null",
    "parse_region",
    "parse_regions",
    "parse_sector",
]
