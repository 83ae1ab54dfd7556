"""From the antennas' settings to the library's element pattern and coupling.

What is built from imported data is kept with that data, so a slider's move builds nothing.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from nullsector.exceptions import InputError, NullsectorError
from nullsector.files.element_table import ElementTable
from nullsector.files.imported_patterns import PatternPairing
from nullsector.model.antennas.coupling import Coupling
from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.antennas.elements import ElementPattern, TabulatedElement
from nullsector.model.layout import Layout
from nullsector.model.tapers import Chebyshev, Taylor
from nullsector.units import parse_frequency
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import Given, GivenFarFields, GivenLayout, GivenNetwork
from nullsector_app.settings.kinds import write_frequency
from nullsector_app.settings.syntax.options import parse_element, parse_taper

# Sound dies within a millimetre or so above these, so the waves that are meant are radio.
_HIGHEST_SOUND_HZ = {"air": 1e7, "water": 1e8}
_UNTOLD_PHASES = (
    "Its data do not tell whether the phases refer to each element or to the origin, and they were "
    "taken to refer to each element. Give the pattern phase to settle it."
)


def pattern_changes(given: GivenFarFields, use_layout: bool = True) -> dict[str, object]:
    """The settings that importing far fields makes, with the layout of a map if there is one."""
    changes: dict[str, object] = {"element": "patterns", "patterns": given}
    if use_layout and (layout := given.imported.layout) is not None:
        changes |= {"geometry": "given", "layout": GivenLayout.from_imported(layout, given.source)}
    return changes | frequency_change(given.imported.frequency)


def network_changes(given: GivenNetwork) -> dict[str, object]:
    return {"coupling": "given", "network": given} | frequency_change(given.imported.frequency)


def frequency_change(hertz: float | None) -> dict[str, object]:
    return {} if hertz is None else {"frequency": write_frequency(hertz)}


def refuse_clashes(settings: DesignSettings) -> None:
    """Settings that are each valid, and cannot be combined."""
    given = settings.patterns
    speed = (settings.speed or "").lower()
    highest = _HIGHEST_SOUND_HZ.get(speed)
    if highest and settings.frequency and parse_frequency(settings.frequency) > highest:
        raise InputError(
            f"The wave speed {speed} is that of sound, and {settings.frequency} is a radio "
            "frequency: for radio waves choose the speed light, or give a speed in m/s.",
            arguments=["speed"],
            suggestion={"speed": "light"},
        )
    has_dipoles = settings.coupling == "dipoles" or settings.element_is_dipole
    if settings.is_sound and (given is not None or has_dipoles):
        what = "Dipoles have" if given is None else f"{given.source} holds"
        dipoles_key = "element" if settings.element_is_dipole else "coupling"
        raise InputError(
            f"{what} electric fields, and the wave speed is that of sound: leave one of them out.",
            arguments=[dipoles_key if given is None else "patterns", "speed"],
        )
    if given is not None and len(given.imported) > 1 and settings.coupling != "none":
        raise InputError(
            f"{given.source} has a pattern for each element, and embedded patterns already hold "
            "the coupling, which would be counted twice: choose the coupling none, or import one "
            "pattern for all elements.",
            arguments=["coupling"],
            suggestion={"coupling": "none"},
        )
    _refuse_taper_on_one_ring(settings)


def _refuse_taper_on_one_ring(settings: DesignSettings) -> None:
    if settings.geometry != "ring" or settings.outward or "+" in (settings.rings or ""):
        return
    taper = parse_taper(settings.taper) if settings.applies("taper") else None
    if isinstance(taper, Chebyshev | Taylor):
        raise InputError(
            f"A {type(taper).__name__} taper falls from the centre to the edge, and every element "
            "of one ring is on the edge: use the taper uniform, concentric rings such as 1+6+12, "
            "or a mask.",
            arguments=["taper"],
            suggestion={"taper": "uniform"},
        )


def make_element(settings: DesignSettings, layout: Layout) -> ElementPattern | None:
    if settings.element_is_patterns:
        return pairing(settings, layout).element
    if settings.element_is_given:
        return table_in_force(settings, layout)[1]
    return None if settings.element is None else parse_element(settings.element)


def make_coupling(settings: DesignSettings, layout: Layout) -> Coupling | None:
    if settings.coupling == "none":
        return None
    if settings.coupling == "dipoles":
        impedance = settings.port_impedance
        return DipoleCoupling() if impedance is None else DipoleCoupling(impedance)
    if (given := settings.network) is None:
        raise _missing("an imported S-matrix", "another coupling", "coupling")
    options = coupling_options(settings)
    with _naming_settings(settings, without={"coupling": "none"}):
        return given.built(
            _key(layout, options), lambda: given.imported.to_coupling(layout, **options)
        )


def coupling_options(settings: DesignSettings) -> dict[str, Any]:
    """The arguments of `ImportedNetwork.to_coupling`."""
    ports = {"radiates": settings.radiates, "port_impedance": settings.port_impedance}
    return _band(settings) | ports


def pattern_options(settings: DesignSettings) -> dict[str, Any]:
    """The arguments of `ImportedPatterns.to_element`."""
    given = settings.layout_in_force
    options = _band(settings) | {"phase": _phase(settings)}
    if given is not None and not given.frame.is_identity:
        options |= {"frame": given.frame, "units": given.units}
    return options


def referred_table(
    settings: DesignSettings, layout: Layout
) -> tuple[ElementTable, TabulatedElement]:
    """For an import, which must ask where the phases refer to if the data do not tell."""
    table, element, doubt = table_in_force(settings, layout)
    if doubt is not None:
        raise doubt.reworded(str(doubt))
    return table, element


def table_in_force(
    settings: DesignSettings, layout: Layout
) -> tuple[ElementTable, TabulatedElement, InputError | None]:
    """The element table with each phase referred to its own element, its pattern, and any doubt.

    In doubt the phases are taken as they are, so that a stored design runs as it always did.
    """
    if (given := settings.element_table) is None:
        raise _missing("an imported element table", "another element pattern", "element_table")

    def build() -> tuple[ElementTable, TabulatedElement, InputError | None]:
        table = ElementTable(given.angles, given.values)
        doubt = None
        try:
            table = table.referred_to_elements(layout, _phase(settings))
        except InputError as error:
            if "pattern_phase" not in error.arguments:
                raise
            doubt = error.with_traceback(None)
        return table, table.to_element(), doubt

    return given.built(_key(layout, {"phase": settings.pattern_phase}), build)


def antenna_notes(settings: DesignSettings) -> tuple[str, ...]:
    """How far fields and networks were read, and how patterns were fitted to the layout."""
    notes: list[tuple[Given, tuple[str, ...]]] = []
    if (patterns := settings.patterns) is not None:
        notes.append((patterns, patterns.notes + pairing(settings, make_layout(settings)).notes))
    if (table := settings.element_table) is not None:
        notes.append((table, table_in_force(settings, make_layout(settings))[0].notes))
    if (network := settings.network) is not None:
        notes.append((network, network.notes))
    return tuple(f"{given.source}: {' '.join(said)}" for given, said in notes if said)


def antenna_warnings(settings: DesignSettings) -> tuple[str, ...]:
    """What may be wrong with the way that far fields and networks were fitted to the design."""
    doubts: list[tuple[Given, tuple[str, ...]]] = []
    if (patterns := settings.patterns) is not None:
        doubts.append((patterns, pairing(settings, make_layout(settings)).warnings))
    table = settings.element_table
    if table is not None and table_in_force(settings, make_layout(settings))[2]:
        doubts.append((table, (_UNTOLD_PHASES,)))
    if (network := settings.network) is not None:
        doubts.append((network, network.imported.warnings(frequency=settings.frequency)))
    if (layout := settings.layout_in_force) is not None:
        doubts.append((layout, _turned_axes(settings, layout)))
    return tuple(f"{given.source}: {doubt}" for given, said in doubts for doubt in said)


def _turned_axes(settings: DesignSettings, layout: GivenLayout) -> tuple[str, ...]:
    """Settings that name an axis mean the design's, which an import may have turned."""
    rotation = layout.frame.rotation
    named = ["the dipoles"] * (settings.coupling == "dipoles" or settings.element_is_dipole)
    named += ["the polarisation"] * (settings.polarisation in ("x", "y", "theta", "phi"))
    if not named or np.allclose(rotation, np.eye(3), atol=0.02):
        return ()
    y = ", ".join(f"{part + 0.0:g}" for part in rotation[1].round(2))
    return (
        f"The layout was turned, and the axes of {' and '.join(named)} are the design's: its y is "
        f"({y}) in the file. To keep the file's axes, import it with the frame as-is.",
    )


