"""The HTML frame of the page, with its style sheet and shared scripts inlined."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import panel as pn
from jinja2 import Template
from panel.io.resources import parse_template
from panel.viewable import Viewable

from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.web.components import STATIC

_SHARED = (
    "page.js",
    "course-frame.js",
    "connection.js",
    "address.js",
    "legend.js",
    "pointing.js",
    "steady.js",
    "finder.js",
)
# The dialogs' scripts come with the page, so that they open while the connection is down.
_DIALOGS = (
    "dialog.js",
    "upload.js",
    "preview.js",
    "import.js",
    "share.js",
    "share-frame.js",
    "export.js",
    "help.js",
)


@cache
def _parts() -> tuple[Template, str, str, str]:
    """The page's template, its style sheet, the further rules of a course frame, and its script."""
    styles = STATIC / "styles"
    theme = styles / "theme.css"
    course_frame = styles / "course-frame.css"
    others = sorted(set(styles.glob("*.css")) - {theme, course_frame})
    scripts = [STATIC / name for name in _SHARED] + [STATIC / "dialogs" / name for name in _DIALOGS]
    return (
        parse_template(_read(STATIC / "page.html")),
        "\n".join(map(_read, [theme, *others])),
        _read(course_frame),
        ";\n".join(map(_read, scripts)),
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


# As many as fit on one line. The Lessons screen lists them all.
_FIRST_EXAMPLES = ("radar", "satellite", "telescope", "microphones", "dipoles")


def page_template(roots: Mapping[str, Viewable]) -> pn.Template:
    frame, style, frame_style, script = _parts()
    template = pn.Template(frame, items=dict(roots))
    template.add_variable("style", style)
    template.add_variable("frame_style", frame_style)
    template.add_variable("script", script)
    template.add_variable("examples", {key: EXAMPLES[key] for key in _FIRST_EXAMPLES})
    return template
