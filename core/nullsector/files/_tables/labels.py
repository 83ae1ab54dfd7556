"""What a column's header says: which quantity, in which unit."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from nullsector.files._tables import vocabulary as known
from nullsector.units import find_length_unit

_BRACKETS = re.compile(r"[(\[{<]([^()\[\]{}<>]*)[)\]}>]")
_WORD_BREAK = re.compile(r"(?<=[a-z]{3})(?=[A-Z](?![A-Z]))|(?<=[a-z])(?=ID\b)")
_VARIABLE = re.compile(r"([\w$]+) *= *(?:'([^']*)'|([-+]?\.?\d[\w.°]*))")
_CALL = re.compile(r"(\w+)\((.+)\)(?:_\d+)?( *\[[^\[\]]*\])?")
_STATEMENT = re.compile(
    r"(?:^|[.;,(] *)(?:all +)?(?:"
    r"(?:(?:length|position|coordinate) +)?units?\b(?: +(?:are|is))?[ :=,;]*(?:in +)?"
    r"|(?:(?:element|antenna|microphone) +)?(?:positions|coordinates|locations|dimensions)"
    r"(?: +are)?(?: +given)? +in +"
    r")([^\W\d]+)(?![\w/])"
)
# CASA's configuration files are always in metres.
_CASA_SYSTEM = re.compile(r"coordsys *= *(xyz|loc|utm)\b")
_CYRILLIC_LOOKALIKES = str.maketrans("ху", "xy")

Variation = tuple[tuple[str, str], ...]
"""Names and values that tell one cut of a report from another, such as Phi and 0deg."""


class Label(NamedTuple):
    """`unit` is a known unit, and `odd_unit` whatever else stood in its place.

    `number` is the element's number, and `words` are the header without its unit and number.
    """

    meaning: str | None
    unit: str | None = None
    odd_unit: str | None = None
    number: str | None = None
    words: tuple[str, ...] = ()
    variation: Variation = ()


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip()


def find_unit(text: str, *, bracketed: bool = False) -> str | None:
    """The usual name of a unit. Some, such as A and %, count as units only in brackets."""
    word = folded(text).strip("()[]{} .").removeprefix("in ").replace(" ", "")
    unit = find_length_unit(word) or known.UNITS.get(word)
    return unit or (known.BRACKETED_UNITS.get(word) if bracketed else None)


@lru_cache(maxsize=1024)
def label(header: str) -> Label:
    """The meaning of a header.

    >>> label("Pos_X [mm]")[:2], label("phase_deg")[:2]
    (('x', 'mm'), ('phase', 'degrees'))
    >>> found = label("dB(GainTotal) [] - Phi='0deg'")
    >>> found.meaning, found.unit, found.variation
    ('gain', 'dB', (('Phi', '0deg'),))
    """
    text = unicodedata.normalize("NFKC", header[:1000].replace("²", "^2"))
    variables = [(name, quoted or bare) for name, quoted, bare in _VARIABLE.findall(text)]
    if variables:
        text = _VARIABLE.sub("", re.split(r" - (?=.*=)", text)[0])
    found = _expression(re.split(r"(?<=\]) - ", text)[0][:200].strip())
    numbers = [value for name, value in variables if folded(name) in known.ELEMENT_WORDS]
    variation = tuple(each for each in variables if folded(each[0]) not in known.ELEMENT_WORDS)
    return found._replace(number=" ".join(numbers) or found.number, variation=variation)


def _expression(text: str) -> Label:
    """A header that may be a function of a quantity, as in HFSS's reports: mag(rETheta) [mV]."""
    call = _CALL.fullmatch(text)
    if call is None or (name := call[1].lower()) not in known.FUNCTIONS:
        return _phrase(text)
    argument = call[2].strip()
    bracket = call[3] or ""
    inner = _expression(f"{argument} {bracket}".strip())
    is_quantity = inner.meaning in ("gain", "field", "weight", "angle") or argument.lower() == "phi"
    is_unit = argument != "w" and find_unit(argument, bracketed=True)
    if name in known.WORDS and not bracket and (is_unit or not is_quantity):
        return _phrase(text)  # As mag(dB) and phase(cycles) do, it gives a unit.
    meaning, unit = known.FUNCTIONS[name]
    if meaning == "phase":
        stated = inner.unit if inner.unit in known.ANGLE_UNITS else None
        return inner._replace(meaning=meaning, unit=stated or unit)
    if known.OTHER_QUANTITY.search(folded(argument)):
        return inner._replace(meaning=None, unit=unit or inner.unit)
    if meaning == "magnitude" and inner.meaning in ("gain", "loss"):
        meaning = inner.meaning
    if name.startswith("db20") and meaning == "gain":
        unit = "dB20 of a power"
    elif name.startswith("db10") and inner.meaning in ("field", "magnitude"):
        unit = "dB10 of a field"
    return inner._replace(meaning=meaning, unit=unit or inner.unit)


