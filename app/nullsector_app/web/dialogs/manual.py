"""The manual's pages, as HTML for the Help dialog."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from nullsector.exceptions import InputError

_PACKAGE = Path(__file__).parents[2]
# An installed package carries the pages. In a checkout they are in docs/.
_FOLDERS = (_PACKAGE / "manual", _PACKAGE.parents[1] / "docs")
_TOCTREE = re.compile(r"```\{toctree\}\n:caption: (.+?)\n.*?\n\n(.*?)```", re.DOTALL)
# The glossary comes first, by itself. The reference needs Sphinx to fill it in.
_NOT_IN_CHAPTERS = ("glossary", "reference")


def manual_page(name: str) -> dict[str, Any]:
    """The page, and the list of chapters. Raises `InputError` if there is no such page."""
    if name not in page_titles():
        raise InputError("The manual has no such page: choose one from the list.")
    return {"chapters": _chapters(), "html": _html(name)}


def page_titles() -> dict[str, str]:
    """By the page's name."""
    return {name: title for _, pages in _chapters() for name, title in pages}


def inline_html(markdown: str) -> str:
    return str(_markdown().renderInline(markdown))


def page_text(name: str) -> str:
    for folder in _FOLDERS:
        if (path := folder / f"{name}.md").is_file():
            return path.read_text(encoding="utf-8")
    raise InputError("This installation of nullsector lacks its manual: install it again.")


@cache
def _chapters() -> list[tuple[str, list[tuple[str, str]]]]:
    def titled(name: str) -> tuple[str, str]:
        return name, page_text(name).partition("\n")[0].lstrip("# ")

    chapters = [
        (caption, [titled(name) for name in names.split() if name not in _NOT_IN_CHAPTERS])
        for caption, names in _TOCTREE.findall(page_text("index"))
    ]
    return [("Words", [titled("glossary")]), *chapters]


@cache
def _html(name: str) -> str:
    # The pictures are not shipped.
    text = re.sub(r"^(!\[.*\]\(.*\)|<!--.*-->)$", "", page_text(name), flags=re.MULTILINE)
    return str(_markdown().render(text))


@cache
def _markdown() -> Any:
    """Markup in a page stays text."""
    from markdown_it import MarkdownIt

    return MarkdownIt("commonmark", {"html": False}).enable("table")
