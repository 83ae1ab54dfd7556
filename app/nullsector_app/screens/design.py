"""The Design and Compare screens, which share the design's controls."""

from dataclasses import replace

from nullsector_app.analysis.compare import analyse_comparison
from nullsector_app.analysis.design.stages import analyse_design, refine_design
from nullsector_app.analysis.forecast import comparison_seconds, design_seconds
from nullsector_app.screens.buttons import NEW_LAYOUT, NEW_SAMPLES, PIN
from nullsector_app.screens.groups import AXES, FOLDED, MAIN, SAMPLING
from nullsector_app.screens.remedies import suggested_settings
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.screens.selections import SELECTIONS
from nullsector_app.settings.design.antennas import POLARISED
from nullsector_app.settings.design.array import PLANAR
from nullsector_app.settings.section import Rule
from nullsector_app.settings.view import ShowSettings
from nullsector_app.views.compare import present_comparison
from nullsector_app.views.design.screen import present_design


def _of_design(rule: Rule) -> tuple[Rule]:
    """One of the design's rules, for a setting of another section."""
    return (replace(rule, holds=lambda study: rule.holds(study.design)),)


DESIGN = Screen(
    sections=("design", "show", "tolerance"),
    groups=(
        Group(None, (*MAIN, NEW_LAYOUT, NEW_SAMPLES, PIN)),
        *FOLDED,
        Group("Simulation", SAMPLING),
        Group(
            "Plots",
            (
                *AXES,
                "cut",
                "view.reference",
                "view.variance_db",
                *(f"show.{name}" for name in ShowSettings.declarations()),
            ),
            only={
                "show.cross_polar": _of_design(POLARISED),
                "show.az_el_cuts": _of_design(PLANAR),
                "show.pattern_3d": _of_design(PLANAR),
            },
        ),
    ),
    analyse=analyse_design,
    forecast=design_seconds,
    present=present_design,
    refine=refine_design,
    selections=SELECTIONS,
    remedies=suggested_settings,
)
COMPARE = Screen(
    sections=("design", "tolerance"),
    groups=(
        Group(None, (*MAIN, NEW_LAYOUT)),
        *FOLDED,
        Group("Simulation", SAMPLING),
        Group("Plots", (*AXES, "cut")),
    ),
    analyse=analyse_comparison,
    forecast=comparison_seconds,
    present=present_comparison,
    remedies=suggested_settings,
)
