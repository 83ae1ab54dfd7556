"""The Layout screen: what the search may do first, and then the design's own controls."""

from nullsector_app.analysis.place import analyse_layout, layout_seconds
from nullsector_app.screens.buttons import NEW_LAYOUT
from nullsector_app.screens.groups import AXES, FOLDED, MAIN, SAMPLING, after
from nullsector_app.screens.remedies import with_optional_scan
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.settings.place import STAND_INS
from nullsector_app.settings.section import Rule
from nullsector_app.settings.study import Study
from nullsector_app.views.place import present_layout

_FIRST = (
    *("elements", "aperture", "place.aperture", "spacing", "min_spacing", "place.min_spacing"),
    *("main_lobe", "place.main_lobe", "place.keep", "place.effort"),
)


def _lacks(name: str) -> Rule:
    label = Study().declaration(name).label
    needs = f"where the design has no “{label}” of its own"
    return Rule(lambda study: not study.applies(name), needs, first=name)


LAYOUT = Screen(
    sections=("design", "tolerance", "scan", "place"),
    groups=after(
        Group(
            None,
            (*_FIRST, *(key for key in MAIN if key not in _FIRST), NEW_LAYOUT),
            only={stand_in: (_lacks(name),) for name, stand_in in STAND_INS.items()},
        ),
        Group(
            "Layout constraints", ("place.fixed", "place.max_move", "place.symmetric", "scan.over")
        ),
        *FOLDED,
        Group("Simulation", SAMPLING),
        Group("Plots", AXES),
    ),
    analyse=analyse_layout,
    forecast=layout_seconds,
    present=present_layout,
    remedies=with_optional_scan,
)
