"""A setting's one declaration, from which its control, flag, link and file entry all derive."""

from collections.abc import Sequence
from functools import cache
from typing import Any, Self

import param

from nullsector_app.settings.kinds import Kind
from nullsector_app.settings.parameters import Declaration as Declaration
from nullsector_app.settings.parameters import Rule as Rule
from nullsector_app.settings.parameters import Setting, parameter_for


def either(names: Sequence[str]) -> str:
    """As in "a, b or c"."""
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def setting(
    default: Any, kind: Kind, label: str, help: str, rule: Rule | None = None, *, also: str = ""
) -> Any:
    """Declares a setting, as a `param` Parameter. `also` lists its usual synonyms, with commas."""
    synonyms = tuple(filter(None, also.split(", ")))
    return parameter_for(Declaration(default, kind, label, help, rule, synonyms))


class Section(param.Parameterized):
    """Settings that belong together. Assigning text or a value checks it.

    In a copy made by `in_force`, `set_aside` holds the values that were set but do not apply.
    """

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)  # type: ignore[no-untyped-call]
        self.set_aside: dict[str, Any] = {}

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self.changes().items())
        return f"{type(self).__name__}({values})"

    __str__ = __repr__

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle has the values, and not the watchers or the checks."""
        return type(self), (), (self.changes(), self.set_aside)

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        changes, set_aside = state
        self.param.update(changes)
        self.set_aside = dict(set_aside)

    @classmethod
    def add(cls, name: str, made: Any) -> None:
        """Declares one more `setting`, before the class is put to use."""
        cls.param.add_parameter(name, made)

    @classmethod
    def declarations(cls) -> dict[str, Declaration]:
        return _declarations(cls)

    def applies(self, name: str) -> bool:
        rule = self.declarations()[name].rule
        return rule is None or rule.holds(self)

    def changes(self) -> dict[str, Any]:
        """The values that differ from their defaults."""
        return {
            name: value
            for name, declared in self.declarations().items()
            if (value := getattr(self, name)) != declared.default
        }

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
def _declarations(section: type[Section]) -> dict[str, Declaration]:
    parameters = section.param.objects(instance=False)
    return {
        name: each.declaration for name, each in parameters.items() if isinstance(each, Setting)
    }
