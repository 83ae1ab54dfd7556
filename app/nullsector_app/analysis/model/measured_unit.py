"""From a measured unit's settings to the library's calibration and states."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from nullsector.exceptions import NullsectorError
from nullsector.model.calibration import Calibration
from nullsector.model.layout import Layout
from nullsector.synthesis import States
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import Given, GivenStates

Made = TypeVar("Made")


def make_calibration(settings: DesignSettings, layout: Layout) -> Calibration | None:
    if (given := settings.calibration) is None:
        return None
    in_force = settings.layout_in_force
    imported = None if in_force is None else in_force.imported
    arguments = (layout, settings.frequency, settings.speed or "light", imported)
    return _fitted(given, "calibration", arguments, lambda: given.table.to_calibration(*arguments))


def make_states(settings: DesignSettings, key: str) -> States | None:
    """`key` is phase_states or gain_states."""
    given: GivenStates | None = getattr(settings, key)
    if given is None:
        return None
    layout = make_layout(settings)
    return _fitted(given, key, (layout,), lambda: given.table.to_states(layout))


def _fitted(given: Given, key: str, inputs: tuple[object, ...], make: Callable[[], Made]) -> Made:
    """What `make` gives. A refusal names the file, and offers to go on without it."""
    try:
        return given.built(inputs, make)
    except NullsectorError as error:
        named = error.reworded(f"{given.source}: {error}")
        named.suggestion = error.suggestion or {key: None}
        raise named from None


def measured_files(settings: DesignSettings) -> Iterator[Given]:
    for given in (settings.calibration, settings.phase_states, settings.gain_states):
        if given is not None:
            yield given
