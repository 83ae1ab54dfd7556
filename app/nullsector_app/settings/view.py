"""How results are shown. None of this changes the design."""

from nullsector.model.bounds import Bounded
from nullsector.plots.power_axis import PowerAxis
from nullsector_app.settings.kinds import Choice, Number, Phrase, Switch, Whole, even_stops
from nullsector_app.settings.section import Section, setting
from nullsector_app.settings.syntax.numbers import DECIBELS, LEVEL_DB, PERCENT, count_of

# Every screen's title, by the value of `view.tab` that opens it.
TABS = {
    "design": "Design",
    "layout": "Layout",
    "scan": "Scan",
    "tolerance": "Tolerance",
    "compare": "Compare",
    "lessons": "Lessons",
    "sidelobes": "Peak sidelobe",
    "perturbed": "Perturbed arrays",
}
# These screens ignore the user's design. They stand under Lessons, and have no tab in the header.
EXPERIMENTS = {
    "sidelobes": "DonVito and Kassam: how high is the worst sidelobe of a random line array?",
    "perturbed": "Sallam and Attiya: what does moving the elements of a periodic line do?",
}
# A pin holds the settings of these sections. Each pin has a colour of its own.
PINNED_SECTIONS = ("design", "tolerance")
MOST_PINS = 6


class ShowSettings(Section):
    """Extra curves of the Design screen, which cost a calculation."""

    polar: bool = setting(
        False, Switch(), "Polar cut", "The pattern against angle, in a half circle."
    )
    az_el_cuts: bool = setting(
        False,
        Switch(),
        "Az and el cuts",
        "Cuts in azimuth and elevation, through the beam and a null.",
        also="principal planes, azimuth cut, elevation cut",
    )
    pattern_3d: bool = setting(
        False,
        Switch(),
        "3-D pattern",
        "The whole pattern, as a surface.",
        also="3D, three-dimensional",
    )
    ranges: bool = setting(
        False,
        Switch(),
        "Range over builds",
        "Finds how the peak in each null and sector varies from build to build, even where "
        "that is slow.",
    )
    percentile_band: float | None = setting(
        None,
        Number(Bounded.between(1, 99.9), (50, 68, 80, 90, 95, 99), blank="none", unit=PERCENT),
        "Percentile band, %",
        "The share of built arrays whose pattern lies in the band.",
        also="confidence interval, spread",
    )
    builds: int = setting(
        0,
        Whole(Bounded.between(0, 20), even_stops(0, 10, 1), unit=count_of("build, array")),
        "Single arrays",
        "Lays the patterns of this many built arrays over the average.",
        also="realisations, overlay",
    )
    ratio: bool = setting(
        False, Switch(), "Ratio pattern", "The unconstrained pattern over the constrained one."
    )
    beams: bool = setting(
        False, Switch(), "Cancellation beams", "The beams that are subtracted to make the nulls."
    )
    cross_polar: bool = setting(
        False,
        Switch(),
        "Cross-polar part",
        "The power that is not in the beam's polarisation.",
        also="cross-polarisation, cross-pol, XPD",
    )
    worst_case: bool = setting(
        False,
        Switch(),
        "Worst case",
        "The highest level that any build can reach. Every error must have a bound.",
    )
    cancellation: float | None = setting(
        None,
        Number(Bounded.between(0.1, 200), even_stops(5, 80, 1), blank="none", unit=DECIBELS),
        "Nulls needed for, dB",
        "Counts the nulls that lower the sector's peak by this much.",
    )


class ViewSettings(Section):
    """Settings that only redraw."""

    tab: str = setting("design", Choice(TABS), "Screen", "The screen that is open.")
    axis: str = setting(
        "u",
        Choice(
            {"u": "u = sin θ", "degrees": "Degrees"},
            dict.fromkeys(("deg", "°", "angle"), "degrees"),
        ),
        "Axis",
        "The unit of direction.",
        also="degrees, angle units, sine space, theta",
    )
    reference: str = setting(
        "ideal",
        Choice({"ideal": "An ideal beam (N²)", "beam": "This beam"}),
        "0 dB on the plots",
        "An ideal beam is that of N equal, perfect elements in phase. The figures are "
        "always relative to this design's beam.",
        also="normalisation, normalise, normalised",
    )
    floor: float | None = setting(
        None,
        Number(
            Bounded.between(PowerAxis.LOWEST_DB, -10),
            even_stops(PowerAxis.LOWEST_DB, -10, 5),
            blank="auto",
            unit=LEVEL_DB,
        ),
        "Plot floor, dB",
        "The lowest level on the pattern plots.",
        also="dynamic range, y axis, scale",
    )
    variance_db: bool = setting(
        False, Switch(), "σ² in dB", "Shows small variances better.", also="variance"
    )
    lesson: str | None = setting(
        None, Phrase(str, blank="none"), "Lesson", "The lesson whose words stand above the screen."
    )
