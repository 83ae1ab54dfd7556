"""What accepting an import would change, found by trying the design that would result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from nullsector._common.progress import Progress, stage
from nullsector.exceptions import NullsectorError
from nullsector.synthesis import MinSectorPower
from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.analysis.forecast import design_seconds
from nullsector_app.analysis.model import make_method, make_requirement
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study

Changes = Mapping[str, object]

ARRAY_KEYS = (
    *("geometry", "layout", "elements", "aperture", "spacing"),
    *("height", "columns", "arc", "outward", "min_spacing", "seed"),
    *("row_spacing", "outline", "rings"),
)
TARGET_KEYS = ("sector", "region", "null")
# A choice, with the imported data that it puts to use.
DATA_OF = {"element": ("element_table", "patterns"), "coupling": ("network",)}
# The dialog asks about these, so they never give way.
_ASKED = (*ARRAY_KEYS, "frequency", "speed")
# A design that takes longer than this is only put together, and not solved.
_MOST_SECONDS = 3.0
_FEW_SAMPLES = 10


@dataclass(frozen=True)
class Plan:
    """`changes` to the settings `before`, with a reason for each that the user did not ask for.

    `is_solved` says that the resulting design was solved, and not only put together.
    Afterwards the page repeats the `notices`, and unfolds the settings in `to_set`.
    """

    before: DesignSettings
    changes: Changes = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    to_set: tuple[str, ...] = ()
    is_solved: bool = False

    @property
    def after(self) -> DesignSettings:
        """The settings that would be in force."""
        return self.before.changed(**self.changes)

    def making(self, changes: Changes, reason: str | None = None) -> "Plan":
        """This plan with more changes, which take the place of any earlier ones."""
        if "layout" in changes and self.before.geometry == "ring" and self.before.outward:
            # That was said of the ring, and not of the layout that replaces it.
            changes = {"outward": False, **changes}
        reasons = {key: why for key, why in self.reasons.items() if key not in changes}
        reasons |= {} if reason is None else dict.fromkeys(changes, reason)
        return replace(self, changes={**self.changes, **changes}, reasons=reasons)


def defaults(*keys: str) -> dict[str, object]:
    """The changes that clear these settings, with any imported data that they use."""
    declared = DesignSettings.declarations()
    with_data = [each for key in keys for each in (key, *DATA_OF.get(key, ()))]
    return {key: () if key in TARGET_KEYS else declared[key].default for key in with_data}


def made_to_work(plan: Plan, progress: Progress | None) -> Plan:
    """The plan, with as few of the earlier settings given up as make its design work.

    Settings are given up one by one until the design works. Then each is put back, the last first,
    unless that breaks the design again. If nothing helps, the fault is the import's, and is raised.
    """

    def refusal(ways: list[Changes]) -> NullsectorError | None:
        changes = {key: value for way in ways for key, value in way.items()}
        try:
            try_design(plan.making(changes).after, progress)
        except NullsectorError as error:
            return error
        return None

    taken: list[Changes] = []
    if refusal(taken) is not None:
        ways = list(_ways_out(plan))
        if (error := refusal(ways)) is not None:
            raise error
        while refusal(taken) is not None:
            taken.append(ways[len(taken)])
    needed: list[tuple[Changes, str]] = []
    while taken:
        way = taken.pop()
        if (error := refusal([*taken, *(later for later, _ in needed)])) is not None:
            needed.insert(0, (way, f"Otherwise the design fails. {error}"))
    for way, reason in needed:
        plan = plan.making(way, reason)
    return replace(plan, is_solved=_is_quick(plan.after))


def _ways_out(plan: Plan) -> Iterator[Changes]:
    """Changes that may make the design work. Those that give up the least come first."""
    data = [key for keys in DATA_OF.values() for key in keys]
    last = (*TARGET_KEYS, "look", "method")
    apart = (*_ASKED, *data, *last)
    ways = [defaults(key) for key in plan.before.changes() if key not in apart]
    # This method needs no point nulls, so it keeps sectors that are too wide for the others.
    ways.append({"method": MinSectorPower.name})
    ways += map(defaults, last)
    return (way for way in ways if not way.keys() & plan.changes.keys())


def try_design(settings: DesignSettings, progress: Progress | None) -> None:
    """Raises what the Design screen would, by making its first result where that is quick."""
    study = _brief_study(settings)
    if _is_quick(settings):
        # The number of tries is not known, so they leave the progress bar where it is.
        next(analyse_design(study, stage(progress, 0, 0) or (lambda _: None), with_map=False))
    else:
        make_method(study.design, make_requirement(study.tolerance))


def _is_quick(settings: DesignSettings) -> bool:
    """It puts the design together, and so raises if its parts do not fit."""
    return design_seconds(_brief_study(settings)) <= _MOST_SECONDS


def _brief_study(settings: DesignSettings) -> Study:
    return Study(design=settings.changed(samples=_FEW_SAMPLES))
