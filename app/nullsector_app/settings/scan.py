"""What the Scan and Tolerance screens run over."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from nullsector.exceptions import InputError
from nullsector.model.directions import Facing
from nullsector.studies.scan.cases import check_case_count
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import Data
from nullsector_app.settings.kinds import Choice, Phrase, Switch, quoted
from nullsector_app.settings.section import Declaration, Section, setting
from nullsector_app.settings.syntax.numbers import tidied
from nullsector_app.settings.syntax.scans import Point, parse_looks, parse_values
from nullsector_app.settings.tolerance import ToleranceSettings

USUAL_ON_A_LINE = "look=-60:60:5deg"
USUAL_ON_A_PLANE = "look=cone:60deg:15deg"
_MOST_LISTED = 12
_REQUIREMENT = {"level": "level", "yield": "yield_"}


@dataclass(frozen=True)
class Over:
    """The setting `key`, at each of the `points`. `axes` name the one or two that they lie on."""

    text: str
    key: str
    points: tuple[Point, ...]
    axes: tuple[str, ...]
    unit: str

    @property
    def steers(self) -> bool:
        return self.key == "look"

    @property
    def is_map(self) -> bool:
        return len(self.axes) == 2

    @property
    def summary(self) -> str:
        """The text, of which a long list keeps its start."""
        first = self.text.split(";")
        if len(first) <= _MOST_LISTED:
            return self.text
        return f"{';'.join(first[:_MOST_LISTED])}; and {len(first) - _MOST_LISTED:,} more"

    def value(self, index: int) -> float | str:
        """A number in `unit`. On a map, it is the direction as the setting takes it."""
        point = self.points[index]
        return point.text if self.is_map else point.place[0]


@lru_cache(maxsize=8)
def parse_over(text: str, facing: Facing = "forward") -> Over:
    """`SETTING=VALUES`. Every value is checked as its setting would check it."""
    name, equals, values = (part.strip() for part in text.partition("="))
    name = re.sub(r"[- ]", "_", name.lstrip("-").lower()).removeprefix("tolerance.")
    if name in ("az", "el", "azimuth", "elevation"):
        return parse_over(f"look={text}", facing)
    if not (equals and values):
        raise InputError(
            f"A scan names a setting and its values, as in {USUAL_ON_A_LINE} or "
            f"delta=0:0.4:0.05, not {quoted(text)}."
        )
    key, declared = _scanned_setting(name)
    found = parse_looks(values, facing) if key == "look" else parse_values(values)
    for point in found.points:
        declared.kind.coerce(point.text, declared.label)
    label = f"{declared.label} ({found.unit})" if found.unit else declared.label
    return Over(text, key, found.points, found.axes or (label,), found.unit)


def _scanned_setting(name: str) -> tuple[str, Declaration]:
    if name in _REQUIREMENT:
        return f"tolerance.{name}", ToleranceSettings.declarations()[_REQUIREMENT[name]]
    known = DesignSettings.declarations()
    if name not in known:
        near = get_close_matches(name[:100], [*known, *_REQUIREMENT], n=1)
        hint = f" Did you mean {near[0]}?" if near else ""
        raise InputError(f"There is no setting called {quoted(name)} to scan.{hint}")
    if name == "samples":
        raise InputError(
            "Every case of a scan is judged on the same samples: scan another setting."
        )
    if isinstance(known[name].kind, Choice | Switch | Data):
        raise InputError(f"{known[name].label} is not a number: scan look, or a numeric setting.")
    return name, known[name]


@dataclass(frozen=True)
class _OverText(Phrase):
    """A list of directions may be longer than other settings may, so each is tidied alone."""

    def coerce(self, value: object, name: str) -> str | None:
        if not isinstance(value, str) or ";" not in value:
            text: str | None = super().coerce(value, name)
            return text
        check_case_count(value.count(";"))
        text = "; ".join(filter(None, map(tidied, value.split(";"))))
        self.parse(text)
        return text


class ScanSettings(Section):
    over: str | None = setting(
        None,
        _OverText(parse_over, blank="none", wide=True),
        "Scan over",
        "Beams, as look=-60:60:5deg, look=cone:60deg:10deg or look=az=-40:40:10,el=0:20:10. Or "
        "any numeric setting, as delta=0:0.4:0.05.",
        also="scan range, scan angles, scan volume, sweep, steering range, field of view, coverage",
    )

    def cases(self, design: DesignSettings) -> Over:
        """What the Scan screen runs over, which is the usual beams if nothing is set."""
        usual = USUAL_ON_A_PLANE if design.is_planar else USUAL_ON_A_LINE
        return parse_over(self.over or usual, design.facing_in_force)
