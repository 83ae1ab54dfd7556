import re

import pytest

from nullsector_app.web.dialogs.manual import page_text
from nullsector_app.web.dialogs.manual_search import search_manual, words_of


def terms(query):
    return [term for term, _ in search_manual(query)["terms"]]


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("u", "u, v"),
        (" U ", "u, v"),
        ("u0", "u₀"),
        *((query, "δ") for query in ("delta", "Delta", "δ", "delt")),
        *((query, "σ²") for query in ("sigma", "σ", "sigma^2", "sigma squared")),
        *((query, "Quantisation") for query in ("quantisation", "quantization", "quantized")),
        *zip(("lambda", "theta", "phi", "eta", "kappa", "alpha"), "λθφηκα", strict=True),
        ("side lobes", "sidelobe"),
        ("tapering", "Taper"),
    ],
)
def test_the_term_that_was_meant_comes_first(query, first):
    assert first in terms(query)[0]


def test_every_term_is_found_by_its_own_name_before_any_that_only_mentions_it():
    rows = re.findall(r"^\| (?!Term |---)(.+?) \|", page_text("glossary"), re.MULTILINE)
    assert len(rows) > 50
    for name in (re.split(r",| \(", row)[0] for row in rows):
        assert words_of(re.split(r",| \(", terms(name)[0])[0]) == words_of(name)


def test_a_greek_letter_is_found_by_its_name_in_any_text():
    assert words_of("2πλ, Δθ₀ and µm") == words_of("2 pi lambda delta theta 0 and mu m")


def test_a_word_that_is_no_term_finds_its_section_of_the_manual():
    assert search_manual("docker")["sections"][0][::2] == ["hosting", "Docker"]


@pytest.mark.parametrize("query", ["", "(*", "zzyzx", "x" * 10_000])
def test_nonsense_finds_nothing(query):
    assert search_manual(query) == {"terms": [], "sections": []}
