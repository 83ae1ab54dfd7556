"""From bytes to text."""

import codecs
import re

from nullsector.exceptions import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "big5"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text with plain line ends, and a note if its encoding had to be inferred."""
    encoding = encoding or _marked(data)
    text, notes = (_strictly(data, encoding), []) if encoding else _inferred(data)
    if _BINARY.search(text):
        raise InputError(
            "This is neither text nor a format that can be read: use CSV, xlsx, npy, npz, mat or "
            "XML."
        )
    text = re.sub(r"\x1b\[[0-9;]*m|[\x00\x1a\ufeff\u200b\u200e\u200f]", "", text)
    return re.sub(r"\r{1,2}\n|\r", "\n", text), notes


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    even = start[::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(start)
    # Editors save as UTF-8 and leave the declaration as it was.
    if declared and not declared[1].lower().startswith(b"utf") and not _is_utf8(data):
        return declared[1].decode()
    return None


def _is_utf8(data: bytes) -> bool:
    return not _STRAY_BYTE.search(data.decode("utf-8", "surrogateescape"))


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"Line {line} is not valid {encoding}: set the encoding, or save the file as UTF-8.",
            arguments=["encoding"],
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{encoding!r} is not a text encoding: use one such as utf-8, utf-16 or cp1252.",
            arguments=["encoding"],
        ) from None


def _inferred(data: bytes) -> tuple[str, list[str]]:
    text = data.decode("utf-8", "surrogateescape")
    strays = len(text) - len(_STRAY_BYTE.sub("", text))
    if not strays:
        return text, []
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * strays:
        encoding = "UTF-8 with stray cp1252 bytes"
        text = _STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), text)
    else:
        encoding = _code_page(data)
        text = data.decode(encoding, "replace")
    return text, [
        f"The file is not plain UTF-8 and was read as {encoding}: if names look wrong, set the "
        "encoding."
    ]


def _code_page(data: bytes) -> str:
    # Lone accents and signs such as µ and ° are too little for a detector to go on.
    if not re.search(rb"[\x80-\xff]{3}", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = [word for word in re.split(rb'[\r\n\t,;"]', data[:100_000]) if not word.isascii()]
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
