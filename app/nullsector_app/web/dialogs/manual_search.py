"""Help's search: the glossary's terms, best first, and then the manual's sections."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from nullsector_app.views.search_words import LONGEST_QUERY, Words, plain_words
from nullsector_app.web.dialogs.manual import inline_html, page_text, page_titles

_MOST_SECTIONS = 8
# A shorter word must match whole: "u" is in most words, and starts many.
_SHORTEST_PART = 3
_ENDING = re.compile(r"(?<=\w{4})(ations?|ing|ed|es|e|(?<!s)s)$")
_ROW = re.compile(r"^\| (?!Term \||---)(.+?) \| (.+) \|$", re.MULTILINE)
_SECTION = re.compile(r"^(#{1,3}) (.+)$", re.MULTILINE)
_CODE = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class _Section:
    """`heading` is empty for the start of a page."""

    page: str
    title: str
    heading: str
    named: Words
    body: Words


def search_manual(query: str) -> dict[str, Any]:
    """`terms` are rows of the glossary as HTML. `sections` are a page, its title and a heading."""
    wanted = words_of(query[:LONGEST_QUERY])
    if not wanted:
        return {"terms": [], "sections": []}
    ranks = {row: _rank(wanted, *row) for row in _ROW.findall(page_text("glossary"))}
    rows = sorted((row for row, rank in ranks.items() if rank), key=ranks.__getitem__, reverse=True)
    scores = {section: _score(wanted, section) for section in _sections()}
    sections = sorted(filter(scores.get, scores), key=scores.__getitem__, reverse=True)
    return {
        "terms": [list(map(inline_html, row)) for row in rows],
        "sections": [[each.page, each.title, each.heading] for each in sections[:_MOST_SECTIONS]],
    }


def words_of(text: str) -> Words:
    """The plain words of Markdown text, with no endings."""
    without_links = re.sub(r"\]\([^)]*\)", " ", text)
    return tuple(map(_stem, plain_words(without_links)))


def _stem(word: str) -> str:
    return _ENDING.sub("", word)


def _rank(wanted: Words, term: str, meaning: str) -> int:
    """From 5, for the first of a row's names, down to 0 for no match."""
    # Joined, so that "side lobe" finds "sidelobe".
    names = [_stem("".join(words_of(name))) for name in re.split(r"[,()]", term)]
    joined = _stem("".join(wanted))
    in_term = words_of(term)
    if joined in names:
        return 5 if joined == names[0] else 4
    if set(wanted) <= set(in_term):
        return 3
    if len(joined) >= _SHORTEST_PART and any(joined in name for name in names):
        return 2
    is_being_typed = any(word.startswith(joined) for word in in_term)
    everything = in_term + words_of(meaning)
    return int(is_being_typed or all(_count(word, everything) for word in wanted))


def _score(wanted: Words, section: _Section) -> float:
    """A word in the heading counts for more than any number of them in the text."""
    counts = [_count(word, section.named + section.body) for word in wanted]
    if not all(counts):
        return 0
    return sum(_count(word, section.named) > 0 for word in wanted) + 1 - 1 / (1 + min(counts))


def _count(word: str, words: Words) -> int:
    if len(word) < _SHORTEST_PART:
        return words.count(word)
    return sum(each.startswith(word) for each in words)


@cache
def _sections() -> list[_Section]:
    pages = (each for each in page_titles().items() if each[0] != "glossary")
    return [section for page, title in pages for section in _sections_of(page, title)]


def _sections_of(page: str, title: str) -> Iterator[_Section]:
    # A comment in a block of code looks like a heading.
    text = _CODE.sub(lambda code: code[0].replace("#", " "), page_text(page))
    parts = _SECTION.split(text)[1:]
    for level, heading, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        shown = "" if level == "#" else heading.replace("`", "")
        yield _Section(page, title, shown, words_of(heading), words_of(body))
