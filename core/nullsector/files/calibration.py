"""The calibration of one unit, from a table with a row for each element."""

from typing import Any

from nullsector.files._measured.calibration_table import CalibrationTable
from nullsector.files.disk import Source, load
from nullsector.files.imported_layout import ImportedLayout
from nullsector.files.reading import naming
from nullsector.model.calibration import Calibration
from nullsector.model.layout import Layout
from nullsector.units import SPEED_OF_LIGHT


def read_calibration(
    source: Source,
    layout: Layout,
    *,
    holds: str | None = None,
    frequency: str | float | None = None,
    speed: str | float = SPEED_OF_LIGHT,
    imported: ImportedLayout | None = None,
    name: str | None = None,
    **options: Any,
) -> Calibration:
    r"""Read what was measured on one unit: gains, phases and surveyed positions.

    The table has a row for each element, by name, by number or in order. With a column of
    frequencies it has one for each element at each frequency. Any of the gain, the phase, the
    positions x, y and z, or the offsets dx, dy and dz may be missing. A common gain of over 3 dB is
    taken out, and a survey whose origin is not the layout's is moved onto it.

    Parameters
    ----------
    source : path or bytes
        Text, xlsx, npy, npz or mat.
    layout : Layout
        The array as it is drawn.
    holds : {"response", "correction"}, optional
        Whether the gains and phases are the channels' own, or their inverse. It is needed unless
        the header tells, with a word such as "measured" or "correction".
    frequency : str or float, optional
        The design's frequency, such as "10GHz". Positions in metres and tables of several
        frequencies need it.
    speed : str or float
        The wave speed in m/s, or "light" or "sound".
    imported : ImportedLayout, optional
        What `layout` was made from. The survey is then in the frame of that file.
    name : str, optional
        What messages call the file.
    **options : optional
        ``frequency_units`` for a column that states none, and the options of `read_layout` but for
        its ``frame``. The roles in ``columns`` are name, frequency, x, y, z, dx, dy, dz,
        magnitude, loss, phase, real, imag, weight and ignore.

    Returns
    -------
    Calibration

    Raises
    ------
    InputError
        If the file is faulty, leaves a question open, or does not fit the layout.

    Examples
    --------
    >>> import nullsector as ns
    >>> data = b"element,gain (dB),phase (deg)\n2,0,90\n1,0,0\n"
    >>> unit = ns.files.read_calibration(data, ns.periodic_line(2), holds="correction")
    >>> unit.response.round(9).imag.tolist()
    [0.0, -1.0]
    """
    with naming(source, name):
        table = CalibrationTable.read(load(source), holds=holds, **options)
        return table.to_calibration(layout, frequency, speed, imported)