def port_names(settings: DesignSettings, layout: Layout) -> tuple[str, ...] | None:
    """The solver's own name for each element's port, or else the layout's."""
    if settings.patterns is not None and len(settings.patterns.imported) == len(layout) > 1:
        return pairing(settings, layout).names
    if settings.network is not None and (names := settings.network.imported.names) is not None:
        return tuple(names[port] for port in settings.network.imported.port_order(layout))
    return layout.names


def pairing(settings: DesignSettings, layout: Layout) -> PatternPairing:
    if (given := settings.patterns) is None:
        raise _missing("imported far-field patterns", "another element pattern", "patterns")
    options = pattern_options(settings)
    with _naming_settings(settings, without={"element": None}):
        return given.built(_key(layout, options), lambda: given.imported.pair(layout, **options))


@contextmanager
def _naming_settings(settings: DesignSettings, *, without: dict[str, object]) -> Iterator[None]:
    """Turns the library's arguments that would settle a refusal into the settings that do.

    An imported layout cannot take another count, so its way out is to do `without` the data.
    """
    keys = {"phase": "pattern_phase", "layout": "layout" if settings.layout else "elements"}
    try:
        yield
    except NullsectorError as error:
        error.arguments = tuple(keys.get(name, name) for name in error.arguments)
        if settings.layout is not None and "elements" in error.suggestion:
            error.suggestion = without
        raise


def _band(settings: DesignSettings) -> dict[str, Any]:
    return {"frequency": settings.frequency, "bandwidth": settings.fractional_bandwidth}


def _phase(settings: DesignSettings) -> Any:
    return None if settings.pattern_phase == "auto" else settings.pattern_phase


def _key(layout: Layout, options: dict[str, Any]) -> Hashable:
    frame = options.get("frame")
    placed = frame and (frame.rotation.tobytes(), frame.origin.tobytes())
    return layout.positions.tobytes(), layout.names, *(options | {"frame": placed}).items()


def _missing(what: str, other: str, key: str) -> InputError:
    return InputError(
        f"This design needs {what}, and has none: import the file or open the design file, or "
        f"choose {other}.",
        arguments=[key],
    )
