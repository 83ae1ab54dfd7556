"""Weights going out, each format in its own tool's convention."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats.cst import write_cst
from nullsector.files._formats.excitation import Excitation
from nullsector.files._formats.hfss import write_hfss, write_sources, write_volts, write_watts
from nullsector.files._formats.mat import write_mat
from nullsector.files._formats.npy import write_npz
from nullsector.files._formats.spreadsheet import write_csv
from nullsector.files.disk import FilePath, write_atomic
from nullsector.files.imported_layout import ImportedLayout
from nullsector.model.design import Design, checked_weights
from nullsector.model.layout import Layout
from nullsector.units import SPEED_OF_LIGHT, parse_frequency, parse_speed, wavelength


@dataclass(frozen=True)
class WeightFormat:
    """What a menu or a download needs to know of a format."""

    title: str
    suffix: str
    _write: Callable[[Excitation], bytes] = field(repr=False)

    @property
    def names_ports(self) -> bool:
        """Whether the file lists ports by name, and has no positions."""
        return self._write in (write_sources, write_watts, write_volts)


WEIGHT_FORMATS: Mapping[str, WeightFormat] = MappingProxyType(
    {
        "csv": WeightFormat("CSV", ".csv", write_csv),
        "npz": WeightFormat("NumPy", ".npz", write_npz),
        "mat": WeightFormat("MATLAB", ".mat", write_mat),
        "hfss": WeightFormat("Ansys HFSS", ".txt", write_hfss),
        "hfss-sources": WeightFormat("HFSS Edit Sources", "-sources.csv", write_sources),
        "hfss-watts": WeightFormat("HFSS modal ports", "-watts.csv", write_watts),
        "hfss-volts": WeightFormat("HFSS terminals", "-volts.csv", write_volts),
        "cst": WeightFormat("CST Studio Suite", ".tsv", write_cst),
    }
)


def export_weights(
    layout: Layout,
    weights: ArrayLike,
    format: str,
    *,
    frequency: str | float | None = None,
    speed: str | float = SPEED_OF_LIGHT,
    imported: ImportedLayout | None = None,
    frame: str = "design",
    ports: Sequence[str] | None = None,
    delays: ArrayLike | None = None,
) -> bytes:
    r"""Make a file of weights, in the convention of the tool that will read it.

    The weights are the same in both frames: a rotation turns the pattern with the array, and a
    shift only adds a phase that all elements share.

    Parameters
    ----------
    layout : Layout
        The positions and names of the elements.
    weights : array_like, shape (N,)
        The complex excitations.
    format : {"csv", "npz", "mat", "hfss", "hfss-sources", "hfss-watts", "hfss-volts", "cst"}
        "hfss" is a custom array file. The next three are tables for Edit Sources: in watts for
        modal ports, in volts for terminals, and for "hfss-sources" as the ports' names show.
    frequency : str or float, optional
        Such as "1.4GHz", or a number of hertz. "hfss" and "cst" need it.
    speed : str or float
        The wave speed in m/s, or "light" or "sound".
    imported : ImportedLayout, optional
        What `layout` was made from.
    frame : {"design", "file"}
        "file" gives the positions in the frame and units of the file that `imported` came from.
    ports : sequence of str, optional
        The names for Edit Sources. By default the layout's, or else 1:1, 2:1 and so on.
    delays : array_like, shape (N,), optional
        `Design.delays`. "csv", "npz" and "mat" then hold them too, with the phase that is left to
        each shifter. The solvers' formats hold the excitations at the centre frequency alone.

    Returns
    -------
    bytes
        The file's content.

    Raises
    ------
    InputError
        If the weights do not fit the layout, or the format or the frame lacks what it needs.

    Examples
    --------
    >>> import nullsector as ns
    >>> ns.files.export_weights(ns.Layout([0, 0.5]), [1, 0.5j], "hfss-sources")
    b'Source,Magnitude,Phase\n1:1,1W,0deg\n2:1,0.25W,90deg\n'
    """
    format = str(format).lower()
    if format not in WEIGHT_FORMATS:
        raise InputError(
            f"{format!r} is not a format for weights: use {', '.join(WEIGHT_FORMATS)}.",
            arguments=["format"],
        )
    if ports is not None and len(ports) != len(layout):
        raise InputError(
            f"{len(ports)} ports for {len(layout)} elements: give one each.", arguments=["ports"]
        )
    if frequency is not None:
        wavelength(frequency, speed)  # Refuses a pair that is out of range.
    form = WEIGHT_FORMATS[format]
    excitation = Excitation(
        positions=layout.positions,
        weights=checked_weights(Design(layout), weights),
        labels=tuple(map(str, ports)) if ports and form.names_ports else layout.names,
        frequency=None if frequency is None else parse_frequency(frequency),
        speed=parse_speed(speed),
        frame=None if imported is None else imported.frame,
        delays=None if delays is None else _checked_delays(delays, len(layout)),
        normals=layout.normals,
        turns_deg=layout.turns_deg,
    )
    if frame != "design":
        excitation = _in_file_frame(excitation, imported, frame)
    return form._write(excitation)


def _checked_delays(delays: ArrayLike, count: int) -> Floats:
    values = np.asarray(delays)
    if values.shape != (count,) or values.dtype.kind not in "iuf" or not np.isfinite(values).all():
        raise InputError(
            f"The delays must be {count:,} finite numbers of periods, one for each element.",
            arguments=["delays"],
        )
    return values.astype(np.float64)


def _in_file_frame(
    excitation: Excitation, imported: ImportedLayout | None, frame: str
) -> Excitation:
    if frame != "file":
        raise InputError(f"{frame!r} is not a frame: use design or file.", arguments=["frame"])
    if imported is None or imported.units is None:
        raise InputError(
            "The file's frame needs the imported layout, read with its units: give it, or use the "
            "frame design.",
            arguments=["imported", "frame"],
        )
    expected = imported.to_layout(frequency=excitation.frequency, speed=excitation.speed).positions
    if expected.shape != excitation.positions.shape or not np.allclose(
        expected, excitation.positions
    ):
        raise InputError(
            "The layout is not the imported one at this frequency and speed: give those that it "
            "was made with.",
            arguments=["imported", "frequency", "speed"],
        )
    positions = imported.frame.to_file(imported.coordinates)
    if not imported.frame.is_identity:  # Rounding gives back 14, and not 13.999999999999998.
        positions = positions.round(14 - int(np.log10(np.abs(positions).max() or 1) + 1)) + 0.0
    normals = excitation.normals
    return replace(
        excitation,
        positions=positions,
        normals=None if normals is None else normals @ imported.frame.rotation,
        units=imported.units,
        in_file_frame=True,
        straightened=imported.residual > 0,
    )


def write_weights(
    path: FilePath,
    layout: Layout,
    weights: ArrayLike,
    format: str,
    *,
    frequency: str | float | None = None,
    speed: str | float = SPEED_OF_LIGHT,
    imported: ImportedLayout | None = None,
    frame: str = "design",
    ports: Sequence[str] | None = None,
    delays: ArrayLike | None = None,
) -> None:
    """Write a file of weights. If that fails, a file that was there is left as it was.

    Parameters
    ----------
    path : str or path-like
        Where to write.
    layout, weights, format : Layout, array_like, str
        As for `export_weights`.
    frequency, speed, imported, frame, ports, delays : optional
        As for `export_weights`.

    Raises
    ------
    InputError
        As `export_weights` does, or if the path cannot be written.

    Examples
    --------
    >>> import nullsector as ns
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "weights.csv")
    ...     ns.files.write_weights(path, ns.Layout([0, 0.5]), [1, 1j], "csv")
    ...     path.read_text().splitlines()[2]
    '2,0.5,0.0,0.0,1.0,90.0,0.0,1.0'
    """
    data = export_weights(
        layout,
        weights,
        format,
        frequency=frequency,
        speed=speed,
        imported=imported,
        frame=frame,
        ports=ports,
        delays=delays,
    )
    write_atomic(path, data)
