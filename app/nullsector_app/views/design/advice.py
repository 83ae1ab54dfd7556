"""The Design screen's warnings, and its offers of other settings with their whole cost."""

from collections.abc import Iterator

import numpy as np

from nullsector.metrics import Metrics
from nullsector.pattern.search.specification import limits_of
from nullsector.plots.wording import number
from nullsector.synthesis import METHODS, UnderMask
from nullsector_app.analysis.design.advice import Advice
from nullsector_app.analysis.design.coupling_risk import CouplingRisk
from nullsector_app.analysis.design.method_costs import dropped_taper
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.levels import band_level_db, worst_margin_db
from nullsector_app.analysis.likely_mistakes import bearing_warnings
from nullsector_app.views.as_typed import line_as_typed
from nullsector_app.views.cautions import (
    AGAINST_NOISE,
    STEER_BY_DELAY,
    WIDEN_MAIN_LOBE,
    delay_in_words,
    drift_offers,
)
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import capitalised, counted, decibels, depth, listed, percent

TRY_DIPOLES = "Try it with dipoles"
FACE_OUTWARD = "Face them outward"
USE_BEARINGS = "Use compass bearings"
# A line is named if its yield falls by this much.
_CLEAR_FALL = 0.01
_MOST_NAMED = 3


def method_in_words(name: str) -> str:
    """A method's name as it stands inside a sentence."""
    label = "the mask method" if name == UnderMask.name else METHODS[name].label
    return label[0].lower() + label[1:]


def raises_sidelobe(before_db: float, after_db: float | None) -> str:
    return f"raises the peak sidelobe from {decibels(before_db)} to {decibels(after_db)}"


def design_warnings(result: DesignResult) -> tuple[str, ...]:
    measured = () if result.metrics is None else result.metrics.warnings
    found = (*result.solution.warnings, *measured, *result.extras.warnings, *_own_warnings(result))
    return tuple(dict.fromkeys(found))


def cautions(result: DesignResult) -> tuple[str, ...]:
    """The warnings, with those that the screen shows beside a button."""
    return (*design_warnings(result), *(offer.reason for offer in offers(result) if offer.warns))


def _own_warnings(result: DesignResult) -> Iterator[str]:
    method = result.method
    metrics = result.metrics
    if (taper := dropped_taper(result.settings)) is not None:
        yield f"{method.label} does not use {taper}."
    if metrics is not None and result.sidelobe_before_db is not None:
        rise = raises_sidelobe(result.sidelobe_before_db, metrics.peak_sidelobe_db)
        yield f"Making the nulls {rise}."


def offers(result: DesignResult) -> tuple[Offer, ...]:
    if (metrics := result.metrics) is None:
        return ()
    risks = [] if result.coupling_risk is None else [_coupling_caution(result.coupling_risk)]
    risks += drift_offers(result.drift_risk)
    risks += _outward_offer(result)
    advised = (_offer(advice, result, metrics) for advice in result.advice)
    return (*_bearings_offer(result), *advised, *risks)


def _bearings_offer(result: DesignResult) -> list[Offer]:
    reasons = bearing_warnings(result.settings)
    return [Offer(USE_BEARINGS, {"facing": "zenith"}, reason, warns=True) for reason in reasons]


def _outward_offer(result: DesignResult) -> list[Offer]:
    given = result.settings.layout_in_force
    element = result.design.element
    if given is None or element is None or element.count > 1 or not given.is_curved:
        return []
    reason = "Each element can face away from the curve that the layout lies on."
    if not np.array_equal(given.outward.coordinates, given.coordinates):
        reason = (
            "The import laid this curve flat, so all its elements face along its axis. They can "
            "face outward instead, in the file's own axes."
        )
        return [Offer(FACE_OUTWARD, {"outward": True}, reason, warns=True)]
    return [Offer(FACE_OUTWARD, {"outward": True}, reason)]


def _coupling_caution(risk: CouplingRisk) -> Offer:
    if risk.dipole_level_db is None:
        figure = (
            "could spoil it. There is no estimate, since these elements stand too close or are "
            "turned too far to be modelled as half-wave dipoles along y"
        )
    else:
        about = "about " if risk.is_estimate else ""
        figure = f"between half-wave dipoles would raise it to {about}{depth(risk.dipole_level_db)}"
    reason = f"This level is for uncoupled elements: mutual coupling {figure}."
    return Offer(TRY_DIPOLES if risk.can_try else "", {"coupling": "dipoles"}, reason, warns=True)


