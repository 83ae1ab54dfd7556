"""The nulling method, and a setting for each option that the library's methods declare."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from nullsector.model.bounds import Bounded
from nullsector.model.directions import Facing
from nullsector.model.tapers import Uniform
from nullsector.synthesis import METHODS, Method, Option, method_options
from nullsector_app.settings.design.antennas import POLARISED, REAL_ELEMENTS
from nullsector_app.settings.design.correction import ADAPTIVE
from nullsector_app.settings.design.nulls import FOCUSED
from nullsector_app.settings.kinds import (
    Choice,
    Kind,
    Number,
    Phrase,
    Phrases,
    Switch,
    Whole,
    even_stops,
)
from nullsector_app.settings.section import Rule, Section, either, setting
from nullsector_app.settings.syntax import parse_any_region
from nullsector_app.settings.syntax.directions import in_either_facing
from nullsector_app.settings.syntax.numbers import DECIBELS, DEGREES, NO_UNIT, count_of
from nullsector_app.settings.syntax.options import (
    parse_costs,
    parse_element_numbers,
    parse_taper,
    restate_element_numbers,
    restate_taper,
)
from nullsector_app.settings.syntax.restating import restate_any_region

OPTIONS = {name: method_options(method) for name, method in METHODS.items()}
# Every method has these, and they apply to some designs only.
_COMMON_RULES = {
    "fresnel": FOCUSED,
    "uncompensated": REAL_ELEMENTS,
    "copolar": POLARISED,
}
# Other names under which the dashboard's search finds the library's options.
_OPTION_SYNONYMS = {
    "taper": "window, windowing, Chebyshev, Dolph, Taylor, Hamming, Hann, Kaiser, apodisation, "
    "shading, amplitude weighting, amplitude distribution, illumination, low sidelobes, nbar",
    "interferer": "jammer, jammer power, interference, INR, JNR, SNR",
    "max_gain_loss": "gain loss limit, directivity loss, white noise gain",
    "controlled": "partial control, auxiliary elements, sidelobe canceller",
    "subarrays": "subarray count, hybrid beamforming",
    "fresnel": "near-field approximation",
    "uncompensated": "ignore coupling, coupling compensation",
}
_PARSERS: Mapping[str | None, Callable[[str], object]] = {
    "text": str,
    "taper": parse_taper,
    "costs": parse_costs,
    "elements": parse_element_numbers,
}
_RESTATERS: Mapping[str | None, Callable[[str], str]] = {
    "taper": restate_taper,
    "elements": restate_element_numbers,
}
# An option's label ends in its unit, as in "Gain loss cap, dB".
_UNITS = {"dB": DECIBELS, "°": DEGREES, "Subarrays": count_of("subarray")}
# Their settings hold the library's own values. Any other, left blank, takes the method's default.
PLAIN_KINDS = ("number", "whole", "switch", "choice", "text")
# These kinds have no setting of their own: they take the required level and yield, or the weights
# of the imported layout.
REQUIREMENT: str = "requirement"
WEIGHTS: str = "weights"
_UNSET = "unset"
_SWITCH_CHOICES = {"yes": "Yes", "no": "No"}


class MethodSettings(Section):
    """The options' settings are added below. The annotations name those that the app reads."""

    method: str = setting(
        "min-variance",
        Choice(
            {name: kind.label for name, kind in METHODS.items()},
            {"mvdr": "max-sinr", "minimum sector power": "min-sector-power"},
        ),
        "Method",
        "How the weights are chosen.",
        also="algorithm, beamformer, beamforming, synthesis, nulling, weights, optimiser, LCMV",
    )
    taper: str
    interferer: float
    fresnel: bool
    uncompensated: bool
    copolar: bool


def option_value(option: Option, held: Any, facing: Facing = "forward") -> object:
    """The library's value for what an option's setting holds, or None if it holds nothing."""
    if held is None or (held == _UNSET and option.kind in ("choice", "switch")):
        return None
    if option.kind == "regions":
        return tuple(parse_any_region(text, facing=facing) for text in held) or None
    if option.kind == "switch":
        return held in (True, "yes")
    return _PARSERS[option.kind](held) if option.kind in _PARSERS else held


