"""Symbols spelled out for a stream whose encoding cannot hold them, such as cp1252 or ASCII."""

import codecs
import io
import re
import shutil
import sys
import unicodedata

_HANDLER = "nullsector.spell"
_SIGNS = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
    **dict.fromkeys("\u2018\u2019\u2032", "'"),
    **dict.fromkeys("\u201c\u201d\u201e\u2033", '"'),
    **dict.fromkeys("·•●", "*"),
    "\u2044": "/",
    "\u00d7": "x",
    "\u0304": "bar",
    "\u0302": "-hat",
    "±": "+/-",
    "\u203a": ">",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "→": "->",
    "←": "<-",
    "‖": "||",
    "ß": "ss",
}
_WORDS = {
    "°": "deg",
    "λ": "lambda",
    "Ω": "ohm",
    "\u2126": "ohm",
    "Σ": "sum",
    "∫": "integral",
    "√": "sqrt",
    "∇": "grad",
    "∂": "d",
    "∠": "angle",
    "∈": "in",
    "∞": "infinity",
    "∝": "proportional to",
    "↑": "up",
    "↓": "down",
}
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)")
_SCRIPT_MARKS = {"<super>": "^", "<sub>": "_"}


def spell_on_standard_streams() -> None:
    """From now on, whatever is printed fits its stream: help, errors and progress too."""
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def as_printed(text: str) -> str:
    """`text` as standard output will spell it, for whatever is aligned or wrapped first."""
    if getattr(sys.stdout, "errors", None) != _HANDLER:
        return text
    return text.encode(sys.stdout.encoding, _HANDLER).decode(sys.stdout.encoding)


def line_width() -> int:
    """The terminal's width, within what is easy to read."""
    return min(100, max(60, shutil.get_terminal_size().columns))


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object
    at = error.start
    before = text[at - 1 : at]
    symbol = text[at]
    after = text[at + 1 : at + 2]
    if word := _word(symbol):
        # Spaces keep 2πδ from running together, and leave σ² and λ/2 whole.
        opening = " " * (before.isalnum() and not _word(before))
        closing = " " * (after.isalnum() and not _script_mark(after))
        return opening + word + closing, at + 1
    if symbol in "µ\u03bc":
        return "u", at + 1
    if symbol in _SIGNS:
        return _SIGNS[symbol], at + 1
    parts = unicodedata.normalize("NFKD", symbol)
    plain = "".join(_SIGNS.get(part, part) for part in parts if not unicodedata.combining(part))
    if not plain.isascii():
        # A name in another script has no spelling, and its code points at least tell it apart.
        return symbol.encode("ascii", "backslashreplace").decode(), at + 1
    mark = _script_mark(symbol)
    return (mark if mark != _script_mark(before) else "") + plain, at + 1


def _word(symbol: str) -> str | None:
    greek = _GREEK.fullmatch(unicodedata.name(symbol, ""))
    if symbol in _WORDS or greek is None or greek[2] == "MU":
        return _WORDS.get(symbol)
    return greek[2].lower() if greek[1] == "SMALL" else greek[2].capitalize()


def _script_mark(symbol: str) -> str:
    kind = unicodedata.decomposition(symbol).partition(" ")[0] if symbol else ""
    return _SCRIPT_MARKS.get(kind, "")
