"""The pages of the manual, and the examples in them."""

import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def files_shown(page):
    """The files that a page asks its reader to save, by name.

    Each is a fenced block under a line that ends in "as `NAME`:".
    """
    shown = r"as\s`([\w.-]+)`:\n\n```\w+\n(.*?)^```"
    return dict(re.findall(shown, page.read_text(encoding="utf-8"), re.S | re.M))
