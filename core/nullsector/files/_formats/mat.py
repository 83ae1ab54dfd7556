"""MATLAB files up to version 7. MATLAB responds with w′v, so its weights are ours conjugated."""

import io
import math
import struct
import sys
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nullsector._common import limits
from nullsector._common.arrays import Floats
from nullsector.exceptions import InputError
from nullsector.files._formats.excitation import Excitation
from nullsector.files._tables.table import Table
from nullsector.files._tables.variables import tabulate_variables
from nullsector.files.disk import check_size
from nullsector.units import WAVELENGTHS

_HEADER_BYTES = 128
# The codes of the types of data, and then those of the classes of arrays.
_INT8 = 1
_INT32 = 5
_UINT32 = 6
_MATRIX = 14
_COMPRESSED = 15
_UTF16 = 17
_UTF32 = 18
_NUMBER_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13}
_TEXT_TYPES = {1, 2, 4, 16, 17, 18}
_CELL = 1
_STRUCT = 2
_CHAR = 4
_NUMBER_CLASSES = range(6, 16)
_COMPLEX_FLAG = 0x800
_DEEPEST = 8
_UNREAD = "MATLAB tables, strings, sparse matrices and other objects cannot be read"


def is_mat(data: bytes) -> bool:
    return data[124:_HEADER_BYTES] in (b"\x00\x01IM", b"\x01\x00MI")


def read_mat(data: bytes, choice: str | int | None, transpose: bool | None) -> Table:
    from scipy.io import loadmat

    data, skipped = _plain_variables(data) if is_mat(data) else (data, False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loaded = loadmat(io.BytesIO(data))  # type: ignore[arg-type]
    variables: dict[str, NDArray[Any]] = {}
    for name, value in loaded.items():
        if not name.startswith("__") and isinstance(value, np.ndarray):
            variables |= _flattened(name, value, {*loaded, *variables})
    if skipped and not variables:
        raise InputError(f"{_UNREAD}: save a numeric matrix (table2array), or use writetable.")
    table = tabulate_variables(variables, choice, transpose, matlab=True)
    return (
        replace(table, notes=(*table.notes, f"{_UNREAD}, and were skipped.")) if skipped else table
    )


def _flattened(name: str, value: NDArray[Any], taken: set[str]) -> dict[str, NDArray[Any]]:
    """A struct's fields as variables, and a cell array of texts or numbers as a plain array."""
    if value.dtype.names:
        fields: dict[str, NDArray[Any]] = {}
        for field in value.dtype.names:
            inner = value[field].item() if value.size == 1 else value[field]
            known = taken | set(fields)
            fields |= _flattened(f"{name}.{field}" if field in known else field, inner, known)
            taken.update(fields)
        return fields
    if value.dtype.hasobject:
        items = [np.asarray(item) for item in value.ravel()]
        if any(item.size > 1 or item.dtype.hasobject for item in items):
            return {name: np.empty(0)}
        return {name: np.array([i.item() if i.size else "" for i in items]).reshape(value.shape)}
    return {name: value}


def _plain_variables(data: bytes) -> tuple[bytes, bool]:
    """The file unpacked within the limit, less its objects, and whether it had any.

    SciPy's compiled reader trusts the types and sizes in a file, so they are checked first.
    """
    order = "<" if data[126:_HEADER_BYTES] == b"IM" else ">"
    kept = [data[:_HEADER_BYTES]]
    total = 0
    skipped = False
    for kind, body in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, limits.MAX_FILE_BYTES - total + 1)
            check_size(total + len(unpacked))
            total += len(unpacked)
            [(kind, body)] = _elements(memoryview(unpacked), order)
        if _is_plain(kind, body, order, _DEEPEST):
            kept += [struct.pack(order + "II", kind, len(body)), bytes(body)]
        else:
            skipped = True
    return b"".join(kept), skipped


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes are packed into the tag itself.
            size = kind >> 16
            kind &= 0xFFFF
            start = at + 4
            after = at + 8
        else:
            start = at + 8
            after = at + 8 + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > min(after, len(data)):
            raise EOFError
        yield kind, data[start : start + size]
        at = after


