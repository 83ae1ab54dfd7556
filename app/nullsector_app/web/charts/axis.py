"""An axis range that follows the data until the user zooms it."""

from typing import Any

from bokeh.models import Range1d

from nullsector_app.views.display import Span


class Axis:
    def __init__(self, home: Span) -> None:
        self.range: Any = Range1d(
            start=home[0], end=home[1], reset_start=home[0], reset_end=home[1]
        )
        self._home = home

    @property
    def zoom(self) -> Span | None:
        """The user's own range, if there is one."""
        start = self.range.start
        end = self.range.end
        slack = 1e-6 * abs(self._home[1] - self._home[0])
        at_home = abs(start - self._home[0]) <= slack and abs(end - self._home[1]) <= slack
        return None if at_home or not start < end else (start, end)

    def follow(self, home: Span) -> None:
        if home != self._home:
            self.move(home, self.zoom)

    def unzoom(self) -> None:
        self.move(self._home, None)

    def move(self, home: Span, zoom: Span | None) -> None:
        self._home = home
        start, end = zoom or home
        self.range.update(start=start, end=end, reset_start=home[0], reset_end=home[1])
