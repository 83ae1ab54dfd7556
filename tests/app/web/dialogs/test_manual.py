import pytest

from nullsector.exceptions import InputError
from nullsector_app.web.dialogs.manual import manual_page


def test_every_page_that_is_listed_opens_and_needs_no_other_file():
    chapters = manual_page("glossary")["chapters"]
    names = [name for _, pages in chapters for name, _ in pages]
    assert {"guides/first-null", "dashboard", "theory", "limits"} <= set(names)
    for name in names:
        html = manual_page(name)["html"]
        assert html.startswith("<h1>"), name
        assert not any(markup in html for markup in ("<img", "<script", "language-{")), name


@pytest.mark.parametrize("name", ["", "index", "../README"])
def test_only_listed_pages_open(name):
    with pytest.raises(InputError, match="no such page"):
        manual_page(name)
