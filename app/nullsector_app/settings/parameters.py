"""A setting's declaration, and the `param` Parameter that holds its value.

Each class here is param's own of that name, so Panel picks the usual widget for it. It differs in
one way: a value first goes through the setting's kind, which reads text such as "0.1mm" and raises
an `InputError` for what it refuses.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import param

from nullsector_app.settings import kinds
from nullsector_app.settings.given import Data


@dataclass(frozen=True)
class Rule:
    """When a setting applies. `needs` ends the sentence "It applies only ...".

    `needs_on_screen` is given where the dashboard names choices otherwise than the flags do.
    The dashboard's search offers a way to meet the rule: one of the changes `met_by`, or, where
    the value must be the user's own, the control of the setting to set `first`.
    """

    holds: Callable[[Any], bool]
    needs: str
    met_by: tuple[Mapping[str, object], ...] = ()
    first: str | None = None
    needs_on_screen: str | None = None


@dataclass(frozen=True)
class Declaration:
    """The dashboard's search finds the setting by its `synonyms` too."""

    default: Any
    kind: kinds.Kind
    label: str
    help: str
    rule: Rule | None
    synonyms: tuple[str, ...] = ()


class Setting(param.Parameter):  # type: ignore[type-arg]
    """The base of every setting's Parameter."""

    # Python lets only one base of a class have slots, so each subclass has its own for this.
    __slots__ = ()
    declaration: Declaration

    def __init__(self, declaration: Declaration, **more: Any) -> None:
        self.declaration = declaration
        doc = declaration.help
        if declaration.rule is not None:
            doc += f" It applies only {declaration.rule.needs}."
        super().__init__(
            default=declaration.default, label=declaration.label, doc=doc, allow_refs=False, **more
        )

    def __set__(self, section: Any, value: Any) -> None:
        checked = self.declaration.kind.coerce(value, self.declaration.label)
        super().__set__(section, checked)


class Parameter(Setting):
    """Several phrases, or imported data."""

    __slots__ = ("declaration",)


class Boolean(Setting, param.Boolean):  # type: ignore[type-arg]
    __slots__ = ("declaration",)


class String(Setting, param.String):  # type: ignore[type-arg]
    __slots__ = ("declaration",)


class Selector(Setting, param.Selector):  # type: ignore[type-arg]
    __slots__ = ("declaration",)


class Number(Setting, param.Number):  # type: ignore[type-arg]
    __slots__ = ("declaration",)

    def get_soft_bounds(self) -> tuple[float | None, float | None]:
        """Panel makes a slider of a number with two ends, and a box of any other.

        A slider cannot show None, and is of no use for a seed.
        """
        if self.allow_None or self.softbounds is None:
            return None, None
        return self.softbounds


class Integer(Number, param.Integer):  # type: ignore[type-arg]
    __slots__ = ()


class Quantity(Setting):
    """A number, or text with a unit. Its bounds are those of the number.

    It is no `param.Number`, because Panel would give it a slider, which refuses "0.1mm".
    """

    __slots__ = ("bounds", "declaration", "inclusive_bounds", "softbounds", "step")

    def __init__(
        self,
        declaration: Declaration,
        *,
        bounds: tuple[float | None, float | None],
        inclusive_bounds: tuple[bool, bool],
        softbounds: tuple[float, float] | None,
        step: float | None,
        allow_None: bool,
    ) -> None:
        super().__init__(declaration, allow_None=allow_None)
        self.bounds = bounds
        self.inclusive_bounds = inclusive_bounds
        self.softbounds = softbounds
        self.step = step

    def get_soft_bounds(self) -> tuple[float | None, float | None]:
        """The ends of a slider, for whoever asks Panel for one."""
        return self.softbounds or self.bounds


def parameter_for(declared: Declaration) -> Setting:
    """The Parameter of the type that suits the declaration's kind."""
    kind = declared.kind
    match kind:
        case kinds.Switch():
            return Boolean(declared)
        case kinds.Choice():
            return Selector(declared, objects={label: v for v, label in kind.options.items()})
        case kinds.Whole():
            return Integer(declared, **_range(kind, int))
        case kinds.Wavelengths():
            return Number(declared, **_range(kind, float))
        case kinds.Length() | kinds.Bandwidth() | kinds.MaskLevels():
            return Quantity(declared, **_range(kind, float))
        case kinds.Number():
            return Number(declared, **_range(kind, float))
        case kinds.Phrases():
            return Parameter(declared)
        case kinds.Phrase():
            return String(declared, allow_None=kind.blank is not None)
        case Data():
            # Nobody types a layout, and a negative precedence gives it no widget.
            return Parameter(declared, precedence=-1)
    return Parameter(declared)


def _range(kind: kinds.Number, number: Callable[[float], float]) -> dict[str, Any]:
    """The bounds are what the check accepts, and the soft bounds are the ends of the slider."""
    accepted = kinds.bounds_of(kind.check)
    ends = (accepted.low, accepted.high)
    gaps = [round(after - before, 10) for before, after in pairwise(kind.stops)]
    return {
        "bounds": tuple(None if end is None else number(end) for end in ends),
        "inclusive_bounds": accepted.inclusive,
        "softbounds": (number(kind.stops[0]), number(kind.stops[-1])) if gaps else None,
        "step": number(min(gaps)) if gaps else None,
        "allow_None": kind.blank is not None,
    }
