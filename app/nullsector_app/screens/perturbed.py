"""The Perturbed arrays screen."""

from nullsector_app.analysis.forecast import perturbed_seconds
from nullsector_app.analysis.perturbed import analyse_perturbed
from nullsector_app.screens.buttons import new_samples
from nullsector_app.screens.groups import AXES
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.views.random_arrays.perturbed import present_perturbed


def _keys(*names: str) -> tuple[str, ...]:
    return tuple(f"perturbed.{name}" for name in names)


PERTURBED = Screen(
    sections=("perturbed",),
    groups=(
        Group(
            None,
            (
                *_keys("elements", "pdf", "ends", "spread", "both_pdfs", "curves"),
                new_samples("perturbed.seed"),
            ),
        ),
        Group("Simulation", _keys("samples", "sweep_samples", "seed")),
        Group("Plots", AXES),
    ),
    analyse=analyse_perturbed,
    forecast=perturbed_seconds,
    present=present_perturbed,
)
