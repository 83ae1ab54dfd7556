"""The form's side of the settings: what each control is, and what it shows now."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.design.specification import has_own_level
from nullsector_app.screens.screen import Button, Group
from nullsector_app.settings import kinds
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.nulls import Sectors
from nullsector_app.settings.entries import enter, is_line_entry
from nullsector_app.settings.given import (
    Data,
    GivenCalibration,
    GivenGainStates,
    GivenLayout,
    GivenPattern,
    GivenPhaseStates,
)
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.numbers import SHARE
from nullsector_app.views.direction_meanings import ECHOED, echoes
from nullsector_app.views.hints import METHOD_HINTS
from nullsector_app.views.wording import length
from nullsector_app.web.components import as_json
from nullsector_app.web.work import sliders

_NO_FILE = ["", None, None, None]
# What a table is taken for, when it is imported from a setting's own line.
_TABLES: dict[type, str] = {GivenLayout: "layout", GivenPattern: "pattern"}
# These are in use whenever they are there, so their lines also have a way to remove them.
_MEASURED: dict[type, str] = {
    GivenCalibration: "calibration",
    GivenPhaseStates: "phase_states",
    GivenGainStates: "gain_states",
}
_MOST_ECHOES = 4
_OWN_LEVEL = "Add @level=-40 for a level of its own."


@dataclass(frozen=True)
class Refusal:
    key: str
    text: str
    reason: str


class Controls:
    """Edits a study. Text that a setting refuses stays in its box, and the setting as it was."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._refused: dict[str, Refusal] = {}
        # A share is stored as a fraction, and shown in % for as long as it is typed so.
        self._in_percent: set[str] = set()

    def type_in(self, key: str, text: str) -> None:
        design = self.study.design
        was_in_u = design.direction_style == "u"
        had_planar_target = _has_planar_target(design)
        try:
            changes = enter(self.study, key, text)
        except NullsectorError as error:
            self._refused[key] = Refusal(key, text, str(error))
            return
        if is_line_entry(key, text) and design.geometry == "grid" and design.columns is not None:
            # The grid came from an earlier entry in this box, which this one replaces.
            self.change({"geometry": "periodic", "columns": None})
        for changed in changes:
            self._refused.pop(changed, None)
        is_first_target = _has_planar_target(design) and not had_planar_target
        if is_first_target and "sector" not in design.changes():
            # The example's sector was meant for a line, and gives way as it does to the flags.
            design.sector = ()
        if was_in_u and design.direction_style == "degrees" and not design.is_planar:
            # A direction that is typed in degrees must be easy to find on the plot.
            self.study.view.axis = "degrees"
        kind = self.study.declaration(key).kind
        self._in_percent.discard(key)
        if "%" in text and isinstance(kind, kinds.Number) and kind.unit.words == SHARE.words:
            self._in_percent.add(key)

    def change(self, changes: Mapping[str, object]) -> None:
        self.study.update(changes)
        for key in changes:
            self._refused.pop(key, None)

    def forget_refusals(self) -> None:
        self._refused.clear()

    def refusal(self, groups: tuple[Group, ...]) -> Refusal | None:
        """That of the first control on show whose text was refused."""
        keys = self.keys_on_show(groups) if self._refused else ()
        return next((self._refused[key] for key in keys if key in self._refused), None)

    def keys_on_show(self, groups: tuple[Group, ...]) -> list[str]:
        return [key for group in groups for key in group.keys if not group.unmet(key, self.study)]

    def changed(self, groups: tuple[Group, ...]) -> list[str]:
        """The controls on show whose value is in use, and is not the default."""
        changes = self.study.changes()
        keys = (key for key in self.keys_on_show(groups) if key in changes)
        return [key for key in keys if self.study.applies(key)]

    def layout(self, groups: tuple[Group, ...]) -> str:
        return as_json(
            [{"title": g.title, "items": list(map(self._spec, g.items))} for g in groups]
        )

    def state(self, groups: tuple[Group, ...], hints: Mapping[str, str]) -> dict[str, list[Any]]:
        """Text, slider position, hint and error of each control that applies."""
        state: dict[str, list[Any]] = {}
        for item in items(groups):
            if isinstance(item, Button) and item.applies(self.study):
                state[item.label] = [item.label]
        for key in self.keys_on_show(groups):
            kind, value, applies = self.study.in_use(key)
            if isinstance(kind, Data):
                shown = applies and value is not None
                state[key] = (
                    [value.description, None, " ".join(value.notes), None] if shown else _NO_FILE
                )
            else:
                in_percent = key in self._in_percent and isinstance(value, float)
                text = f"{100 * value:.12g}%" if in_percent else kind.text(value)
                error = None
                if refusal := self._refused.get(key):
                    text = refusal.text
                    error = refusal.reason
                position = sliders.position(kind, value, self.study.design, in_percent=in_percent)
                state[key] = [text, position, hints.get(key) or self._hint(key, kind), error]
        return state

    def _hint(self, key: str, kind: kinds.Kind) -> str | None:
        """What a method does, or what a direction or a length was taken to mean."""
        if key == "method":
            return METHOD_HINTS.get(self.study.design.method)
        if key in ECHOED and (said := echoes(self.study, key)):
            more = f"; and {len(said) - _MOST_ECHOES} more" * (len(said) > _MOST_ECHOES)
            words = "; ".join(said[:_MOST_ECHOES]) + more
            words = words[0].upper() + words[1:] if words.startswith(("a", "b")) else words
            if self.study.get(key) == self.study.declaration(key).default:
                return f"{words}. {self._help(key)}"
            lacks_level = key == "sector" and not any(map(has_own_level, self.study.design.sector))
            return f"{words}. {_OWN_LEVEL}" if lacks_level else f"{words}."
        if type(kind) is not kinds.Length:
            return None
        design = self.study.design
        value = self.study.get(key)
        help = self._help(key)
        if design.frequency is None:
            return f"{help} In wavelengths."
        with suppress(NullsectorError):
            if value:
                return f"{help} Now {length(design.in_wavelengths(value), design.wavelength)}."
        return f"{help} In wavelengths, or as 5mm."

    def _help(self, key: str) -> str:
        return self.study.declaration(key).help

    def _spec(self, item: str | Button) -> dict[str, Any]:
        if isinstance(item, Button):
            return {"kind": "button", "key": item.label, "help": item.help}
        declared = self.study.declaration(item)
        return {"key": item, "label": declared.label, "help": declared.help, **_look(declared.kind)}


def _has_planar_target(design: DesignSettings) -> bool:
    return design.is_planar and bool(design.null or design.region)


def items(groups: tuple[Group, ...]) -> Iterator[str | Button]:
    return (item for group in groups for item in group.items)


def _look(kind: kinds.Kind) -> dict[str, Any]:
    match kind:
        case Sectors():
            tracks = {"stops": sliders.SECTOR_CENTRES, "widths": sliders.SECTOR_WIDTHS}
            return {"kind": "sector", "blank": kind.blank, **tracks}
        case kinds.Number():
            return {
                "kind": "slider" if kind.stops else "text",
                "stops": kind.stops,
                "blank": kind.blank,
            }
        case kinds.Choice():
            return {"kind": "choice", "options": list(kind.options.items())}
        case kinds.Phrase():
            return {"kind": "text", "blank": kind.blank, "wide": kind.wide}
        case Data():
            reads = (_TABLES | _MEASURED).get(kind.holds)
            return {"kind": "file", "reads": reads, "removable": kind.holds in _MEASURED}
        case kinds.Switch():
            return {"kind": "switch"}
    raise TypeError(f"{type(kind).__name__} has no control")
