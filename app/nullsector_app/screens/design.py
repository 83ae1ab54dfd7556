"""The Design and Compare screens, which share the design's controls."""

from nullsector._common.randomness import MAX_SEED
from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.compare import analyse_comparison
from nullsector_app.analysis.design.specification import is_specified, uses_required_level
from nullsector_app.analysis.design.stages import analyse_design, refine_design
from nullsector_app.analysis.forecast import comparison_seconds, design_seconds
from nullsector_app.screens.screen import PIN, Button, Group, Screen
from nullsector_app.screens.selections import SELECTIONS
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.antennas import ANTENNA_KEYS
from nullsector_app.settings.design.array import RANDOM
from nullsector_app.settings.design.correction import CORRECTION_KEYS
from nullsector_app.settings.design.methods import OPTION_KEYS
from nullsector_app.settings.design.shared_errors import SHARED_ERROR_KEYS
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.settings.kinds import write_frequency
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ShowSettings
from nullsector_app.views.design.compare import present_comparison
from nullsector_app.views.design.remarks import use_method
from nullsector_app.views.design.screen import present_design
from nullsector_app.views.display import Offer
from nullsector_app.views.setting_words import setting_in_words
from nullsector_app.views.wording import listed


def next_seed(seed: int) -> int:
    return seed + 1 if seed < MAX_SEED else 0


def _takes_required_level(study: Study) -> bool:
    design = study.design
    return is_specified(design) and uses_required_level(design)


def _is_planar(study: Study) -> bool:
    return study.design.is_planar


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
MAIN = ("elements", "aperture", "spacing", "delta", "pdf", "sector", "region", "method")
METHOD_OPTIONS = OPTION_KEYS
# What a data sheet states comes first and together, so that one click opens all of it.
DATA_SHEET = Group(
    "Frequency, beam, errors, mask",
    (
        *("frequency", "speed", "look", "find_beam"),
        *("gain_error", "phase_error", "phase_bits", "attenuator_bits"),
        *("gain_code", "attenuator_step", "rounding"),
        *("mask", "main_lobe", *REQUIREMENT_KEYS),
    ),
    only={
        "tolerance.level": _takes_required_level,
        "tolerance.yield": lambda study: is_specified(study.design),
    },
)
FOLDED = (
    Group(
        "Array",
        (
            *("geometry", "layout", "height", "columns", "row_spacing", "outline", "rings"),
            *("arc", "outward", "facing", "min_spacing", "seed"),
        ),
    ),
    Group("Antennas and coupling", ("element", "element_table", *ANTENNA_KEYS)),
    Group("More nulls", ("null", "null_order", "null_spacing", "cut")),
    Group(
        "Band and near field",
        ("bandwidth", "delay", "delay_step", "delay_error", "focus", "spreading", "fresnel"),
    ),
    Group(
        "More errors, dead elements",
        ("delta_y", "delta_z", "failure", "dead", "gain_bound", "phase_bound"),
    ),
    Group("Shared errors", SHARED_ERROR_KEYS),
    Group("Measure each build, or adapt", CORRECTION_KEYS),
    Group("One measured unit", ("calibration", "phase_states", "gain_states")),
)
_AXES = ("view.axis", "view.floor")


def suggested_settings(error: NullsectorError) -> tuple[Offer, ...]:
    """The settings that a refusal suggests, as a button."""
    declared = DesignSettings.declarations()
    changes = {key: value for key, value in error.suggestion.items() if key in declared}
    if isinstance(name := changes.get("method"), str):
        return (use_method(name),)
    if not changes or "samples" in changes:
        return ()
    if all(value is None for value in changes.values()):
        names = [f"the {declared[key].label.lower()}" for key in changes]
        return (Offer(f"Go on without {listed(names)}", changes),)
    if isinstance(hertz := changes.get("frequency"), float):
        changes["frequency"] = write_frequency(hertz)
    study = Study()
    study.update(changes)
    words = [f"{declared[key].label} to {setting_in_words(study, key)}" for key in changes]
    return (Offer(f"Set {listed(words)}", changes),)


DESIGN = Screen(
    sections=("design", "show", "tolerance"),
    groups=(
        Group(None, (*MAIN, *METHOD_OPTIONS, NEW_LAYOUT, NEW_SAMPLES, PIN)),
        DATA_SHEET,
        *FOLDED,
        Group("Simulation", ("samples", "sample_seed")),
        Group(
            "Plots",
            (
                *_AXES,
                "view.reference",
                "view.variance_db",
                *(f"show.{name}" for name in ShowSettings.declarations()),
            ),
            only={
                "show.cross_polar": lambda study: study.applies("polarisation"),
                "show.az_el_cuts": _is_planar,
                "show.pattern_3d": _is_planar,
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
        Group(None, (*MAIN, *METHOD_OPTIONS, NEW_LAYOUT)),
        DATA_SHEET,
        *FOLDED,
        Group("Plots", _AXES),
    ),
    analyse=analyse_comparison,
    forecast=comparison_seconds,
    present=present_comparison,
    remedies=suggested_settings,
)
