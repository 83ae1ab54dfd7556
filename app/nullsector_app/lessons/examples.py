"""Designs to start from. Each is made of settings alone, so it needs no file."""

from collections.abc import Mapping
from dataclasses import dataclass

from nullsector_app.lessons.board import BOARD
from nullsector_app.settings.study import Study


@dataclass(frozen=True)
class Example:
    """`settings` holds what a link would carry, by the key of each setting."""

    title: str
    summary: str
    settings: Mapping[str, str]

    def study(self) -> Study:
        return Study.of(self.settings)


EXAMPLES: Mapping[str, Example] = {
    "radar": Example(
        "Radar line",
        "48 elements at 3 GHz with a Taylor taper and 7-bit phases, nulling ground clutter.",
        {
            "geometry": "periodic",
            "elements": "48",
            "frequency": "3GHz",
            "method": "least-squares",
            "taper": "taylor:35",
            "look": "15deg",
            "sector": "-24deg:-20deg",
            "delta": "0.3mm",
            "gain_error": "0.2",
            "phase_error": "1.5",
            "phase_bits": "7",
            "mask": "-28",
            "tolerance.level": "-35",
            "view.axis": "degrees",
        },
    ),
    "satellite": Example(
        "Satellite terminal",
        "A 12 × 12 panel at 12 GHz that tracks one satellite and nulls its neighbour.",
        {
            "geometry": "grid",
            "elements": "144",
            "frequency": "12GHz",
            "element": "cos:1",
            "look": "az=20,el=25",
            "sector": "none",
            "region": "disc:az=5,el=25,r=2deg",
            "method": "min-sector-power",
            "delta": "0.2mm",
            "gain_error": "0.5",
            "phase_error": "4",
        },
    ),
    "terminal": Example(
        "Scanned terminal",
        "A 24 × 24 panel at 14.25 GHz, scanned under a mask in dBi, and the back-off it needs.",
        {
            "geometry": "grid",
            "elements": "576",
            "frequency": "14.25GHz",
            "element": "cos:0.65",
            "method": "least-squares",
            "taper": "taylor:33",
            "sector": "none",
            "region": "disc:az=-70,el=0,r=3deg",
            "delta": "0.05mm",
            "gain_error": "0.3",
            "phase_error": "2",
            # It starts where the widest of the beams has ended.
            "mask": "12deg:5dBi,48deg:-5dBi",
            "samples": "200",
            "tolerance.level": "-40",
            "scan.over": "look=az=0:30:15,el=0:30:15",
            "view.axis": "degrees",
            "view.tab": "scan",
        },
    ),
    "telescope": Example(
        "Radio telescope station",
        "96 antennas scattered over 30 m at 150 MHz, nulling a transmitter near the horizon.",
        {
            "geometry": "disc",
            "elements": "96",
            "frequency": "150MHz",
            "aperture": "30m",
            "min_spacing": "1.5m",
            "look": "az=10,el=15",
            "sector": "none",
            "region": "az=-80:-70,el=-5:5",
            "method": "min-sector-power",
            "delta": "3cm",
            "phase_error": "3",
        },
    ),
    "microphones": Example(
        "Microphone array",
        "48 microphones on a 1 m disc at 3 kHz, focused at 2 m, with a null on a second source.",
        {
            "geometry": "disc",
            "elements": "48",
            "frequency": "3kHz",
            "speed": "air",
            "aperture": "1m",
            "min_spacing": "8cm",
            "focus": "2m",
            "sector": "none",
            "null": "az=25,el=0",
            "method": "least-squares",
            "delta": "1mm",
            "gain_error": "0.5",
        },
    ),
    "dipoles": Example(
        "Coupled dipoles",
        "12 half-wave dipoles at 435 MHz, with weights that allow for their coupling.",
        {
            "geometry": "periodic",
            "elements": "12",
            "frequency": "435MHz",
            "coupling": "dipoles",
            "sector": "28deg:32deg",
            "method": "min-sector-power",
            "delta": "3mm",
            "view.axis": "degrees",
        },
    ),
    "ring": Example(
        "Ring on the ground",
        "12 upright dipoles at 145 MHz, with no coupling or ground, steered in compass bearings.",
        {
            "geometry": "ring",
            "elements": "12",
            "frequency": "145MHz",
            "spacing": "0.8m",
            "outward": "true",
            "element": "dipole",
            "facing": "zenith",
            "look": "az=140,el=5",
            "sector": "none",
            "region": "az=245:255,el=0:10",
            "method": "least-squares",
            "delta": "5mm",
            "gain_error": "0.1",
            "phase_error": "1",
            "show.az_el_cuts": "true",
        },
    ),
    "board": Example(
        "Eight-channel board",
        "One measured unit at 10.25 GHz, before and after its calibration, on 7-bit codes.",
        {
            "geometry": "periodic",
            "elements": "8",
            "frequency": "10.25GHz",
            "spacing": "14mm",
            "calibration": BOARD.packed,
            "look": "10deg",
            "sector": "none",
            "null": "-30deg",
            "method": "least-squares",
            "delta": "0.02mm",
            "gain_error": "0.05",
            "phase_error": "0.5",
            "phase_bits": "7",
            "attenuator_bits": "7",
            "gain_code": "linear",
            "rounding": "search",
            "view.axis": "degrees",
        },
    ),
}


def borrowed_settings(study: Study) -> frozenset[str]:
    """The keys of the design's settings that an example or a lesson chose, and not the user.

    A design comes from an example for as long as it has most of that example's settings.
    """
    design = study.design.changes()
    borrowed = study.design.declarations().keys() - design.keys()
    if study.view.lesson is not None:
        return frozenset(borrowed | design.keys())
    for example in EXAMPLES.values():
        settings = example.study().design.changes()
        same = {key for key, value in settings.items() if design.get(key) == value}
        if 2 * len(same) > len(settings):
            borrowed |= same
    return frozenset(borrowed)
