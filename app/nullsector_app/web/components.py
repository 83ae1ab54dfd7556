"""Panel components. Each is a small script in static/ that draws JSON with native elements.

Scripts set text through the DOM and never as markup, so a user's text cannot become HTML.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from panel.layout import Row
from panel.viewable import Child

from nullsector_app.web.toolkit import OneWayComponent

STATIC = Path(__file__).parent / "static"
Message = dict[str, Any]


class Component(OneWayComponent):
    """Shows `content`, and passes what the user does to `on_message`."""

    content = param.String("null")

    def __init__(self, on_message: Callable[[Message], None] | None = None, **params: Any) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": None, **params})
        self._on_message = on_message

    def put(self, content: object) -> None:
        self.push("content", as_json(content))

    def _handle_msg(self, data: Any) -> None:
        if self._on_message is not None and isinstance(data, dict):
            self._on_message(data)


def as_json(content: object) -> str:
    return json.dumps(content, separators=(",", ":"), allow_nan=False)


class Header(Component):
    """The tabs, the progress bar, the address bar, and the buttons that open the dialogs.

    `aside` is the work that the address does not hold, for the browser to keep through a reload.
    """

    aside = param.String("")
    _esm = STATIC / "header.js"

    def reply(self, answer: Message) -> None:
        self._send_msg(as_json(answer))


class Form(Component):
    """The controls: `layout` lists them and `content` holds their present state."""

    layout = param.String("[]")
    _esm = STATIC / "form.js"


class Readout(Component):
    """Figures, sentences, warnings and tables."""

    _esm = STATIC / "readout.js"


class Captioned(Component):
    """A Bokeh figure with its title and legend above it, where they cover no data."""

    figure = Child()
    _esm = STATIC / "captioned.js"


def gallery() -> Row:
    """Charts in wrapping rows. Unlike a script's children, they stay drawn when one is added."""
    return Row(margin=0, sizing_mode="stretch_width", styles={"flex-wrap": "wrap", "gap": "8px"})
