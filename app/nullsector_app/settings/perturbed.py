"""A periodic line array whose elements are moved at random."""

from nullsector.model.bounds import Allowed
from nullsector.papers.perturbed_array import ENDS, PERTURBATION_PDFS
from nullsector_app.settings.counts import COUNT, COUNTS
from nullsector_app.settings.design.array import SEED
from nullsector_app.settings.design.errors import PDF_SYNONYMS, SAMPLES
from nullsector_app.settings.kinds import Choice, Number, Switch, growing_stops
from nullsector_app.settings.section import Section, setting
from nullsector_app.settings.syntax.numbers import HALF_WAVELENGTHS


class PerturbedSettings(Section):
    elements: int = setting(12, COUNT, "Elements N", "On a line, half a wavelength apart at first.")
    pdf: str = setting(
        "uniform",
        Choice({name: name.capitalize() for name in PERTURBATION_PDFS}, PDF_SYNONYMS),
        "Perturbation",
        "How the moves are distributed.",
    )
    ends: str = setting(
        "pinned",
        Choice({name: name.capitalize() for name in ENDS}, {"fixed": "pinned"}),
        "End elements",
        "Whether the two end elements stay in place. The paper's text pins them, but its "
        "plots have them free.",
    )
    spread: float | None = setting(
        None,
        Number(
            Allowed.NON_NEGATIVE,
            (0, *growing_stops(0.1, 1000)),
            blank="auto",
            unit=HALF_WAVELENGTHS,
        ),
        "Spread a or σ",
        "The size of the moves, in half wavelengths. Auto is the paper's a = 2N/3 and σ = "
        "(N − 1)/2.",
    )
    both_pdfs: bool = setting(
        False,
        Switch(),
        "Both pdfs",
        "Shows both uniform and Gaussian moves. The one that is not chosen has the paper's spread.",
    )
    curves: str | None = setting(
        None,
        COUNTS,
        "Compare with N",
        "Other element counts for the plots against the spread, such as 50, 100.",
    )
    samples: int = setting(10_000, SAMPLES, "Samples", "How many perturbed arrays are simulated.")
    sweep_samples: int = setting(
        500,
        SAMPLES,
        "Samples in the sweeps",
        "Arrays simulated for each point of the plots against the spread and N. The paper "
        "takes 10,000.",
    )
    seed: int = setting(0, SEED, "Seed", "Picks the sampled arrays.")
