"""Which settings the words in the search box mean, best first."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache

from nullsector_app.screens import SCREENS
from nullsector_app.settings.kinds import Choice
from nullsector_app.settings.study import Study
from nullsector_app.views.search_words import LONGEST_QUERY, Words, plain_words

_FILLERS = {"a", "an", "and", "for", "in", "is", "my", "of", "or", "the", "to", "how", "set"}
_SHORTEST_STEM = 5
# A setting's own names count for more than its synonyms and choices, and those for more than
# a mention in its help or in the title of its group.
_NAME = 4
_SYNONYM = 3
_MENTION = 1


@dataclass(frozen=True)
class Match:
    """`choice` is the label of the one choice of a list that the words name, if they name one."""

    key: str
    score: float
    choice: str | None


@dataclass(frozen=True)
class _Term:
    words: Words
    weight: int
    choice: str | None = None


def matches(query: str) -> list[Match]:
    """The settings that match the most words of the query. Equal scores are in no set order."""
    words = tuple(filter(None, map(_known_word, _words(query[:LONGEST_QUERY]))))
    counts = {key: _count(words, terms) for key, terms in _index().items()}
    most = max(counts.values())
    found = [_match(key, words) for key, count in counts.items() if count == most > 0]
    return sorted(found, key=lambda match: -match.score)


def _words(text: str) -> Words:
    """Plain words in the singular, less those that say nothing.

    >>> _words("Number of bits")
    ('number', 'bit')
    """
    words = plain_words(text.casefold().replace("side lobe", "sidelobe"))
    meant = [word for word in words if word not in _FILLERS] or words
    return tuple(re.sub(r"(?<=..[^s])s$", "", word) for word in meant)


def _known_word(word: str) -> str | None:
    """The word, or one of ours that it misspells, or its stem, as "taper" is of "tapering"."""
    if _begins_one(word, _vocabulary()):
        return word
    stems = (word[:length] for length in range(len(word) - 1, _SHORTEST_STEM - 1, -1))
    alike = [known for known in _vocabulary() if known[0] == word[0]]
    near = get_close_matches(word, alike, n=1, cutoff=0.8)
    return next((each for each in (*near, *stems) if _begins_one(each, _vocabulary())), None)


def _begins_one(word: str, words: Words) -> bool:
    return any(each.startswith(word) for each in words)


def _count(words: Words, terms: Iterable[_Term]) -> int:
    known = tuple(word for term in terms for word in term.words)
    return sum(_begins_one(word, known) for word in words)


def _match(key: str, words: Words) -> Match:
    best = max(_index()[key], key=lambda term: _score(words, term))
    return Match(key, _score(words, best), best.choice)


def _score(words: Words, term: _Term) -> float:
    """A term counts most if it is just what was typed, and less for each word that differs."""
    if words == term.words:
        return 10 + term.weight
    whole = sum(word in term.words for word in words)
    begun = sum(_begins_one(word, term.words) for word in words)
    return term.weight * (whole + begun) / len(words) - len(term.words) / 100


@cache
def _vocabulary() -> Words:
    terms = (term for terms in _index().values() for term in terms)
    return tuple(sorted({word for term in terms for word in term.words}))


@cache
def _index() -> dict[str, list[_Term]]:
    """The terms of every setting that has a control on some screen."""
    study = Study()
    index: dict[str, list[_Term]] = {}
    for group in (group for screen in SCREENS.values() for group in screen.groups):
        for key in group.keys:
            terms = index.setdefault(key, _terms(study, key))
            terms.append(_Term(_words(group.title or ""), _MENTION))
    return index


def _terms(study: Study, key: str) -> list[_Term]:
    declared = study.declaration(key)
    # A label may end in a unit, and the last part of a key is the flag of the command line.
    names = (declared.label, declared.label.partition(",")[0], key, key.rpartition(".")[2])
    terms = [_Term(_words(name), _NAME) for name in names]
    terms += [_Term(_words(synonym), _SYNONYM) for synonym in declared.synonyms]
    if isinstance(kind := declared.kind, Choice):
        for value, label in kind.options.items():
            others = [word for word, meant in kind.synonyms.items() if meant == value]
            terms += [_Term(_words(name), _SYNONYM, label) for name in (value, label, *others)]
    return [*terms, _Term(_words(declared.help), _MENTION)]
