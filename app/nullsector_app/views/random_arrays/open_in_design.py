"""Offers that take a layout to the Design screen."""

from collections.abc import Mapping

from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.display import Offer

_UNITS = ("frequency", "speed")


def open_in_design(
    layout: Mapping[str, object], reason: str, **judged_by: object
) -> tuple[Offer, Offer]:
    """Two buttons. The first resets the design, so that it shows the pattern that was judged here.

    `judged_by` has the design's settings under which it was judged, such as the look direction.
    """
    declared = DesignSettings.declarations()
    afresh = {name: each.default for name, each in declared.items() if name not in _UNITS}
    bare = afresh | {"sector": (), "delta": 0.0, **judged_by, "view.lesson": None}
    there = {**layout, "view.tab": "design"}
    return (
        Offer("Start a new design with it", bare | there, reason),
        Offer("Put it in my design", there),
    )
