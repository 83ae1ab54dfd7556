"""Strict JSON, as design files and links hold it."""

import base64
import json
import math
import re
import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any, NoReturn

import numpy as np

from nullsector._common import limits
from nullsector._common.arrays import Complexes, Floats
from nullsector.exceptions import InputError
from nullsector_app.settings.kinds import quoted

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+")
_DEEPEST = 8


def printable(text: str) -> str:
    """Text on one line, with nothing that a terminal would obey or UTF-8 refuse."""
    return _UNPRINTABLE.sub(" ", text)


def parse(text: str | bytes) -> object:
    """Bytes may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        content = json.loads(
            text, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant
        )
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"This is not valid JSON at line {error.lineno}, column {error.colno} "
            f"({error.msg.removesuffix(' at')}): correct it there."
        ) from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not valid Unicode: save the file as UTF-8.") from None
    except ValueError:
        raise InputError("A number has thousands of digits: correct it.") from None
    except RecursionError:
        _refuse_depth()
    level = [content]
    for _ in range(_DEEPEST):
        nests = (each.values() if isinstance(each, dict) else each for each in level)
        level = [
            x for n in nests if isinstance(n, Collection) for x in n if type(x) in (dict, list)
        ]
    if level:
        _refuse_depth()
    return content


def _refuse_depth() -> NoReturn:
    raise InputError("This JSON is nested more deeply than any design: check the file.") from None


def _refuse_constant(word: str) -> NoReturn:
    raise InputError(f"{word} is not a value for a setting: write a finite number, or null.")


def _without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in items:
        if key in content:
            raise InputError(f"The key {quoted(key)} comes twice: keep one.")
        content[key] = value
    return content


def refuse_unknown(content: Mapping[str, Any], known: Collection[str]) -> None:
    for key in content:
        if key not in known:
            near = get_close_matches(key[:100].lower(), list(known), n=1)
            way_out = f"did you mean {near[0]!r}?" if near else "remove it, or upgrade nullsector."
            raise InputError(f"The key {quoted(key)} is unknown: {way_out}")


def texts(value: object, key: str) -> tuple[str, ...]:
    if not isinstance(value, list) or not all(isinstance(each, str) for each in value):
        raise InputError(f"{key!r} must hold text, not {quoted(value)}.")
    return tuple(map(printable, value))


def numbers(value: object, key: str, dimensions: tuple[int, ...]) -> Floats:
    try:
        cells = np.array(value, dtype=object)
        if cells.ndim in dimensions and all(
            type(cell) in (int, float) and math.isfinite(cell) for cell in cells.flat
        ):
            return cells.astype(np.float64)
    except (ValueError, OverflowError):
        pass
    raise InputError(f"{key!r} must hold finite numbers, in rows of equal length.")


def complexes(value: object, key: str, dimensions: tuple[int, ...]) -> Complexes:
    parts = numbers(value, key, tuple(count + 1 for count in dimensions))
    if parts.shape[-1] != 2:
        raise InputError(f"{key!r} must hold pairs of a real and an imaginary part.")
    return np.ascontiguousarray(parts).view(np.complex128)[..., 0]


def pairs(values: Complexes) -> Any:
    return np.stack([values.real, values.imag], axis=-1).tolist()


def to_base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def from_base64(value: object, key: str) -> bytes:
    with suppress(ValueError):
        if isinstance(value, str):
            return base64.b64decode(value, validate=True)
    raise InputError(f"{key!r} must hold Base64 text, and is damaged: save the design again.")


def pack(data: bytes) -> str:
    """JSON, compressed with zlib, in the Base64 of addresses."""
    return base64.urlsafe_b64encode(zlib.compress(data)).decode().rstrip("=")


def unpack(text: str) -> object:
    inflater = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(text + "==")
        data = inflater.decompress(packed, limits.MAX_FILE_BYTES + 1)
    except (ValueError, zlib.error):
        data = b""
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError("Its data passes 10 MB once unpacked: import the file itself.")
    if not inflater.eof:
        raise InputError(
            "Its data is damaged or cut short, or is only a file's name: copy it again, or import "
            "the file itself."
        )
    return parse(data)