def _offer(advice: Advice, result: DesignResult, now: Metrics) -> Offer:
    """What it buys, and then every other figure, each beside its present value."""
    who, button = _who(advice)
    margin_db = worst_margin_db(result.margins)
    band = "" if now.band_power_db is None else " over the band"
    figures = {
        "margin": ("margin", advice.margin_db, margin_db, 2),
        "level": (f"level{band}", advice.level_db, band_level_db(now), 1),
        "gain": ("gain loss", advice.gain_loss_db, now.gain_loss_db, 2),
        "sidelobe": ("peak sidelobe", advice.peak_sidelobe_db, now.peak_sidelobe_db, 1),
    }
    values = {
        key: f"{depth(then, digits)} (now {depth(present, digits)})"
        for key, (_, then, present, digits) in figures.items()
        if then is not None
    }
    edge = f"{depth(advice.band_edge_loss_db)} (now {depth(now.band_edge_loss_db)})"
    raises_margin = f"raise the margin to {values.get('margin')}"
    lower = f"be {depth(advice.lower_by_db)} lower{band}, at {depth(advice.level_db)}"
    buys, bought = {
        "noise": ("give figures that the real array can reach", None),
        "band": (f"cut the loss at the band's edge to {edge}", None),
        "main_lobe": ("start the mask past the beam's skirt", None),
        "margin": (raises_margin, "margin"),
        "level": (lower, "level"),
        "gain": (f"cut the gain loss to {values['gain']}", "gain"),
        "taper": ("keep the taper", None),
    }[advice.aim]
    # An offer of a wider main lobe or of a delay leaves out the figures that it does not change.
    idle = {key for key, (_, then, was, _) in figures.items() if depth(then) == depth(was)}
    idle = idle if advice.aim in ("main_lobe", "band") else set()
    costs = [
        f"a {figures[key][0]} of {text}"
        for key, text in values.items()
        if key != bought and key not in idle
    ]
    sentences = [
        f"{who} would {buys}, for {listed(costs)}." if costs else f"{who} would {buys}.",
        _cost_in_yield(advice, result),
        "That level exists only on paper." if advice.is_arithmetic else "",
        f"It gives up {listed(advice.gives_up)}." if advice.gives_up else "",
    ]
    return Offer(button, advice.changes, " ".join(filter(None, sentences)))


def _cost_in_yield(advice: Advice, result: DesignResult) -> str:
    """The yield, and each line of the specification that fewer builds would hold."""
    if result.requirement is None:
        return ""
    if advice.yield_ is None:
        return "Its yield is not sampled here, and may be lower." if result.has_scatter else ""
    ranges = result.ranges
    if ranges is None or ranges.yield_ is None or ranges.shares is None:
        return f"The yield would be {percent(advice.yield_)}."
    overall = f"The yield would be {percent(advice.yield_)} (now {percent(ranges.yield_)})"
    lines = zip(limits_of(result.design), ranges.shares, advice.line_yields, strict=True)
    falls = [
        f"that of {line_as_typed(result.settings, line)} would fall from {percent(before)} to "
        f"{percent(after)}"
        for line, before, after in sorted(lines, key=lambda each: each[2] - each[1])
        if after <= before - _CLEAR_FALL
    ]
    if len(ranges.shares) == 1 or not falls:
        return f"{overall}."
    more = len(falls) - _MOST_NAMED
    others = [f"that of {counted(more, 'other limit')} would fall too"] if more > 0 else []
    return f"{overall}, and {listed(falls[:_MOST_NAMED] + others)}."


def _who(advice: Advice) -> tuple[str, str]:
    """The offer's subject, and its button."""
    changes = advice.changes
    if advice.aim == "noise":
        errors = f"errors that total {changes['gain_error']} dB and {changes['phase_error']}°"
        method = ", under least sector power," if "method" in changes else ""
        return f"Treating the noise as part of {errors}{method}", AGAINST_NOISE
    if advice.aim == "main_lobe":
        return f"A main lobe half-width of {changes['main_lobe']}", WIDEN_MAIN_LOBE
    if advice.aim == "band":
        return delay_in_words(changes), STEER_BY_DELAY
    if "method" not in changes:
        return "A search of the hardware's states", "Search the states"
    name = str(changes["method"])
    cap = changes.get("max_gain_loss")
    if isinstance(cap, float):
        return f"{METHODS[name].label} with a cap of {number(cap)} dB", "Cap the gain loss"
    return capitalised(method_in_words(name)), f"Use {method_in_words(name)}"
