"""The weights of every beam of a scan, going out as one table."""

import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from nullsector.exceptions import InputError
from nullsector.files._formats.excitation import delay_columns
from nullsector.files._formats.mat import mat_bytes, normal_angles
from nullsector.files._formats.spreadsheet import csv_bytes, text_cell
from nullsector.files._tables.table import as_text
from nullsector.files.codes import code_columns
from nullsector.model.layout import Layout
from nullsector.studies.scan.results import Scan, ScanCase

# The cases that have weights, each with its number in the scan, counted from 1.
_Beams = Sequence[tuple[int, ScanCase]]
_Columns = Mapping[str, Sequence[str]]


def export_beam_table(scan: Scan, format: str) -> bytes:
    r"""Make one file with the weights of every case of a scan.

    Refused cases are left out. The others keep their numbers in the scan, counted from 1. Beams
    that are steered by time delay have their delays too, as in `export_weights`.

    Parameters
    ----------
    scan : Scan
    format : {"csv", "codes", "npz", "mat"}
        "csv" has a row for each element of each beam, and so has "codes", with the columns of
        `export_codes`. In "npz" the weights are (K, N). In "mat" they are (N, K) and conjugated,
        as MATLAB's array functions expect.

    Returns
    -------
    bytes
        The file's content.

    Raises
    ------
    InputError
        If no case has weights, "codes" finds them not rounded, or "npz" or "mat" finds that the
        number of elements varies.

    Examples
    --------
    >>> import nullsector as ns
    >>> found = ns.scan(ns.Design(ns.periodic_line(2)), [0, 0.5], quantiser=ns.Quantiser(3))
    >>> print(export_beam_table(found, "codes").decode(), end="")
    beam,value,u,v,element,phase_code,gain_code
    1,0.0,0.0,0.0,1,0,0
    1,0.0,0.0,0.0,2,0,0
    2,0.5,0.5,0.0,1,1,0
    2,0.5,0.5,0.0,2,7,0
    """
    if not isinstance(scan, Scan):
        raise InputError("A beam table needs the Scan that `scan` gave.")
    write = _WRITERS.get(str(format).lower())
    if write is None:
        raise InputError(
            f"{format!r} is not a format for a beam table: use {', '.join(_WRITERS)}.",
            arguments=["format"],
        )
    beams = [(n, case) for n, case in enumerate(scan.cases, start=1) if case.refused is None]
    if not beams:
        raise InputError("No case of the scan has weights, so there is no beam table.")
    if len({case.delays is None for _, case in beams}) > 1:
        raise InputError("Only some of the cases have a time delay: export the two kinds apart.")
    return write(beams)


def _layout(case: ScanCase) -> Layout:
    assert case.layout is not None
    return case.layout


def _cosines(case: ScanCase, with_w: bool) -> list[float]:
    assert case.look is not None
    return [case.look.u, case.look.v, float(case.look.vector[2])][: 2 + with_w]


def _looks_behind(beams: _Beams) -> bool:
    """Whether u and v leave a beam's side open, so that the table needs w = cos θ too."""
    return any(case.look is not None and case.look.behind for _, case in beams)


def _table(beams: _Beams, columns_of: Callable[[ScanCase], _Columns]) -> bytes:
    with_w = _looks_behind(beams)

    def rows() -> Iterator[list[str]]:
        for number, case in beams:
            value = case.value
            cell = repr(float(value)) if isinstance(value, Real) else text_cell(str(value))
            beam = [str(number), cell, *map(repr, _cosines(case, with_w))]
            yield from ([*beam, *row] for row in zip(*columns_of(case).values(), strict=True))

    return csv_bytes(["beam", "value", *"uvw"[: 2 + with_w], *columns_of(beams[0][1])], rows())


