"""The array: where its elements are, and what they are."""

from nullsector import units
from nullsector._common import limits
from nullsector.model.bounds import Allowed, Bounded
from nullsector_app.settings.given import Data, GivenLayout, GivenPattern
from nullsector_app.settings.kinds import (
    Choice,
    Length,
    Number,
    Phrase,
    Switch,
    Whole,
    even_stops,
    growing_stops,
)
from nullsector_app.settings.section import Rule, Section, either, setting
from nullsector_app.settings.syntax.numbers import DEGREES, count_of, ungrouped
from nullsector_app.settings.syntax.options import (
    parse_element,
    parse_rings,
    restate_element,
    restate_frequency,
)

GEOMETRIES = {
    "random": "Random line",
    "periodic": "Periodic line",
    "disc": "Random disc",
    "rectangle": "Random rectangle",
    "grid": "Square grid",
    "triangular": "Triangular lattice",
    "ring": "Ring or rings",
    "cylinder": "Cylinder or arc",
    "given": "Imported",
}
_GEOMETRY_SYNONYMS = {
    **dict.fromkeys(("ula", "uniform line", "uniform linear"), "periodic"),
    **dict.fromkeys(("ura", "upa", "rectangular grid"), "grid"),
    **dict.fromkeys(("triangle", "hexagonal", "hex"), "triangular"),
    **dict.fromkeys(("rings", "uca", "concentric rings"), "ring"),
    **dict.fromkeys(("arc", "cylindrical"), "cylinder"),
    **dict.fromkeys(("disk", "random disk"), "disc"),
}
ELEMENT_COUNT = count_of("element, antenna, microphone, mic, sensor")
ELEMENTS = Whole(
    Allowed.ELEMENTS,
    growing_stops(2, 1000, 1),
    unit=ELEMENT_COUNT,
)
SEED = Whole(Allowed.SEED)
# As in the paper, its plain pattern has a lobe of −6 dB in the example's sector.
EXAMPLE_SEED = 49
_SLOWEST_RADIO = units.parse_speed("light") / 1000


def with_geometry(*names: str) -> Rule:
    return Rule(
        lambda settings: settings.geometry in names,
        f"with the geometry {either(names)}",
        met_by=tuple({"geometry": name} for name in names),
        needs_on_screen=f"with the geometry {either([f'“{GEOMETRIES[name]}”' for name in names])}",
    )


RANDOM = with_geometry("random", "disc", "rectangle")
LATTICE = with_geometry("grid", "triangular")
GENERATED = Rule(
    lambda settings: settings.geometry != "given", "without an imported layout", first="geometry"
)
PLANAR = Rule(lambda settings: settings.is_planar, "to a planar array", first="geometry")


