"""`view`: widgets and results that follow some settings."""

import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any

import panel as pn
from param.parameterized import batch_call_watchers

from nullsector.exceptions import InputError
from nullsector_app.screens.design import DESIGN
from nullsector_app.scripting import Settings, study_of
from nullsector_app.settings.study import Study
from nullsector_app.views.display import Box, Offer
from nullsector_app.web.embedded.calculation import Calculation
from nullsector_app.web.embedded.controls import Control
from nullsector_app.web.embedded.results import Results, wrapping_row
from nullsector_app.web.toolkit import LiveColumn, is_in_notebook, load_into_notebook

# Of these, only those that apply are shown: a periodic line has a spacing in place of L.
_USUAL = ("elements", "aperture", "spacing", "delta", "pdf", "sector", "region")
# How long a page that is about to open waits for its results. The rest arrive while it is open.
_OPENING_SECONDS = 3.0


def view(settings: Settings | None = None, controls: Iterable[str] | None = None) -> pn.Column:
    """The Design screen as a Panel object: widgets, figures, the sentence and the plots.

    It is live in a notebook and under ``panel serve``. The widgets change `settings`, and the view
    follows every change to them. It computes on threads of this process.

    Parameters
    ----------
    settings : Settings, optional
        What to show. By default it is the dashboard's first example.
    controls : sequence of str, optional
        The settings that get a widget, such as ``["delta", "method", "view.axis"]``. By default
        they are N, L, δ, the pdf and the sector. An empty list shows the results alone.

    Returns
    -------
    panel.Column
        To display, to serve, or to put into a layout.

    Raises
    ------
    InputError
        If a name in `controls` is not that of a setting.

    Examples
    --------
    >>> import nullsector_app as app
    >>> page = app.view(app.Settings(elements=32), ["delta", "method"]).servable()
    """
    if not isinstance(settings, Settings | None):
        raise InputError(
            f"A view shows nullsector_app.Settings, not a {type(settings).__name__}. For a Design "
            "of the library, use nullsector.plots."
        )
    if isinstance(controls, str):
        controls = [controls]
    keys = None if controls is None else tuple(dict.fromkeys(map(str, controls)))
    load_into_notebook()
    return DesignView(study_of(Settings() if settings is None else settings), keys)


class DesignView(LiveColumn):
    def __init__(self, study: Study, keys: tuple[str, ...] | None) -> None:
        super().__init__(sizing_mode="stretch_width", margin=8, styles={"gap": "8px"})
        self._study = study
        self._keys = keys
        self._controls = [
            Control(study, key, self._edit) for key in (_USUAL if keys is None else keys)
        ]
        self._form = wrapping_row(gap="4px 14px")
        self._results = Results(on_zoom=self._refresh, on_select=self._select, on_offer=self._take)
        self._calculation = Calculation(self._show_soon)
        # A notebook runs its cells on one thread, and its widgets' callbacks on another.
        self._showing = threading.RLock()
        self._is_due = False
        self._watchers: list[Any] = []
        self.objects = [self._form, self._results.panel]
        self.on_shown()

    def twin(self) -> "DesignView":
        return DesignView(self._study, self._keys)

    def on_shown(self) -> None:
        if not self._watchers:
            self._watchers = [
                section.param.watch(lambda *_: self._refresh(), list(section.declarations()))
                for section in self._study.sections().values()
            ]
            self._refresh()

    def on_live(self) -> None:
        self._is_due = False
        self._show_soon()

    def on_removed(self) -> None:
        """Settings may outlive many pages, and must not keep them at work."""
        while self._watchers:
            watcher = self._watchers.pop()
            watcher.inst.param.unwatch(watcher)
        self._calculation.stop()

    def _refresh(self) -> None:
        ended = self._calculation.ask(self._study, self._results.zooms)
        if not self.is_live:
            # Nothing would bring a script the results later, so it waits for them.
            will_be_live = is_in_notebook() or pn.state.curdoc is not None
            ended.wait(_OPENING_SECONDS if will_be_live else None)
            self._show()

    def _show_soon(self) -> None:
        if self.is_live and not self._is_due:
            self._is_due = True
            self.soon(self._show)

    def _show(self) -> None:
        with self._showing, pn.io.hold():
            self._is_due = False
            for control in self._controls:
                control.follow()
            shown = [each.panel for each in self._controls if self._is_on_show(each.key)]
            if shown != self._form.objects:
                self._form.objects = shown
            self._results.show(self._calculation.status)

    def _is_on_show(self, key: str) -> bool:
        return self._keys is not None or self._study.applies(key)

    def _edit(self, change: Callable[[], object]) -> None:
        """One action may set several settings, and their watchers see only the end of it."""
        with ExitStack() as batches, self._showing:
            for section in self._study.sections().values():
                batches.enter_context(batch_call_watchers(section))
            change()

    def _take(self, offer: Offer) -> None:
        self._edit(lambda: self._study.update(offer.changes))

    def _select(self, handler: str, box: Box) -> None:
        if (drawing := self._calculation.status.drawing) is not None:
            select = DESIGN.selections[handler]
            self._edit(lambda: self._study.update(select(self._study, drawing.outcome.result, box)))
