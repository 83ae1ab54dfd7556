"""CSV going out: weights and curves, at full precision, with text that stays text."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from nullsector.exceptions import InputError
from nullsector.files._formats.excitation import Excitation
from nullsector.files._tables.table import as_text
from nullsector.units import WAVELENGTHS

WEIGHT_HEADERS = (
    *("x_wavelengths", "y_wavelengths", "z_wavelengths"),
    *("magnitude", "phase_deg", "real", "imag"),
)
# A spreadsheet would run the first kinds as formulas, and a reader would skip the comments.
_GUARDED = (*"=+-@＝＋－＠", *"#%!", "//", "'")


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and text[1:].startswith(_GUARDED) else text


def text_cell(text: str, plain: str = "_") -> str:
    """A cell that stays text. It is quoted unless it has only letters, digits and `plain`."""
    text = as_text(text)
    text = "'" + text if text.startswith(_GUARDED) else text
    if text.translate(dict.fromkeys(map(ord, plain))).isalnum():
        return text
    return '"' + text.replace('"', '""') + '"'


def csv_bytes(headers: Iterable[str], rows: Iterable[Iterable[str]]) -> bytes:
    text = "\n".join([",".join(map(text_cell, headers)), *map(",".join, rows), ""])
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def write_csv(excitation: Excitation) -> bytes:
    weights = excitation.weights
    names = excitation.names
    places = [f"{axis}_{excitation.units}" for axis in "xyz"]
    headers = ["element" if names is None else "name", *places, *WEIGHT_HEADERS[3:]]
    parts = [np.abs(weights), np.angle(weights, deg=True), weights.real, weights.imag]
    columns = [excitation.positions, *parts]
    if excitation.physical and excitation.units == WAVELENGTHS:
        headers += ["x_m", "y_m", "z_m"]
        columns.append(excitation.metres)
    headers += excitation.delay_columns
    columns += excitation.delay_columns.values()
    if excitation.normals is not None:
        headers += ["nx", "ny", "nz"]
        columns.append(excitation.normals)
    if excitation.turns_deg is not None:
        headers.append("turn_deg")
        columns.append(excitation.turns_deg)
    # CSV has no comments, so a last column names the frame wherever there are two to tell apart.
    frame = ["file"] if excitation.in_file_frame else ["design"] * excitation.is_moved
    labels = names or map(str, range(1, len(weights) + 1))
    rows = zip(labels, np.column_stack(columns).tolist(), strict=True)
    cells = ([text_cell(name), *map(repr, row), *frame] for name, row in rows)
    return csv_bytes(headers + ["frame"] * len(frame), cells)


def curves_csv(columns: Mapping[str, ArrayLike | None]) -> bytes:
    r"""Real columns of one length as CSV. A column that is None is left out.

    >>> curves_csv({"u": [0, 0.5], "power": [1, 1e-7], "simulated": None})
    b'u,power\n0.0,1.0\n0.5,1e-07\n'
    """
    arrays = {}
    for name, values in columns.items():
        if values is None:
            continue
        try:
            array = np.asarray(values)
        except ValueError:
            array = np.empty(())
        if array.ndim != 1 or array.dtype.kind not in "iuf" or not np.isfinite(array).all():
            raise InputError(f"The curve {name!r} must be one row of finite real numbers.")
        arrays[str(name)] = array.astype(np.float64)
    if len({len(array) for array in arrays.values()}) != 1:
        raise InputError("Give at least one curve, and the same number of points in each.")
    return csv_bytes(
        arrays, (map(repr, row.tolist()) for row in np.column_stack([*arrays.values()]))
    )
