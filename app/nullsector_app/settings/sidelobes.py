"""Random line arrays, and what is asked of their peak sidelobe."""

from dataclasses import replace

from nullsector.exceptions import InputError
from nullsector.model.bounds import Allowed
from nullsector_app.settings.counts import COUNT, COUNTS
from nullsector_app.settings.design.array import SEED
from nullsector_app.settings.design.errors import SAMPLES
from nullsector_app.settings.kinds import (
    Number,
    Phrase,
    Switch,
    Wavelengths,
    Whole,
    even_stops,
    growing_stops,
    quoted,
)
from nullsector_app.settings.section import Section, setting
from nullsector_app.settings.syntax import parse_direction
from nullsector_app.settings.syntax.numbers import LEVEL_DB, SHARE, STEP_IN_U, count_of
from nullsector_app.settings.syntax.restating import restate_direction
from nullsector_app.settings.tolerance import LEVEL


def parse_line_look(text: str) -> float:
    look = parse_direction(text)
    if look.behind:
        raise InputError(f"{quoted(text)} is outside visible space: θ lies between -90° and 90°.")
    if look.v:
        raise InputError(
            f"This theory holds for a line, which cannot be steered in v as {quoted(text)} asks: "
            "give u alone, with a decimal point, or an angle such as 30deg."
        )
    return look.u


class SidelobeSettings(Section):
    elements: int = setting(50, COUNT, "Elements N", "Equal elements, at random on a line.")
    aperture: float = setting(
        100.0,
        Wavelengths(Allowed.APERTURE, growing_stops(2, 10_000, 0.5)),
        "Aperture L",
        "The length of the line, in wavelengths.",
    )
    probability: float = setting(
        0.1,
        Number(
            Allowed.PROBABILITY,
            (0.001, 0.002, 0.005, 0.01, 0.02, *even_stops(0.05, 0.9, 0.05)),
            unit=SHARE,
        ),
        "Probability",
        "The chance that the peak exceeds the level.",
    )
    level: float = setting(
        -10.0,
        replace(LEVEL, stops=even_stops(-30, -1, 0.5), unit=LEVEL_DB),
        "Wanted level, dB",
        "Finds how many elements this level needs.",
    )
    look: str = setting(
        "0",
        Phrase(parse_line_look, restate=restate_direction),
        "Look direction",
        "In u, or as 30°. A steered beam has more sidelobes in view.",
    )
    start: float | None = setting(
        None,
        Number(Allowed.POSITIVE, growing_stops(0.001, 0.9), blank="1/L", unit=STEP_IN_U),
        "Region starts at",
        "How far from the beam the sidelobes start, in u. An angle is converted to u at broadside.",
    )
    curves: str | None = setting(
        "20, 50, 100, 200",
        COUNTS,
        "Compare with N",
        "Other element counts for the plot of the level against the aperture.",
    )
    steinberg: bool = setting(
        False,
        Switch(),
        "Steinberg against L",
        "Adds Steinberg's estimate to the plot of the level against the aperture.",
    )
    layouts: int = setting(
        200,
        Whole(Allowed.LAYOUTS, (1, *SAMPLES.stops[:-3]), unit=count_of("layout")),
        "Layouts K",
        "How many random layouts are tried, to find the one with the lowest sidelobes.",
    )
    min_spacing: float = setting(
        0.0,
        Wavelengths(Allowed.NON_NEGATIVE, even_stops(0, 5, 0.05)),
        "Minimum spacing",
        "In wavelengths. It applies only to the search for the best layout.",
    )
    samples: int = setting(10_000, SAMPLES, "Samples", "How many random arrays are simulated.")
    sweep_samples: int | None = setting(
        None,
        replace(SAMPLES, blank="auto"),
        "Samples in the sweep",
        "Arrays simulated for each point of the plot of the level against the aperture.",
    )
    seed: int = setting(0, SEED, "Seed", "Picks the samples, and the search's first layout.")
