"""The Design and Compare screens, which share the design's controls."""

from dataclasses import replace

from nullsector.exceptions import NullsectorError
from nullsector.model.bounds import Allowed
from nullsector_app.analysis.compare import analyse_comparison
from nullsector_app.analysis.design.stages import analyse_design, refine_design
from nullsector_app.analysis.forecast import comparison_seconds, design_seconds
from nullsector_app.screens.groups import AXES, FOLDED, MAIN, SAMPLING
from nullsector_app.screens.screen import PIN, Button, Group, Screen
from nullsector_app.screens.selections import SELECTIONS
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.antennas import POLARISED
from nullsector_app.settings.design.array import PLANAR, RANDOM
from nullsector_app.settings.kinds import write_frequency
from nullsector_app.settings.section import Rule
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ShowSettings
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.compare import present_comparison
from nullsector_app.views.design.advice import method_in_words
from nullsector_app.views.design.screen import present_design
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import listed


def next_seed(seed: int) -> int:
    return 0 if seed == Allowed.SEED.high else seed + 1


def _of_design(rule: Rule) -> tuple[Rule]:
    """One of the design's rules, for a setting of another section."""
    return (replace(rule, holds=lambda study: rule.holds(study.design)),)


NEW_LAYOUT = Button(
    "New layout",
    "Draw other nominal positions.",
    lambda study: {"seed": next_seed(study.design.seed)},
    lambda study: RANDOM.holds(study.design),
)
NEW_SAMPLES = Button(
    "New samples",
    "Draw other errors for the same layout.",
    lambda study: {"sample_seed": next_seed(study.design.errors_seed)},
)


def suggested_settings(error: NullsectorError) -> tuple[Offer, ...]:
    """The settings that a refusal suggests, as a button."""
    declared = DesignSettings.declarations()
    changes = {key: value for key, value in error.suggestion.items() if key in declared}
    if isinstance(name := changes.get("method"), str):
        return (Offer(f"Use {method_in_words(name)}", {"method": name}),)
    if not changes or "samples" in changes:
        return ()
    if all(value is None for value in changes.values()):
        names = [f"the {declared[key].label.lower()}" for key in changes]
        return (Offer(f"Go on without {listed(names)}", changes),)
    if isinstance(hertz := changes.get("frequency"), float):
        changes["frequency"] = write_frequency(hertz)
    study = Study.of(changes)
    words = [f"{declared[key].label} to {setting_in_words(study, key)}" for key in changes]
    return (Offer(f"Set {listed(words)}", changes),)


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