def _phrase(header: str) -> Label:
    text = folded(_WORD_BREAK.sub(" ", header))
    for pattern, plain in known.REWORDINGS:
        text = pattern.sub(plain, text)
    bracketed = [part.strip() for part in _BRACKETS.findall(text)]
    words = re.findall(r"[^\W\d_]+|\d+|°", _BRACKETS.sub(" ", text))
    numbers = [word for word in words + bracketed if word.isdigit()]
    words = [word for word in words if not word.isdigit() and word not in known.FILLERS]
    unit = next(filter(None, (find_unit(part, bracketed=True) for part in bracketed)), None)
    odd = None
    if unit is None:
        odd = next((part for part in bracketed if _is_odd_unit(part)), None)
        # A last w is watts after a power, and a W after a magnitude. Otherwise it names a weight.
        watts_follow = ("gain", "magnitude") if header.endswith("W") else ("gain",)
        is_weight = words[-1:] == ["w"] and _meaning(words[:-1], text) not in watts_follow
        if words and not is_weight and (unit := find_unit(words[-1])):
            words = words[:-2] if words[-2:-1] == ["in"] else words[:-1]
    meaning = _meaning(words, text)
    if meaning is None and unit in known.POWER_UNITS and not known.OTHER_QUANTITY.search(text):
        meaning = "gain"
    elif words == ["el"] and find_length_unit(unit or ""):
        meaning = "up"
    if meaning == "gain" and not (unit or odd) and re.search(r"\[ *\]", text):
        unit = "linear"  # HFSS's mark of a plain ratio.
    return Label(meaning, unit, odd, " ".join(numbers) or None, tuple(words))


def _meaning(words: list[str], text: str) -> str | None:
    """The one thing that the words name. `text` is the whole header, with its brackets."""
    meanings = {known.WORDS.get(word.translate(_CYRILLIC_LOOKALIKES)) for word in words}
    if "aside" in meanings:
        return "aside"
    if known.OTHER_QUANTITY.search(text):
        return None
    if len(words) > 1 and words[-1] in ("id", "no", "nr", "number", "index"):
        counted = _meaning(words[:-1], "")
        if counted not in ("id", "name", "panel", "position"):  # As in "cable id" or "amp no".
            return "detail" if counted in (None, "detail") and not known.LOSS.search(text) else None
    if meanings & {"z", "up", "down"} and known.DOWNWARD.search(text):
        meanings = meanings - {"z", "up"} | {"down"}
    elif not meanings & {"phase", "real", "imag"}:
        if known.LOSS.search(text):
            return "loss"
        if known.POWER.search(text):
            return "magnitude" if known.FIELD_RATIO.search(text) else "gain"
    for axis, direction in (("x", "east"), ("y", "north"), ("z", "up")):
        if axis in meanings:
            meanings.discard(direction)
    for qualifier in known.QUALIFIERS:
        if len(meanings) > 1:
            meanings.discard(qualifier)
    return meanings.pop() if len(meanings) == 1 else None


def _is_odd_unit(text: str) -> bool:
    plain = text in known.WORDS or text in known.FILLERS or text in known.COMPONENTS
    return bool(text) and not text.isdigit() and not plain


def stated_units(remarks: Iterable[str]) -> dict[str, str]:
    """Each unit of length that a comment or a title declares, with that remark."""
    found: dict[str, str] = {}
    for remark in remarks:
        text = folded(remark[:1000]).lstrip("#%!/ ")
        for word in ["m"] if _CASA_SYSTEM.match(text) else _STATEMENT.findall(text):
            if unit := find_length_unit(word):
                found.setdefault(unit, remark)
    return found
