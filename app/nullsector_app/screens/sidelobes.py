"""The Peak sidelobe screen."""

from nullsector_app.analysis.forecast import sidelobes_seconds
from nullsector_app.analysis.sidelobes import analyse_sidelobes
from nullsector_app.screens.buttons import new_samples
from nullsector_app.screens.remedies import more_samples
from nullsector_app.screens.screen import Group, Screen
from nullsector_app.views.random_arrays.sidelobes import present_sidelobes


def _keys(*names: str) -> tuple[str, ...]:
    return tuple(f"sidelobes.{name}" for name in names)


SIDELOBES = Screen(
    sections=("sidelobes",),
    groups=(
        Group(
            None,
            (
                *_keys("elements", "aperture", "probability", "level", "look", "start", "curves"),
                *_keys("steinberg"),
                new_samples("sidelobes.seed"),
            ),
        ),
        Group("Best of K layouts", _keys("layouts", "min_spacing")),
        Group("Simulation", _keys("samples", "sweep_samples", "seed")),
    ),
    analyse=analyse_sidelobes,
    forecast=sidelobes_seconds,
    present=present_sidelobes,
    remedies=lambda error: more_samples(error, "sidelobes."),
)
