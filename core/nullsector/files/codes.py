"""The codes that set the hardware, going out."""

import numpy as np
from numpy.typing import NDArray

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats.spreadsheet import csv_bytes, text_cell
from nullsector.model.layout import Layout
from nullsector.synthesis import Solution
from nullsector.synthesis.rounding.controls import Whole


def export_codes(layout: Layout, solution: Solution) -> bytes:
    r"""Make a CSV file of the codes that set each channel's phase shifter and attenuator.

    Its columns are element, counted from 1, phase_code and gain_code. If some weight is zero, a
    column "on" has 0 for the channels to switch off. If the design has a time delay, a column
    delay_periods has the delays that go with the codes. If the layout has names, they come last.

    Parameters
    ----------
    layout : Layout
        The elements.
    solution : Solution
        Weights that were found with a `Quantiser`.

    Returns
    -------
    bytes
        The file's content.

    Raises
    ------
    InputError
        If the phases or the amplitudes were not rounded, and so have no codes.

    Examples
    --------
    >>> import nullsector as ns
    >>> layout = ns.periodic_line(2)
    >>> found = ns.synthesize(ns.Design(layout), ns.Given([1, -0.5j]), quantiser=ns.Quantiser(3, 4))
    >>> ns.files.export_codes(layout, found)
    b'element,phase_code,gain_code\n1,0,0\n2,6,12\n'
    """
    if not isinstance(solution, Solution) or len(solution.weights) != len(layout):
        raise InputError("Codes need the Solution that synthesize gave for the same layout.")
    on = None if solution.unrounded.all() else solution.unrounded != 0
    delays = None if solution.design is None else solution.design.delays
    columns = code_columns(layout, solution.phase_codes, solution.gain_codes, on, delays)
    return csv_bytes(columns, zip(*columns.values(), strict=True))


def code_columns(
    layout: Layout,
    phase_codes: Whole | None,
    gain_codes: Whole | None,
    on: NDArray[np.bool_] | None,
    delays: Floats | None,
) -> dict[str, list[str]]:
    """The cells of a table of codes, by header. With `on`, it says which channels are on."""
    if phase_codes is None:
        raise InputError(
            "The phases are not rounded, so they have no codes: give the phase shifters' bits or "
            "their states.",
            arguments=["phase_bits", "phase_states"],
        )
    if gain_codes is None:
        raise InputError(
            "The amplitudes differ and are not rounded, so they have no codes: give the "
            "attenuators' bits or their states, or use the method phase-only with no taper.",
            arguments=["attenuator_bits", "gain_states"],
        )
    columns = {
        "element": list(map(str, range(1, len(layout) + 1))),
        "phase_code": list(map(str, phase_codes)),
        "gain_code": list(map(str, gain_codes)),
    }
    if delays is not None:
        columns["delay_periods"] = list(map(repr, delays.tolist()))
    if on is not None:
        columns["on"] = [str(int(state)) for state in on]
    if layout.names is not None:
        columns["name"] = list(map(text_cell, layout.names))
    return columns
