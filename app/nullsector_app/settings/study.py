"""Every setting of every screen: what a page holds, a link carries and a design file stores."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from difflib import get_close_matches
from functools import cache
from keyword import iskeyword
from typing import Any

from nullsector.exceptions import InputError
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.settings.kinds import Kind, quoted
from nullsector_app.settings.perturbed import PerturbedSettings
from nullsector_app.settings.place import PlaceSettings
from nullsector_app.settings.scan import ScanSettings
from nullsector_app.settings.section import Declaration, Section
from nullsector_app.settings.sidelobes import SidelobeSettings
from nullsector_app.settings.tolerance import ToleranceSettings
from nullsector_app.settings.view import ShowSettings, ViewSettings


@dataclass(frozen=True)
class Study:
    """A setting's key is `section.name`; those of the design go by their name alone."""

    design: DesignSettings = field(default_factory=DesignSettings)
    show: ShowSettings = field(default_factory=ShowSettings)
    tolerance: ToleranceSettings = field(default_factory=ToleranceSettings)
    scan: ScanSettings = field(default_factory=ScanSettings)
    place: PlaceSettings = field(default_factory=PlaceSettings)
    sidelobes: SidelobeSettings = field(default_factory=SidelobeSettings)
    perturbed: PerturbedSettings = field(default_factory=PerturbedSettings)
    view: ViewSettings = field(default_factory=ViewSettings)

    @classmethod
    def of(cls, changes: Mapping[str, object]) -> "Study":
        """A study with these values, and the default of every other setting."""
        study = cls()
        study.update(changes)
        return study

    def sections(self) -> dict[str, Section]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def keys(self) -> Iterator[str]:
        for name, section in self.sections().items():
            yield from (key_of(name, setting) for setting in section.declarations())

    def declaration(self, key: str) -> Declaration:
        section, name = self._locate(key)
        return section.declarations()[name]

    def get(self, key: str) -> Any:
        return getattr(*self._locate(key))

    def text(self, key: str) -> str:
        return self.declaration(key).kind.text(self.get(key))

    def in_use(self, key: str) -> tuple[Kind, Any, bool]:
        """A setting's kind, its value and whether it applies, in one look-up."""
        section, name = self._locate(key)
        return section.declarations()[name].kind, getattr(section, name), section.applies(name)

    def applies(self, key: str) -> bool:
        section, name = self._locate(key)
        return section.applies(name)

    def set(self, key: str, value: object) -> None:
        setattr(*self._locate(key), value)

    def update(self, changes: Mapping[str, object]) -> None:
        for key, value in changes.items():
            self.set(key, value)

    def changes(self) -> dict[str, Any]:
        """The values that differ from their defaults, by key."""
        return {
            key_of(section_name, name): value
            for section_name, section in self.sections().items()
            for name, value in section.changes().items()
        }

    def in_force(self, *sections: str) -> "Study":
        """A copy for a job to read, with only those settings that apply."""
        copies: dict[str, Any] = {name: getattr(self, name).in_force() for name in sections}
        return replace(_DEFAULTS, **copies)

    def _locate(self, key: str) -> tuple[Section, str]:
        section_name, name = _place_of(key)
        return getattr(self, section_name), name


@cache
def _place_of(key: str) -> tuple[str, str]:
    section_name, dot, name = key.rpartition(".")
    section_name = section_name if dot else "design"
    if iskeyword(name):
        name += "_"
    section = _DEFAULTS.sections().get(section_name)
    if section is None or name not in section.declarations():
        near = get_close_matches(key[:100], list(_DEFAULTS.keys()), n=1)
        hint = f" Did you mean {near[0]!r}?" if near else ""
        raise InputError(f"There is no setting called {quoted(key)}.{hint}")
    return section_name, name


def key_of(section: str, name: str) -> str:
    """A name that is a Python keyword ends in an underscore, which its key leaves out."""
    name = name.removesuffix("_")
    return name if section == "design" else f"{section}.{name}"


def keys_read(tab: str, section: str) -> list[str]:
    """The keys of a section that a screen reads. Others take only Tolerance's requirement."""
    if section == "tolerance" and tab != "tolerance":
        return list(REQUIREMENT_KEYS)
    return [key_of(section, name) for name in _DEFAULTS.sections()[section].declarations()]


def scanned_key(study: Study, tab: str | None = None) -> str | None:
    """The setting that the open screen scans, whose own value then has no say.

    `tab` names the screen for a job's copy of the study, which has no view.
    """
    tab = tab or study.view.tab
    scans = tab == "scan" or (tab in ("tolerance", "layout") and study.scan.over is not None)
    return study.scan.cases(study.design).key if scans else None


# Stands in for the sections that a copy leaves out. Nothing writes to it.
_DEFAULTS = Study()
