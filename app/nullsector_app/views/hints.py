"""The lines of help under the controls that change with the design or with its method."""

import numpy as np

from nullsector.model.design import Design
from nullsector.model.pdfs import PDFS
from nullsector.pattern.search.specification import main_lobe_half_width
from nullsector.plots.viewpoint import Viewpoint
from nullsector.plots.wording import angle_of, number
from nullsector.units import format_metres, parse_frequency
from nullsector_app.settings.design import DesignSettings
from nullsector_app.views.as_typed import length_as_typed
from nullsector_app.views.wording import percent

_COMPASS_HINTS = {
    "look": "A bearing and an elevation, as az=140,el=5.",
    "null": "Such as az=250,el=5; az=30,el=20.",
    "sector": "A range of u, from west to east over the zenith. For bearings, use Null regions.",
    "region": "az=245:255,el=0:10, or az=-10:10,el=0:10 across north, or disc:az=90,el=45,r=3deg, "
    "or horizon.",
    "null_spacing": "The largest step in u and v between a region's nulls.",
    "cut": "The bearing along which the cut through the beam runs.",
}
METHOD_HINTS = {
    "min-variance": "Exact nulls that position errors disturb least. It is not MVDR: for MVDR, "
    "choose Maximum SINR.",
    "min-sector-power": "The least power in the sectors, averaged over the errors.",
    "least-squares": "Exact nulls, with the least change to a tapered pattern.",
    "max-gain": "The greatest directivity that exact nulls allow.",
    "max-sinr": "Nulls as deep as known interferers call for. With a uniform taper, this is MVDR.",
    "phase-only": "Nulls from the phases alone. The taper's magnitudes stay.",
    "selected-elements": "Least squares, in which only some elements change.",
    "subarrays": "Least squares, with one control for each group of neighbours.",
    "mask": "The weights that stay furthest under the mask and the required levels.",
    "given": "The weights of an imported layout, as they are.",
}


def design_hints(settings: DesignSettings, design: Design) -> dict[str, str]:
    tolerance = design.tolerance
    wavelength = settings.wavelength
    meaning = PDFS[tolerance.pdf].delta_means.capitalize()
    delta, rms = (length_as_typed(settings, size) for size in (tolerance.delta, tolerance.rms))
    hints = {
        "delta": f"How far each element may stray from its place. {meaning} {delta}; "
        f"rms shift {rms}."
    }
    if settings.applies("outline") and settings.outline == "circle":
        hints["elements"] = f"The circle keeps {len(design.layout):,} of these elements."
    elif settings.geometry == "triangular":
        _, counts = np.unique(design.layout.positions[:, 1], return_counts=True)
        hints["elements"] = f"A lattice of {counts[0]} columns along x by {len(counts)} rows."
    elif settings.geometry == "ring":
        radius = length_as_typed(settings, float(design.layout.positions[:, 0].max()), "spacing")
        which = "The ring" if settings.rings is None else f"The outermost of {settings.rings}"
        hints["elements"] = f"{which} has a radius of {radius}. Write 1+6+12 for several rings."
    elif settings.geometry == "grid":
        columns, rows = (len(set(axis)) for axis in design.layout.positions[:, :2].T.tolist())
        hints["elements"] = f"A grid of {columns} columns along x by {rows} rows along y."
    if design.facing == "zenith":
        hints |= _COMPASS_HINTS
        if settings.geometry == "cylinder":
            hints["facing"] = "The cylinder lies on its side, with its axis pointing north."
    if settings.finds_beam:
        look = Viewpoint(design.facing).direction(design.look, planar=settings.is_planar)
        hints["look"] = f"The given weights point at {look}."
    if design.mask is not None and not design.mask.corners:
        width = main_lobe_half_width(design)
        pole = "the zenith" if design.facing == "zenith" else "broadside"
        hints["main_lobe"] = (
            f"The mask starts {number(width, 3)} from the beam, which is {angle_of(width)} at "
            f"{pole}. Give it in u, or as 5°."
        )
        if design.covers_sphere:
            hints["main_lobe"] = f"The mask starts {angle_of(width)} from the beam. Give an angle."
    if design.bandwidth:
        band = percent(design.bandwidth)
        hints["bandwidth"] = f"{band} of the frequency, edge to edge. The nulls widen to cover it."
    if design.delays is not None:
        longest = float(design.delays.max())
        hints["delay"] = f"The longest delay is {number(longest, 3)} periods."
        if settings.frequency is not None:
            nanoseconds = 1e9 * longest / parse_frequency(settings.frequency)
            hints["delay"] += f" That is {number(nanoseconds, 3)} ns."
    if (warp := chosen_warp_length(settings, design)) is not None:
        hints["warp_length"] = warp
    if wavelength is not None:
        hints["frequency"] = f"λ is {format_metres(wavelength)}. Lengths can be typed as 5mm."
        span = length_as_typed(settings, design.layout.aperture, "aperture")
        hints["aperture"] = f"The array spans {span}."
    return hints


def chosen_warp_length(settings: DesignSettings, design: Design) -> str | None:
    """Says what length a warp was given, where the user gave none."""
    shared = design.tolerance.shared
    if settings.warp_length is not None or shared is None or shared.warp_length is None:
        return None
    size = length_as_typed(settings, shared.warp_length, "warp")
    return f"The warp is taken to change over {size}, a quarter of the array's extent."
