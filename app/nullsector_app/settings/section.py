"""A setting's one declaration, from which its control, flag, link and file entry all derive."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from nullsector_app.settings.kinds import Kind


@dataclass(frozen=True)
class Rule:
    """When a setting applies. `needs` ends the sentence "It applies only ..."."""

    holds: Callable[[Any], bool]
    needs: str


def either(names: Sequence[str]) -> str:
    """As in "a, b or c"."""
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


@dataclass(frozen=True)
class Declaration:
    default: Any
    kind: Kind
    label: str
    help: str
    rule: Rule | None


class _Setting:
    """An attribute of a section, which holds only the values that differ from their defaults."""

    def __init__(self, declaration: Declaration) -> None:
        self.declaration = declaration

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, section: "Section | None", _owner: type | None = None) -> Any:
        default = self.declaration.default
        return default if section is None else section._changed.get(self._name, default)

    def __set__(self, section: "Section", value: Any) -> None:
        checked = self.declaration.kind.coerce(value, self.declaration.label)
        if checked == self.declaration.default:
            section._changed.pop(self._name, None)
        else:
            section._changed[self._name] = checked


def setting(default: Any, kind: Kind, label: str, help: str, rule: Rule | None = None) -> Any:
    return _Setting(Declaration(default, kind, label, help, rule))


class Section:
    """Settings that belong together. Assigning text or a value checks it.

    In a copy made by `in_force`, `set_aside` holds the values that were set but do not apply.
    """

    def __init__(self, **values: Any) -> None:
        self._changed: dict[str, Any] = {}
        self.set_aside: dict[str, Any] = {}
        for name, value in values.items():
            if name not in self.declarations():
                raise TypeError(f"{type(self).__name__} has no setting called {name!r}")
            setattr(self, name, value)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.changes()})"

    @classmethod
    def add(cls, name: str, made: Any) -> None:
        """Declares one more `setting`, before the class is put to use."""
        made.__set_name__(cls, name)
        setattr(cls, name, made)

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        kind: type = cls
        return _declarations(kind)

    def applies(self, name: str) -> bool:
        rule = self.declarations()[name].rule
        return rule is None or rule.holds(self)

    def changes(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        kind: type = type(self)
        names = sorted(self._changed, key=_places(kind).__getitem__)
        return {name: self._changed[name] for name in names}

    def in_force(self) -> Self:
        """A copy in which the settings that do not apply are back at their defaults."""
        changes = self.changes()
        idle = {name: changes.pop(name) for name in list(changes) if not self.applies(name)}
        copy = type(self)(**changes)
        copy.set_aside = self.set_aside | idle
        return copy

    def changed(self, **changes: Any) -> Self:
        """The settings in force after `changes`, which may bring back values set aside."""
        return type(self)(**(self.set_aside | self.changes() | changes)).in_force()


@cache
def _places(section: type) -> dict[str, int]:
    return {name: place for place, name in enumerate(_declarations(section))}


@cache
def _declarations(section: type) -> dict[str, Declaration]:
    attributes = (each for part in reversed(section.__mro__) for each in vars(part).items())
    return {name: each.declaration for name, each in attributes if isinstance(each, _Setting)}
