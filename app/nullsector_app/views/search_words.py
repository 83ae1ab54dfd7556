"""Words as the search for a setting and the search of the manual compare them."""

import re
import unicodedata
from functools import lru_cache

Words = tuple[str, ...]

# A search reads no more of a query than this many characters.
LONGEST_QUERY = 100
_AMERICAN = {"center": "centre", "meter": "metre", "neighbor": "neighbour", "color": "colour"}


def plain_words(text: str) -> Words:
    """Words in British spelling, with Greek letters by name, and no case, accent or punctuation.

    >>> plain_words("Quantization bits, δ")
    ('quantisation', 'bits', 'delta')
    """
    plain = unicodedata.normalize("NFKD", text).casefold()
    spelt = re.sub("[α-ω]", lambda letter: f" {_greek_name(letter[0])} ", plain)
    unaccented = re.sub("[\u0300-\u036f]", "", spelt)
    return tuple(map(_british, re.findall(r"[^\W\d_]+|\d+", unaccented)))


def _greek_name(letter: str) -> str:
    return unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")


@lru_cache(maxsize=10_000)
def _british(word: str) -> str:
    british = re.sub(r"(?<=\w{3}[iy])z", "s", word)
    for american, ours in _AMERICAN.items():
        british = british.replace(american, ours)
    return british