def _is_plain(kind: int, body: memoryview, order: str, depth: int) -> bool:
    """Whether a variable is numbers, text, or cells and structs of them. Damage raises."""
    if kind != _MATRIX:
        raise ValueError("not a variable")
    if not body:
        return True
    parts = list(_elements(body, order))
    if len(parts[0][1]) != 8:
        raise ValueError("bad flags")
    flags = struct.unpack_from(order + "I", parts[0][1])[0]
    family = flags & 0xFF
    content = parts[3:]
    if family not in (_CELL, _STRUCT, _CHAR, *_NUMBER_CLASSES) or not depth:
        return False
    sides = np.frombuffer(parts[1][1], order + "u4").tolist()
    count = math.prod(sides)
    if len(sides) < 2 or count > len(body) or max(sides) > limits.MAX_FILE_BYTES:
        raise ValueError("bad shape")
    if family in (_CELL, _STRUCT):
        if family == _STRUCT:
            count *= len(content[1][1]) // struct.unpack(order + "i", content[0][1])[0]
            content = content[2:]
        if len(content) != count:
            raise ValueError("wrong number of members")
        return all(_is_plain(*member, order, depth - 1) for member in content)
    types = _TEXT_TYPES if family == _CHAR else _NUMBER_TYPES
    if len(content) != (2 if flags & _COMPLEX_FLAG else 1) or {k for k, _ in content} - types:
        raise ValueError("bad data")
    return True


def write_mat(excitation: Excitation) -> bytes:
    scaled = "positions" if excitation.units == WAVELENGTHS else "positions / wavelength"
    variables: dict[str, Any] = {
        "positions": excitation.positions.T,
        "weights": excitation.weights.conj()[:, None],
        "convention": f"nullsector: positions are 3 x N, and the response is weights' * "
        f"steervec({scaled}, [az; el]). The excitations are conj(weights).",
        **{name: array.T for name, array in excitation.facing().items()},
        **excitation.variables(),
        **{name: values[:, None] for name, values in excitation.delay_columns.items()},
    }
    if excitation.normals is not None:
        variables["element_normal"] = normal_angles(excitation.normals).T
    return mat_bytes(variables, excitation.names)


def normal_angles(normals: Floats) -> Floats:
    """Normals (..., 3) as `phased.ConformalArray` takes them, in degrees (..., 2).

    MATLAB's azimuth runs from +x toward +y, and its elevation toward +z.
    """
    x, y, z = np.moveaxis(normals, -1, 0)
    angles = np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1)
    return np.asarray(np.degrees(angles))


def mat_bytes(variables: dict[str, Any], names: list[str] | None) -> bytes:
    """A MATLAB file of the variables, with the elements' names as a cell array."""
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, variables, do_compression=True)  # type: ignore[arg-type]
    if names is not None:
        cells = b"".join(map(_text_matrix, names))
        stream.write(_matrix(_CELL, (len(names), 1), b"names", cells))
    return stream.getvalue()


def _text_matrix(text: str) -> bytes:
    """A row of characters in UTF-16, as MATLAB saves it. Octave cuts SciPy's UTF-8 short."""
    is_wide = max(map(ord, text), default=0) > 0xFFFF
    kind, codec = (_UTF32, "utf-32") if is_wide else (_UTF16, "utf-16")
    data = text.encode(f"{codec}-{sys.byteorder[0]}e")
    return _matrix(_CHAR, (1, len(text)), b"", _element(kind, data))


def _matrix(family: int, shape: tuple[int, int], name: bytes, content: bytes) -> bytes:
    flags = _element(_UINT32, struct.pack("=2I", family, 0))
    sides = _element(_INT32, struct.pack("=2i", *shape))
    return _element(_MATRIX, flags + sides + _element(_INT8, name) + content)


def _element(kind: int, data: bytes) -> bytes:
    """The type, the length and the data, padded to eight bytes, in the machine's byte order."""
    return struct.pack("=2I", kind, len(data)) + data + bytes(-len(data) % 8)
