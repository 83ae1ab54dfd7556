"""The screens, by the key of their tab."""

from collections.abc import Mapping
from typing import Any

from nullsector_app.screens.design import COMPARE, DESIGN
from nullsector_app.screens.lessons import LESSONS
from nullsector_app.screens.perturbed import PERTURBED
from nullsector_app.screens.place import LAYOUT
from nullsector_app.screens.scan import SCAN
from nullsector_app.screens.screen import Screen
from nullsector_app.screens.sidelobes import SIDELOBES
from nullsector_app.screens.tolerance import TOLERANCE

SCREENS: Mapping[str, Screen[Any]] = {
    "design": DESIGN,
    "layout": LAYOUT,
    "scan": SCAN,
    "tolerance": TOLERANCE,
    "compare": COMPARE,
    "sidelobes": SIDELOBES,
    "perturbed": PERTURBED,
    "lessons": LESSONS,
}