class ArraySettings(Section):
    elements: int = setting(
        20,
        ELEMENTS,
        "Elements N",
        "A count, or 32 at λ/2, or 12x8 for a grid.",
        GENERATED,
        also="number of elements, element count, antenna count, channels, microphones, sensors, N",
    )
    aperture: float | str = setting(
        100.0,
        Length(Allowed.APERTURE, growing_stops(1, 1000, 0.5)),
        "Aperture L",
        "The size of the array.",
        RANDOM,
        also="length, size, extent, diameter, width, L",
    )
    geometry: str = setting(
        "random",
        Choice(GEOMETRIES, _GEOMETRY_SYNONYMS),
        "Geometry",
        "How the elements are placed.",
        also="shape, array type, lattice, planar, linear, circular, conformal",
    )
    layout: GivenLayout | None = setting(
        None,
        Data(GivenLayout),
        "Layout file",
        "Positions from text, xlsx, npy, npz, mat or XML.",
        with_geometry("given"),
        also="positions, coordinates, my own array, import, weights file, CSV",
    )
    spacing: float | str = setting(
        0.5,
        Length(Allowed.POSITIVE, even_stops(0.1, 5, 0.05)),
        "Spacing",
        "The pitch, such as λ/2.",
        with_geometry("periodic", "grid", "triangular", "ring", "cylinder"),
        also="pitch, element spacing, separation, half-wave, dx, grating lobes",
    )
    row_spacing: float | str | None = setting(
        None,
        Length(Allowed.POSITIVE, even_stops(0.1, 5, 0.05), blank="auto"),
        "Row spacing",
        "The distance between rows, along y. Auto makes squares, or equilateral triangles.",
        LATTICE,
        also="row pitch, dy",
    )
    outline: str = setting(
        "rectangle",
        Choice(
            {"rectangle": "Rectangle", "circle": "Circle"},
            dict.fromkeys(("circular", "round", "disc", "disk"), "circle"),
        ),
        "Outline",
        "A circle cuts the corners off the lattice, so fewer than N elements remain.",
        LATTICE,
        also="circular aperture, boundary",
    )
    rings: str | None = setting(
        None,
        Phrase(parse_rings, blank="one"),
        "Rings",
        "The elements in each ring, from the centre outward, such as 1+6+12.",
        with_geometry("ring"),
        also="concentric",
    )
    height: float | str | None = setting(
        None,
        Length(Allowed.POSITIVE, growing_stops(1, 1000, 0.5), blank="as L"),
        "Height",
        "The rectangle's side along y.",
        with_geometry("rectangle"),
    )
    columns: int | None = setting(
        None,
        Whole(Bounded.between(1, limits.MAX_ELEMENTS), blank="auto", unit=count_of("column")),
        "Columns",
        "Elements in each row of the lattice or the cylinder.",
        with_geometry("grid", "triangular", "cylinder"),
        also="rows",
    )
    arc: float = setting(
        360.0,
        Number(Bounded.between(1, 360), even_stops(10, 360, 10), unit=DEGREES),
        "Arc",
        "Degrees from a row's first element to its last. 360 is a whole cylinder.",
        with_geometry("cylinder"),
        also="angular span",
    )
    outward: bool = setting(
        False,
        Switch(),
        "Face outward",
        "Each element faces away from the circle, cylinder or sphere that the layout lies on.",
        Rule(
            lambda settings: (
                settings.geometry == "ring"
                or (settings.geometry == "given" and not settings.layout_has_normals)
            ),
            "to a ring, or to an imported layout with no normals",
            first="geometry",
        ),
        also="normals, element orientation",
    )
    min_spacing: float | str = setting(
        0.0,
        Length(Allowed.NON_NEGATIVE, even_stops(0, 5, 0.05)),
        "Minimum spacing",
        "No two elements come closer.",
        RANDOM,
        also="closest distance, clearance",
    )
    seed: int = setting(
        EXAMPLE_SEED,
        SEED,
        "Seed",
        "Picks the layout and the sampled errors.",
        also="random seed, layout seed",
    )
    element: str | None = setting(
        None,
        Phrase(parse_element, blank="isotropic", restate=restate_element),
        "Element pattern",
        "isotropic, cardioid, dipole, or cos:q for a field of cos θ to the power q. After "
        "an import, given is the table and patterns is the far fields.",
        also="element factor, antenna pattern, cosine, patch, dipole, cardioid, isotropic",
    )
    element_table: GivenPattern | None = setting(
        None,
        Data(GivenPattern),
        "Element table",
        "A measured or simulated pattern against the angle.",
        Rule(lambda settings: settings.element_is_given, "with the element pattern set to given"),
        also="measured element pattern",
    )
    frequency: str | None = setting(
        None,
        Phrase(units.parse_frequency, blank="none", restate=restate_frequency),
        "Frequency",
        "Such as 1.4GHz. Lengths can then be typed as 5mm.",
        also="carrier, centre frequency, center frequency, wavelength, lambda, λ, GHz, MHz, "
        "kHz, units, metres, meters, millimetres, mm",
    )
    speed: str | None = setting(
        None,
        Phrase(units.parse_speed, blank="light", restate=ungrouped),
        "Wave speed",
        "In m/s, or air, water or seawater for sound.",
        Rule(
            lambda settings: settings.frequency is not None, "with a frequency", first="frequency"
        ),
        also="speed of sound, velocity, medium, acoustic, sonar, underwater",
    )

    @property
    def is_planar(self) -> bool:
        if self.geometry == "given":
            return self.layout is not None and not self.layout.is_line
        return self.geometry not in ("random", "periodic")

    @property
    def layout_has_normals(self) -> bool:
        return self.layout is not None and self.layout.normals is not None

    @property
    def layout_in_force(self) -> GivenLayout | None:
        """The imported layout, facing outward if that is asked for."""
        if self.layout is None or not self.outward or self.layout_has_normals:
            return self.layout
        return self.layout.outward

    @property
    def layout_names_panels(self) -> bool:
        given = self.layout if self.geometry == "given" else None
        return given is not None and given.panels is not None

    @property
    def element_is_given(self) -> bool:
        return (self.element or "").lower() == "given"

    @property
    def element_is_dipole(self) -> bool:
        return (self.element or "").lower() == "dipole"

    @property
    def element_is_patterns(self) -> bool:
        return (self.element or "").lower() == "patterns"

    @property
    def is_sound(self) -> bool:
        """Whether the waves are far too slow to be radio in any medium."""
        if self.frequency is None or self.speed is None:
            return False
        return units.parse_speed(self.speed) < _SLOWEST_RADIO

    @property
    def wavelength(self) -> float | None:
        """In metres, where there is a frequency."""
        if self.frequency is None:
            return None
        return units.wavelength(self.frequency, self.speed or "light")

    def in_wavelengths(self, length: float | str) -> float:
        return units.parse_length(length, self.wavelength) if isinstance(length, str) else length
