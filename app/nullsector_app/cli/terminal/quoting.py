"""Quotes that mean the same to bash and to PowerShell."""

import re
import shlex
from collections.abc import Iterable

_PLAIN = re.compile(r"[\w./:=+%°-]+")
# PowerShell takes such a word for a parameter, and may split it at the colon or the dot.
_LIKE_A_PARAMETER = re.compile(r"-.*[:.]")
_EXPANDED_IN_DOUBLE_QUOTES = re.compile(r'[$`"\\!]')


def command_line(words: Iterable[str]) -> str:
    """The words as one line that can be pasted into either shell."""
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    if _PLAIN.fullmatch(word) and not _LIKE_A_PARAMETER.match(word):
        return word
    # Double quotes suit Windows' cmd too.
    return shlex.quote(word) if _EXPANDED_IN_DOUBLE_QUOTES.search(word) else f'"{word}"'