def _check(option: Option) -> Bounded[object]:
    return Bounded(
        lambda value, name: replace(option, noun=name).check(value),
        low=option.low if math.isfinite(option.low) else None,
        high=option.high if math.isfinite(option.high) else None,
    )


def _kind_and_default(option: Option) -> tuple[Kind, object]:
    default = option.default
    blank = "required" if option.required else option.blank
    if option.kind in ("number", "whole"):
        stops = even_stops(*option.slider) if option.slider else ()
        kind = Whole if option.kind == "whole" else Number
        unit = _UNITS.get(option.label.rpartition(", ")[2], NO_UNIT)
        return kind(_check(option), stops, blank, unit), default
    if option.kind == "switch" and blank is None:
        return Switch(), default
    if option.kind in ("choice", "switch"):
        choices = dict(option.choices or _SWITCH_CHOICES)
        if blank is not None:
            choices = {_UNSET: blank.capitalize(), **choices}
        return Choice(choices), {None: _UNSET, True: "yes", False: "no"}.get(default, default)
    if option.kind == "regions":
        return Phrases(in_either_facing(parse_any_region), restate=restate_any_region), ()
    if isinstance(default, Uniform):
        default = "uniform"
    if not isinstance(default, str | None):
        # A default that has no typed form stays with the method.
        default = None
        blank = "the method's own"
    restate = _RESTATERS.get(option.kind, str)
    return Phrase(_PARSERS[option.kind], blank, wide=True, restate=restate), default


def _rule(owners: Mapping[str, Option]) -> Rule:
    """An option applies to the methods that declare it, where their other options allow."""
    conditions = {
        name: {OPTIONS[name][field].key: value for field, value in option.only_with.items()}
        for name, option in owners.items()
    }

    def holds(settings: MethodSettings) -> bool:
        needed = conditions.get(settings.method)
        return needed is not None and all(getattr(settings, k) == v for k, v in needed.items())

    def phrase(name: str) -> str:
        return name + "".join(f" and the {key} {value}" for key, value in conditions[name].items())

    def phrase_on_screen(name: str) -> str:
        others = [(OPTIONS[name][field], value) for field, value in owners[name].only_with.items()]
        said = (
            f" and {each.label} “{each.choices.get(str(value), value)}”" for each, value in others
        )
        return f"“{METHODS[name].label}”{''.join(said)}"

    rule = Rule(
        holds,
        f"with the method {either([phrase(name) for name in owners])}",
        met_by=tuple({"method": name, **needed} for name, needed in conditions.items()),
        needs_on_screen=f"with the method {either([phrase_on_screen(name) for name in owners])}",
    )
    if any(option.key == "interferer" for option in owners.values()):
        # An adaptive array hears the same interferers, whatever the method.
        return replace(
            rule,
            holds=lambda settings: holds(settings) or ADAPTIVE.holds(settings),
            needs=f"{rule.needs}, or {ADAPTIVE.needs}",
            needs_on_screen=f"{rule.needs_on_screen}, or {ADAPTIVE.needs_on_screen}",
        )
    return rule


def _declare_options() -> tuple[str, ...]:
    """Adds a setting for each option, and returns the keys of those that not every method has."""
    common = {option.key: option for option in method_options(Method).values()}
    owners: dict[str, dict[str, Option]] = {}
    for name, options in OPTIONS.items():
        for option in options.values():
            if option.key not in common and option.kind not in (REQUIREMENT, WEIGHTS):
                owners.setdefault(option.key, {})[name] = option
    declared = [(_widest(*each.values()), _rule(each)) for each in owners.values()]
    declared += [(option, _COMMON_RULES[key]) for key, option in common.items()]
    for option, rule in declared:
        kind, default = _kind_and_default(option)
        also = _OPTION_SYNONYMS.get(option.key, "")
        made = setting(default, kind, option.label, option.help, rule, also=also)
        MethodSettings.add(option.key, made)
    return tuple(owners)


def _widest(*options: Option) -> Option:
    """Methods that share an option each check their own range when they are made."""
    return replace(options[0], low=min(o.low for o in options), high=max(o.high for o in options))


OPTION_KEYS = _declare_options()
