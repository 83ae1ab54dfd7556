"""Real antennas: imported far fields, coupling and polarisation."""

from typing import Any

from nullsector.model.bounds import Allowed
from nullsector_app.settings.given import Data, GivenFarFields, GivenNetwork
from nullsector_app.settings.kinds import Choice, Number, Switch, growing_stops
from nullsector_app.settings.section import Rule, Section, setting
from nullsector_app.settings.syntax.numbers import OHMS

REAL_ELEMENTS = Rule(
    lambda settings: settings.element is not None or settings.coupling != "none",
    "with an element pattern, far-field patterns or coupling",
    first="element",
)
POLARISED = Rule(
    lambda settings: (
        settings.element_is_patterns
        or settings.element_is_dipole
        or (settings.coupling == "dipoles" and settings.element is None)
    ),
    "with far-field patterns, with the element dipole, or with coupled dipoles and no other "
    "element pattern",
    met_by=({"element": "dipole"},),
)
_WITH_NETWORK = Rule(
    lambda settings: settings.coupling == "given", "with an imported S-matrix", first="network"
)


def _has_coupling(settings: Any) -> bool:
    """By a coupling model, or in a pattern for each element."""
    if settings.element_is_patterns and settings.patterns is not None:
        return len(settings.patterns.imported) > 1 or settings.coupling != "none"
    table = settings.element_table if settings.element_is_given else None
    return settings.coupling != "none" or (table is not None and table.values[0].size > 1)


class AntennaSettings(Section):
    patterns: GivenFarFields | None = setting(
        None,
        Data(GivenFarFields),
        "Far-field patterns",
        "From HFSS, CST, Feko, GRASP or NEC: one for all elements, or one for each.",
        Rule(
            lambda settings: settings.element_is_patterns,
            "with the element pattern set to patterns",
        ),
        also="embedded element patterns, active element patterns, solver, HFSS, CST, Feko",
    )
    pattern_phase: str = setting(
        "auto",
        Choice({"auto": "As the data tell", "element": "Each element", "origin": "The origin"}),
        "Phases refer to",
        "Whether the patterns' phases are measured from each element or from the array's "
        "origin. The wrong choice counts each position twice, or not at all.",
        Rule(
            lambda settings: settings.element_is_patterns or settings.element_is_given,
            "with imported patterns",
            first="patterns",
        ),
        also="phase centre, phase center, phase reference",
    )
    coupling: str = setting(
        "none",
        Choice(
            {"none": "None", "dipoles": "Half-wave dipoles", "given": "Imported S-matrix"},
            {"dipole": "dipoles", "off": "none"},
        ),
        "Coupling",
        "Half-wave dipoles along y need no file.",
        also="mutual coupling, mutual impedance, crosstalk",
    )
    network: GivenNetwork | None = setting(
        None,
        Data(GivenNetwork),
        "S-matrix",
        "A Touchstone file, .sNp.",
        _WITH_NETWORK,
        also="S-parameters, scattering matrix, Touchstone, sNp",
    )
    radiates: str = setting(
        "current",
        Choice({"current": "Their current", "voltage": "Their voltage"}),
        "Elements radiate as",
        "Choose current for dipoles, and voltage for slots.",
        _WITH_NETWORK,
    )
    port_impedance: float | None = setting(
        None,
        Number(Allowed.POSITIVE, growing_stops(10, 600, 1), blank="auto", unit=OHMS),
        "Port impedance, Ω",
        "The impedance of the feeds. Auto is 50 for dipoles, and the file's own for an S-matrix.",
        Rule(lambda settings: settings.coupling != "none", "with coupling", first="coupling"),
        also="reference impedance, Z0, ohms, load",
    )
    coupling_drift: bool = setting(
        False,
        Switch(),
        "Coupling drifts",
        "Position errors change the coupling too. Off, it stays as drawn.",
        Rule(_has_coupling, "with coupling, or a pattern for each element", first="coupling"),
    )
    polarisation: str = setting(
        "auto",
        Choice(
            {
                "auto": "The array's own",
                "theta": "θ",
                "phi": "φ",
                "x": "x (Ludwig 3)",
                "y": "y (Ludwig 3)",
                "rhcp": "Right-hand circular",
                "lhcp": "Left-hand circular",
            },
            {"rcp": "rhcp", "lcp": "lhcp"},
        ),
        "Polarisation",
        "The polarisation of the beam. Nulls and sidelobes count the power in both polarisations.",
        POLARISED,
        also="copolar, co-pol",
    )


ANTENNA_KEYS = (*AntennaSettings.declarations(), "uncompensated", "copolar")
