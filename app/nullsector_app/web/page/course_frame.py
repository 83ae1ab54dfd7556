"""The part of the dashboard that a link shows in a frame on a course page.

The address's query chooses it, as in `?controls=delta,elements&plots=pattern&readouts=figures`.
The settings follow the # as in any link, so the address without its query is the full dashboard.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from nullsector_app.screens.buttons import PIN
from nullsector_app.screens.screen import Button, Group
from nullsector_app.settings.given import Data
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study
from nullsector_app.views.display import Display
from nullsector_app.views.plot_names import PLOT_NAMES, plot_name

Chart = TypeVar("Chart")

READOUTS = {"figures": "The row of figures", "sentence": "The sentence under it"}
# As many as fit a frame of 760 × 600 pixels.
MOST = {"controls": 6, "plots": 3, "readouts": len(READOUTS)}
_MOST_COMPLAINTS = 4


@dataclass(frozen=True)
class CourseFrame:
    """The names in the link. `misspelt` are the query's own words that are nearly one of ours."""

    controls: tuple[str, ...]
    plots: tuple[str, ...]
    readouts: tuple[str, ...]
    misspelt: tuple[str, ...]

    def groups(self, groups: tuple[Group, ...]) -> tuple[Group, ...]:
        """One open group, with the chosen controls of a screen in the order of the link."""
        known = _controls(groups)
        chosen = (known[name] for name in self.controls[: MOST["controls"]] if name in known)
        only = {key: rules for group in groups for key, rules in group.only.items()}
        return (Group(None, tuple(chosen), only),)

    def charts(self, display: Display, charts: Sequence[Chart]) -> list[Chart]:
        """The chosen ones of the display's charts. If it has none of them, its first."""
        by_name = dict(zip(_plots(display), charts, strict=True))
        chosen = [by_name[name] for name in self.plots[: MOST["plots"]] if name in by_name]
        return chosen or list(charts[:1])

    def summary(self, display: Display) -> Display:
        """What stands above the plots."""
        figures = display.figures if "figures" in self.readouts else ()
        return Display(
            sentence=display.sentence if "sentence" in self.readouts else "",
            figures=tuple(replace(figure, offer=None) for figure in figures),
        )

    def complaints(
        self, study: Study, groups: tuple[Group, ...], finished: Display | None
    ) -> list[str]:
        """Why something that the link asks for is not there. Plots are judged once `finished`."""
        found = [
            *(_unknown("part", word, MOST) for word in self.misspelt),
            *(
                _unknown("readout", name, READOUTS)
                for name in self.readouts
                if name not in READOUTS
            ),
            *self._about_controls(study, groups),
            *self._about_plots(finished),
        ]
        for part, names in (("controls", self.controls), ("plots", self.plots)):
            if len(names) > MOST[part]:
                found.insert(0, f"A frame has room for {MOST[part]} {part}: the rest are left out.")
        return found[:_MOST_COMPLAINTS]

    def hidden_controls(self, study: Study, groups: tuple[Group, ...]) -> list[str]:
        """Why each chosen control that does not apply is out of sight."""
        [group] = self.groups(groups)
        return [
            f"{study.declaration(key).label} shows only {unmet[0].needs}."
            for key in group.keys
            if (unmet := group.unmet(key, study))
        ]

    def _about_controls(self, study: Study, groups: tuple[Group, ...]) -> Iterator[str]:
        known = _controls(groups)
        for name in self.controls:
            if name not in known and name in set(study.keys()):
                yield f"The link asks for the control {name!r}, which is on another screen."
            elif name not in known:
                yield _unknown("control", name, known)

    def _about_plots(self, finished: Display | None) -> Iterator[str]:
        if finished is None or not (drawn := _plots(finished)):
            return
        for name in self.plots:
            if name not in drawn and name in PLOT_NAMES:
                yield f"These settings have no plot {name!r}. Their plots are {', '.join(drawn)}."
            elif name not in drawn:
                yield _unknown("plot", name, drawn)


def read_frame(query: str) -> CourseFrame:
    """Words that are nothing like ours are ignored: a course's website may add its own."""
    names: dict[str, list[str]] = {part: [] for part in MOST}
    misspelt = []
    for part, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        if part in names:
            names[part] += text.replace(",", " ").split()
        elif get_close_matches(part[:100].lower(), MOST, cutoff=0.8):
            misspelt.append(part)
    once = {part: tuple(dict.fromkeys(each)) for part, each in names.items()}
    return CourseFrame(**once, misspelt=tuple(misspelt))


def choices(study: Study, groups: tuple[Group, ...], display: Display) -> dict[str, Any]:
    """What Share offers for each part of a frame, as names and labels, and how many fit."""
    controls = {}
    for group in groups:
        for name, item in _controls((group,)).items():
            if isinstance(item, Button):
                if item.applies(study):
                    controls[name] = item.label
            elif not (group.unmet(item, study) or isinstance(study.declaration(item).kind, Data)):
                controls[name] = study.declaration(item).label
    offered = {"controls": controls, "plots": _plots(display), "readouts": READOUTS}
    return {part: {"most": MOST[part], "items": list(offered[part].items())} for part in MOST}


def cautions(display: Display) -> list[str]:
    """What a frame shows of a display whatever was chosen."""
    return [*display.warnings, *(offer.reason for offer in display.offers if offer.warns)]


def _controls(groups: tuple[Group, ...]) -> dict[str, str | Button]:
    """By name. A frame has no table from which to remove a pin, and so no Pin."""
    return {
        item.label.lower().replace(" ", "-") if isinstance(item, Button) else item: item
        for group in groups
        for item in group.items
        if item is not PIN
    }


def _plots(display: Display) -> Mapping[str, str]:
    """The title of each, by its name."""
    return {plot_name(plot.key): plot.title for plot in display.plots}


def _unknown(what: str, name: str, known: Collection[str]) -> str:
    if near := get_close_matches(name[:100].lower(), list(known), n=1):
        way_out = f"Did you mean {near[0]!r}?"
    elif what == "control":
        way_out = "Choose from the list under Share, in the full dashboard."
    else:
        way_out = f"Choose from {', '.join(known)}."
    return f"The link asks for a {what} called {quoted(name)}, and there is none. {way_out}"
