"""The tables of what it costs to ignore calibration, coupling, dead elements or shared errors."""

from collections.abc import Iterator

from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.design import Design
from nullsector.plots.along_cut import level_name
from nullsector.plots.wording import prose
from nullsector_app.analysis.design.ignored_effects import Contrast, Figures, Rival
from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.views.display import Offer, Row, Table
from nullsector_app.views.wording import NONE, PENDING, decibels, depth

# A title and three rows: without the effect, with weights that ignore it, and that allow for it.
_WORDS = {
    "calibration": (
        "What the calibration gains",
        "On a unit built as drawn",
        "Before calibration",
        "After calibration",
    ),
    "coupling": (
        "What coupling costs",
        "With ideal elements",
        "Ignoring coupling",
        "Allowing for coupling",
    ),
    "dead": ("Repair", "With every element working", "Before new weights", "After new weights"),
    "shared": (
        "What shared errors cost",
        "Without the shared errors",
        "Ignoring shared errors",
        "Allowing for shared errors",
    ),
}
_WAY_OUT = {
    "calibration": " To correct given weights, use them as the taper of least squares.",
    "coupling": "",
    "dead": "",
    "shared": " Least sector power and the mask method design against them.",
}


def rival_label(rival: Rival) -> str:
    return _WORDS[rival.subject][2 + rival.knows]


def trust(design: Design) -> str | None:
    """How far the coupling model came from NEC-2's solution of displaced wire dipoles."""
    if design.coupling_drift and design.coupling is None:
        return "With the drift of coupling, embedded patterns were within about 3 dB of NEC-2."
    if design.coupling_drift:
        return (
            "With its drift, a coupling model is a guide, not a promise. It was within about 7 dB "
            "of NEC-2, but up to 16 dB too hopeful for elements under half a wavelength apart."
        )
    if isinstance(design.coupling, DipoleCoupling):
        return (
            "The dipole formulas are a guide, not a promise. Against NEC-2 they were within about "
            "1 dB for weights that ignore coupling, but up to 9 dB off for their own weights."
        )
    if design.coupling is not None:
        return (
            "An S-matrix with one pattern for all was within about 1 dB of NEC-2 for weights that "
            "ignore coupling, and 8 dB for its own weights. Embedded patterns are closer."
        )
    if design.has_coupling:
        return (
            "Embedded patterns were mostly within 4 dB of NEC-2, and up to 10 dB too hopeful where "
            "moving the elements changed their coupling."
        )
    return None


def contrast_tables(result: DesignResult) -> Iterator[Table]:
    header = ("", level_name(result.design), "Gain loss", "Peak sidelobe")
    for rival in result.rivals:
        title, *labels = _WORDS[rival.subject]
        rows = list(_rows(rival, labels, result.contrasts.get(rival.subject)))
        if rival.subject == "coupling" and (note := trust(result.design)) is not None:
            rows.append(Row(("How far to trust it", note)))
        yield Table(title, header, tuple(rows))


def _rows(rival: Rival, labels: list[str], found: Contrast | None) -> Iterator[Row]:
    def cells(figures: Figures | None) -> tuple[str, ...]:
        if found is None:
            return (PENDING[0],) * 3
        if figures is None:
            return (prose(rival.refusal),) if rival.refusal else (NONE,) * 3
        loss = decibels(figures.gain_loss_db, 2)
        sidelobe = decibels(figures.peak_sidelobe_db)
        return depth(figures.sector_power_db), loss, sidelobe

    known = found or Contrast(None, None, None)
    if not rival.has_promise:
        yield Row((labels[0], "Not known, as the given weights are zero at the dead elements."))
    elif found is None or known.promised is not None:
        yield Row((labels[0], *cells(known.promised)))
    if rival.is_same:
        yield Row((f"{labels[1]} (in use)", *cells(known.ignoring)))
        yield Row((labels[2], f"This method gives the same weights.{_WAY_OUT[rival.subject]}"))
        return
    for knows, figures in (False, known.ignoring), (True, known.knowing):
        in_use = knows != rival.knows
        can_switch = rival.subject == "coupling" and not in_use and rival.weights is not None
        label = labels[1 + knows] + " (in use)" * in_use
        offer = Offer("Use", {"uncompensated": not knows}) if can_switch else None
        yield Row((label, *cells(figures)), offer=offer)
