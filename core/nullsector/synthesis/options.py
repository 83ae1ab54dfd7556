"""A method's options, declared on its fields. Flags, forms and links are built from them."""

import dataclasses
import functools
import math
import types
import typing
from collections.abc import Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, replace
from typing import Any, Literal

import numpy as np

from nullsector._common import checks
from nullsector.exceptions import InputError

OptionKind = Literal[
    "number",
    "whole",
    "switch",
    "choice",
    "text",
    "taper",
    "costs",
    "elements",
    "regions",
    "weights",
    "requirement",
]
_KINDS: dict[object, OptionKind] = {float: "number", int: "whole", bool: "switch", str: "text"}


@dataclass(frozen=True)
class Option:
    """One option of a method, as `option` declares it and `method_options` completes it.

    Attributes
    ----------
    label, help : str
        The control's label, and a sentence about it.
    key : str
        The setting's name in flags, links and design files. It is the field's name unless given.
    kind : str
        "number", "whole", "switch", "choice", "text", "taper", "costs" (a name, or a number for
        each element), "elements" (indices), "regions", "weights" or "requirement". The first five
        can be left to the field's annotation. The last two have no setting of their own: they
        take the imported weights, and the required level and yield.
    low, high : float
        The range of a number.
    slider : tuple of float, optional
        The low end, high end and step of a number's slider.
    choices : mapping of str to str
        Each value of a choice, and its label.
    blank : str, optional
        What None means, such as "no cap". Without it the option cannot be None.
    only_with : mapping
        The values that other fields must have for this one to apply.
    noun : str
        What an error message calls the option.
    field : str
        The name of the field.
    default : object
        The field's default, or None if it is required.
    required : bool
        Whether the field has no default.

    Examples
    --------
    >>> import nullsector as ns
    >>> cap = method_options(ns.MinSectorPower)["max_gain_loss_db"]
    >>> cap.key, cap.kind, cap.blank
    ('max_gain_loss', 'number', 'no cap')
    """

    label: str = ""
    help: str = ""
    _: KW_ONLY
    key: str = ""
    kind: OptionKind | None = None
    low: float = -math.inf
    high: float = math.inf
    slider: tuple[float, float, float] | None = None
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    blank: str | None = None
    only_with: Mapping[str, object] = dataclasses.field(default_factory=dict)
    noun: str = ""
    field: str = ""
    default: Any = None
    required: bool = False

    def check(self, value: object) -> None:
        """Raise `InputError` for a number, switch or choice that the option does not allow."""
        if value is None and self.blank is not None:
            return
        if self.kind == "switch" and not isinstance(value, bool | np.bool_):
            raise InputError(f"{self.noun} is True or False, not {value!r}.")
        if self.kind == "choice" and value not in tuple(self.choices):
            raise InputError(
                f"There is no {self.field} called {value!r}: choose from {', '.join(self.choices)}."
            )
        if self.kind == "whole":
            checks.whole(value, self.noun, int(self.low) if math.isfinite(self.low) else None)
        if self.kind == "number" and (self.low, self.high) == (0, math.inf):
            checks.non_negative(value, self.noun)
        elif self.kind in ("number", "whole"):
            checks.between(value, self.noun, self.low, self.high)


def option(default: Any = MISSING, label: str = "", help: str = "", **more: Any) -> Any:
    """Declare a field of a `Method` as an option.

    Parameters
    ----------
    default : object, optional
        The default. Without one the option is required, and is given by keyword.
    label, help : str
        The control's label, and a sentence about it.
    **more : object
        Other attributes of `Option`, such as ``low``, ``high``, ``choices`` or ``key``.

    Returns
    -------
    dataclasses.Field
        The field, to assign in the body of a dataclass.

    Examples
    --------
    >>> import nullsector as ns
    >>> from dataclasses import dataclass
    >>> @dataclass(frozen=True)
    ... class Loaded(ns.MinVariance):
    ...     loading: float = option(0.1, "Loading", "Added to the diagonal.", low=0)
    >>> Loaded(0.5).loading
    0.5
    """
    keyword: Any = default is MISSING or MISSING
    return dataclasses.field(
        default=default, kw_only=keyword, metadata={"option": Option(label, help, **more)}
    )


def gain_cap_option() -> Any:
    """The field of a method that takes a cap on the gain loss."""
    return option(
        None,
        "Gain loss cap, dB",
        "The most gain that the nulls may cost. They are made shallower to keep to it.",
        key="max_gain_loss",
        low=0,
        slider=(0.1, 10, 0.1),
        blank="no cap",
        noun="The cap on gain loss in dB",
    )


def method_options(method: type) -> dict[str, Option]:
    """Every option of a method, by the name of its field.

    A field that `option` did not declare is described from its name and its annotation.

    Parameters
    ----------
    method : type
        A subclass of `Method`.

    Returns
    -------
    dict of str to Option
        In the order of the fields, with the inherited ones first.

    Raises
    ------
    InputError
        If the kind of an option is neither declared nor plain from its annotation.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.method_options(ns.MaxSinr)["interferer_db"].default
    30.0
    """
    return dict(_options_of(method))


@functools.cache
def _options_of(method: type) -> dict[str, Option]:
    options = {f.name: _described(method, f) for f in dataclasses.fields(method) if f.init}
    for name, each in options.items():
        if each.kind is None:
            raise InputError(
                f"The option {name} of {method.__name__} is of no kind that a setting can hold: "
                "annotate it as float, int, bool, str or a Literal, or declare option(kind=...)."
            )
    return options


@functools.cache
def declared_options(method: type) -> tuple[Option, ...]:
    """The options that `option` declared, whose values are checked when a method is made."""
    return tuple(
        _described(method, f) for f in dataclasses.fields(method) if "option" in f.metadata
    )


def _described(method: type, field: dataclasses.Field[Any]) -> Option:
    declared: Option = field.metadata.get("option", Option())
    default = field.default if field.default_factory is MISSING else field.default_factory()
    kind, choices, optional = _from_annotation(method, field)
    return replace(
        declared,
        label=declared.label or field.name.replace("_", " ").capitalize(),
        key=declared.key or field.name,
        kind=declared.kind or ("choice" if declared.choices else kind),
        choices=declared.choices or choices,
        blank=declared.blank or ("none" if optional or default is None else None),
        noun=declared.noun or f"The option {field.name}",
        field=field.name,
        default=None if default is MISSING else default,
        required=default is MISSING,
    )


def _from_annotation(
    method: type, field: dataclasses.Field[Any]
) -> tuple[OptionKind | None, dict[str, str], bool]:
    """The kind, the choices, and whether None is allowed."""
    hint: Any = field.type
    if isinstance(hint, str):
        try:
            hint = typing.get_type_hints(method)[field.name]
        except NameError:
            return None, {}, False
    is_union = typing.get_origin(hint) in (typing.Union, types.UnionType)
    members = typing.get_args(hint) if is_union else (hint,)
    first, *others = (member for member in members if member is not type(None))
    optional = type(None) in members
    values = typing.get_args(first)
    if others:
        return None, {}, optional
    if typing.get_origin(first) is Literal and all(isinstance(value, str) for value in values):
        return "choice", {value: value.capitalize() for value in values}, optional
    return _KINDS.get(first), {}, optional
