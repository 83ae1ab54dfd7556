"""The words and units that headers are written in, all in lower case."""

import re
from typing import NamedTuple


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: key for key, words in groups.items() for word in words.split()}


WORDS = _by_word(
    {
        "x": "x xpos posx xcoord",
        "y": "y ypos posy ycoord",
        "z": "z zpos posz zcoord",
        "east": "e east easting eastings",
        "north": "n north northing northings",
        "up": "u up h ht hgt height heights alt altitude elev elevation elevations vertical vert "
        "höhe hoehe hauteur altura hoogte",
        "down": "down depth depths tiefe profondeur",
        "position": "pos position positions coordinates coords xyz location locations offset",
        "spacing": "spacing pitch gap separation radius",
        "geographic": "lat latitude lon lng long longitude",
        "name": "name names label labels",
        "id": "id index idx no nr num number element elem antenna ant mic microphone hydrophone "
        "sensor station tile pad stand",
        "panel": "panel subarray module group board cluster",
        "state": "on off enabled enable disabled active status state flag flagged dead failed used",
        "real": "re real",
        "imag": "im imag imaginary",
        "magnitude": "mag magnitude amp ampl amplitude abs taper voltage current",
        "phase": "phase pha phs ph arg",
        "weight": "w wt wgt weight weights weighting excitation",
        "field": "field value values pattern patterns",
        "angle": "angle angles theta θ",
        "frequency": "freq frequency",
        "unit": "unit units",
        # Whole numbers under these are labels.
        "detail": "serial sn channel ch chan port input receiver rx slot row col column ring arm "
        "beam pol mount dish note notes remark remarks comment comments",
        # These cannot change an element's response.
        "aside": "diam diameter cost price date year temperature sigma std stdev sd "
        "uncertainty accuracy tolerance tol",
    }
)
QUALIFIERS = ("id", "detail", "field", "weight", "position")
"""Meanings that yield to a more specific word, as in "x position". The weakest is first."""
FILLERS = {
    *("coord", "coordinate", "loc", "local", "axis", "part", "of", "ecef", "itrf", "enu", "ned"),
    *("rel", "relative", "norm", "normalized", "normalised", "shift", "shifter", "setting"),
    *("tower", "mast", "pole", "etrs", "etrf", "itrs", "wgs", "gps", "geodetic", "geocentric"),
}
COMPONENTS = {"total", "phi", "lhcp", "rhcp", "co", "copol"}
ELEMENT_WORDS = {"element", "elem", "antenna", "ant", "port", "source", "channel", "n", "index"}
REWORDINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in {
        r"^([xyz])([ckm]?m)$": r"\1 \2",
        r"sub[-_ ]array|tile[-_ ]group": "subarray",
        r"phase[-_ ]angle": "phase",
        r"^db[-_ ](down|below.*)|^down (?=[(\[]db)": "loss (db) ",
        r"(?<!/m)(\^|\*\*) ?2|squared": " power",
        r"^\|[efw]\|": "magnitude",
        r"(?<![a-z])(?:r?e[-_ ]?(total|theta|phi|lhcp|rhcp|l3x|l3y|co|field)|re[xyz])\b": "field",
        # A height's datum is only a shift of the origin.
        r"(?<![a-z])([ab]\.?[gs]\.?l\b\.?|a?msl|above[a-z_ ]*(level|ground|datum))": "",
        r"ellipsoidal|orthometric": "",
        r"[(\[]([a-z]+),? *(?:positive |\+)?(up|down)(?:wards?)?[)\]]": r" \2 (\1)",
        r"\((positive)\)|positive(?=[-_ ](up|down))|(?<=below)[a-z_ ]*(surface|level)": "",
        r"(?<=depth)[-_ ]below": "",
    }.items()
]

POWER = re.compile(
    r"gain|directiv|power|pwr|eirp|intensity|gewinn|grlz|dbi|^dir(?!ec)|^g(tot[a-z]*)?\b(?!/)"
    r"|ganancia|ganho|guadagno|^g_|^[gd]_?(theta|phi|tot)|^p ?/ ?p|^g ?/ ?g"
)
FIELD_RATIO = re.compile(r"(volt(age)?|amplitude|field|current)[-_ ]gain")
LOSS = re.compile(r"loss|atten|^att(n|_|\b)|^il\b|rejection|suppression|back.?off|d(ä|ae)mpfung")
DOWNWARD = re.compile(r"down|depth|tiefe|profondeur")
OTHER_QUANTITY = re.compile(r"err(or|\b)|cross|x.?pol|return|axial|ripple|noise|antenna.?factor")
"""Words that make a header mean something else, as in "gain error" or "cross-polar gain"."""

FUNCTIONS: dict[str, tuple[str, str | None]] = {
    **dict.fromkeys(("mag", "abs", "normalize"), ("magnitude", None)),
    **dict.fromkeys(("db", "db10", "db20", "dbw"), ("magnitude", "dB")),
    **dict.fromkeys(("db10normalize", "db20normalize"), ("magnitude", "dB")),
    "dbm": ("magnitude", "dBm"),
    **dict.fromkeys(("re", "real"), ("real", None)),
    **dict.fromkeys(("im", "imag"), ("imag", None)),
    **dict.fromkeys(("phase", "arg", "angle"), ("phase", None)),
    **dict.fromkeys(("ang_deg", "cang_deg", "ang_deg_val", "cang_deg_val"), ("phase", "degrees")),
    **dict.fromkeys(("ang_rad", "cang_rad"), ("phase", "radians")),
}
"""The meaning and the unit that each function of a report gives its column."""


class Scale(NamedTuple):
    """A value v is the amplitude ``(factor * v)**exponent``, or ``factor * 10**(v / decade_db)``.

    An `exponent` of None leaves it to the header whether the value is a field or a power.
    """

    factor: float = 1.0
    exponent: float | None = None
    decade_db: float | None = None


SCALES = {
    "linear": Scale(),
    "%": Scale(1e-2),
    **{prefix + "V": Scale(size, 1) for prefix, size in (("", 1), ("m", 1e-3), ("u", 1e-6))},
    "power": Scale(1, 0.5),
    **{
        prefix + "W": Scale(size, 0.5)
        for prefix, size in (("", 1), ("k", 1e3), ("m", 1e-3), ("u", 1e-6))
    },
    "dB": Scale(decade_db=20),
    "dBW": Scale(decade_db=20),
    "dBm": Scale(1e-3**0.5, decade_db=20),
    "dB20 of a power": Scale(decade_db=40),
    "dB10 of a field": Scale(decade_db=10),
}
POWER_UNITS = ("W", "kW", "mW", "uW", "dBW", "dBm")
ANGLE_UNITS = ("degrees", "radians")
UNITS = _by_word(
    {
        "degrees": "deg degs degree degrees °",
        "radians": "rad rads radian radians",
        "dB": "db dbi dbic dbd dbc dbr dbv dbμv dbuv dbfs decibel decibels",
        "dBW": "dbw",
        "dBm": "dbm dbmw",
        "linear": "linear lin",
        "V": "v volt volts",
        "mV": "mv",
        "uV": "uv μv",
        "W": "w watt watts",
        "kW": "kw",
        "mW": "mw milliwatt milliwatts",
        "uW": "uw μw",
    }
)
BRACKETED_UNITS = _by_word(
    {
        "linear": "- ratio abs absolute numeric a.u normalized normalised",
        "%": "% percent",
        "dB": "dbv/m dbμv/m dbuv/m dbspl",
        "V": "v/m v/v vrms a pa",
        "mV": "mv/m ma",
        "W": "w/w w/sr w/m2 w/m^2",
    }
)
