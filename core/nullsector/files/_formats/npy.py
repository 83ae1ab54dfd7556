"""NumPy's npy and npz files. Nothing is ever unpickled."""

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy_format
from numpy.typing import NDArray

from nullsector.exceptions import InputError
from nullsector.files._formats.excitation import Excitation
from nullsector.files._tables.table import Table
from nullsector.files._tables.variables import tabulate_variables

MAGIC = b"\x93NUMPY"


def read_numpy(
    members: dict[str, bytes], choice: str | int | None, transpose: bool | None
) -> Table:
    variables: dict[str, NDArray[Any]] = {}
    for member, data in members.items():
        array = _array(data)
        if array.dtype.names:
            variables |= {name: array[name] for name in array.dtype.names}
        else:
            variables[member.removesuffix(".npy")] = array
    return tabulate_variables(variables, choice, transpose)


def _array(data: bytes) -> NDArray[Any]:
    stream = io.BytesIO(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Headers written by Python 2 warn, and read correctly.
        if npy_format.read_magic(stream) == (1, 0):
            shape, _, dtype = npy_format.read_array_header_1_0(stream)
        else:
            shape, _, dtype = npy_format.read_array_header_2_0(stream)
        if dtype.hasobject:
            raise InputError(
                "The file holds pickled Python objects, which are never loaded: save plain "
                "arrays of numbers or text."
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
            raise EOFError
        stream.seek(0)
        array = np.asarray(np.load(stream, allow_pickle=False))
    if stream.read(len(MAGIC)) == MAGIC:
        raise InputError(
            "The file holds several arrays, one after another and with no names: save them by "
            "name with numpy.savez."
        )
    return array


def write_npz(excitation: Excitation) -> bytes:
    arrays: dict[str, Any] = {
        "positions": excitation.positions,
        "weights": excitation.weights,
        "convention": "nullsector: positions are N x 3, and the pattern toward the unit vector k "
        "is exp(2j*pi*positions @ k) @ weights, with positions in wavelengths and no conjugate.",
        **excitation.facing(),
        **excitation.variables(),
        **excitation.delay_columns,
    }
    if excitation.names is not None:
        arrays["names"] = np.array(excitation.names)
    stream = io.BytesIO()
    np.savez_compressed(stream, **arrays)
    return stream.getvalue()