def _write_csv(beams: _Beams) -> bytes:
    def columns_of(case: ScanCase) -> _Columns:
        layout = _layout(case)
        weights = np.asarray(case.weights)
        numbers = {
            "element": np.arange(1, len(weights) + 1),
            **{f"{axis}_wavelengths": layout.positions[:, n] for n, axis in enumerate("xyz")},
            "magnitude": np.abs(weights),
            "phase_deg": np.angle(weights, deg=True),
            "real": weights.real,
            "imag": weights.imag,
            **delay_columns(weights, case.delays),
        }
        if layout.normals is not None:
            numbers |= dict(zip(("nx", "ny", "nz"), layout.normals.T, strict=True))
        if layout.turns_deg is not None:
            numbers["turn_deg"] = layout.turns_deg
        columns = {name: list(map(repr, values.tolist())) for name, values in numbers.items()}
        if layout.names is not None:
            columns["name"] = list(map(text_cell, layout.names))
        return columns

    return _table(beams, columns_of)


def _write_codes(beams: _Beams) -> bytes:
    some_are_off = not all(np.asarray(case.weights).all() for _, case in beams)

    def columns_of(case: ScanCase) -> _Columns:
        on = np.asarray(case.weights) != 0 if some_are_off else None
        return code_columns(_layout(case), case.phase_codes, case.gain_codes, on, case.delays)

    return _table(beams, columns_of)


def _arrays(beams: _Beams) -> dict[str, Any]:
    """Weights (K, N), and positions (N, 3), or (K, N, 3) where the cases move the elements.

    Any normals and turns are laid out as the positions are.
    """
    cases = [case for _, case in beams]
    layouts = [_layout(case) for case in cases]
    if len(set(map(len, layouts))) > 1:
        raise InputError(
            "The cases have different numbers of elements, which one array cannot hold: export csv."
        )
    with_w = _looks_behind(beams)
    are_numbers = all(isinstance(case.value, Real) for case in cases)
    arrays = {
        "beam": np.array([number for number, _ in beams]),
        "value": np.array([(float if are_numbers else str)(case.value) for case in cases]),
        "look": np.array([_cosines(case, with_w) for case in cases]),
        "weights": np.array([case.weights for case in cases]),
    }
    for name in ("positions", "normals", "turns_deg"):
        each = [getattr(layout, name) for layout in layouts]
        if all(values is not None for values in each):
            is_fixed = all(np.array_equal(values, each[0]) for values in each)
            arrays[name] = each[0] if is_fixed else np.array(each)
    if cases[0].delays is not None:
        arrays |= delay_columns(arrays["weights"], np.array([case.delays for case in cases]))
    if layouts[0].names is not None:
        arrays["names"] = np.array(list(map(as_text, layouts[0].names)))
    return arrays


def _write_npz(beams: _Beams) -> bytes:
    stream = io.BytesIO()
    np.savez_compressed(
        stream,
        **_arrays(beams),
        units="wavelengths",
        convention="nullsector: weights are beams x N, and look is (u, v). Beam b's pattern toward "
        "the unit vector k is exp(2j*pi*positions @ k) @ weights[b], with no conjugate.",
    )
    return stream.getvalue()


def _write_mat(beams: _Beams) -> bytes:
    arrays = _arrays(beams)
    names = arrays.pop("names", None)
    if "normals" in arrays:
        arrays["element_normal"] = normal_angles(arrays["normals"])
    variables = {name: array.T for name, array in arrays.items()}
    variables["weights"] = variables["weights"].conj()
    variables["units"] = "wavelengths"
    variables["convention"] = (
        "nullsector: positions are 3 x N, weights N x beams, and look is [u; v]. The responses "
        "are weights' * steervec(positions, [az; el]). The excitations are conj(weights)."
    )
    return mat_bytes(variables, None if names is None else names.tolist())


_WRITERS: Mapping[str, Callable[[_Beams], bytes]] = {
    "csv": _write_csv,
    "codes": _write_codes,
    "npz": _write_npz,
    "mat": _write_mat,
}
