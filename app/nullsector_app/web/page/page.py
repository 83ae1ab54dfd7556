"""One browser page: what the user's messages do to its settings and its screens."""

import asyncio
import time
from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.exports import Exportable
from nullsector_app.screens.buttons import PIN
from nullsector_app.screens.design import DESIGN
from nullsector_app.screens.screen import Button, Changes
from nullsector_app.settings.link import write_link
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import EXPERIMENTS, TABS
from nullsector_app.web.components import Message
from nullsector_app.web.dialogs.answers import Dialogs
from nullsector_app.web.page import lesson_guide
from nullsector_app.web.page.course_frame import choices, read_frame
from nullsector_app.web.page.page_components import PageComponents
from nullsector_app.web.page.pin_solver import PinSolver
from nullsector_app.web.page.problems import find_problem
from nullsector_app.web.page.results import exportable
from nullsector_app.web.page.screen_runner import ScreenRunner
from nullsector_app.web.page.services import Services
from nullsector_app.web.work.controls import Controls, items
from nullsector_app.web.work.keeper import Keeper
from nullsector_app.web.work.reloading import read_work, unused_data
from nullsector_app.web.work.workspace import Workspace

# Work that ends sooner than this never shows a progress bar.
_TICK_SECONDS = 0.25


class Page:
    """The browser sends its address first; nothing is computed until then."""

    def __init__(self, document: Document, services: Services) -> None:
        self._document = document
        self._workers = services.workers
        self._loop = asyncio.get_running_loop()
        self._workspace = Workspace(services.lessons)
        self._keeper = Keeper(services.stores, services.lessons)
        self._runners: dict[str, ScreenRunner] = {}
        self._pin_solver = PinSolver(services.workers, on_solved=self._ask)
        self._pointing: Hashable | None = None
        self._is_dragging = False
        self._notices: list[str] = []
        self._edit = 0
        self._busy_since = 0.0
        self._loaded = False
        self._closed = False
        self._paused = False
        self._publishing = False
        self._changed = False
        self._ticker: asyncio.TimerHandle | None = None
        self._components = PageComponents(self._receive)
        self.template = self._components.template
        self._dialogs = Dialogs(
            services.workers,
            services.transfers,
            workspace=self._workspace,
            exportable=self._exportable,
            frame_choices=self._frame_choices,
            reply=self._components.header.reply,
        )
        self._imports_accepted = 0
        pn.state.onload(self._on_load)
        document.on_session_destroyed(lambda _: self.close())

    @property
    def study(self) -> Study:
        return self._workspace.study

    @property
    def _controls(self) -> Controls:
        return self._workspace.controls

    @property
    def runner(self) -> ScreenRunner:
        tab = self.study.view.tab
        if tab not in self._runners:
            self._runners[tab] = ScreenRunner(
                tab,
                self._workers,
                self._keeper,
                on_change=self._publish_soon,
                on_select=self._select,
            )
        return self._runners[tab]

    @property
    def _busy(self) -> bool:
        return self.runner.busy or self._pin_solver.busy

    def close(self) -> None:
        self._closed = True
        self._dialogs.close()
        self.pause()
        if self._ticker is not None:
            self._ticker.cancel()

    def pause(self) -> None:
        """Ends the calculations while nobody is connected to see them."""
        self._paused = self._busy
        self._pin_solver.stop()
        for runner in self._runners.values():
            runner.pause()

    def resume(self) -> None:
        if self._paused:
            self._paused = False
            self._refresh()

    def change(self, changes: Changes) -> None:
        self._workspace.controls.change(changes)
        self._refresh()

    def _on_load(self) -> None:
        self._loaded = True
        if self._edit:
            self._publish_soon()

    def _receive(self, message: Message) -> None:
        if "ask" in message:
            self._dialogs.receive(message)
            return
        self._edit = int(message["edit"])
        self._notices = []
        self._is_dragging = message.get("held") is True
        workspace = self._workspace
        match message:
            case {"accept": int(ticket)}:
                self._import(ticket, as_they_are=message.get("as_they_are") is True)
            case {"link": str(link)}:
                self._keeper.adopt(message.get("owner"))
                if isinstance(query := message.get("frame"), str):
                    self._components.frame = read_frame(query)
                self._open_link(link, message.get("before"))
            case {"work": "undo" | "redo" | "own" as move}:
                {"undo": self._undo, "redo": workspace.redo, "own": workspace.back_to_own}[move]()
                self._refresh()
            case {"unpin": int(number)}:
                workspace.unpin(number)
                self._refresh()
            case {"restore": int(number)}:
                workspace.restore_pin(number)
                self._refresh()
            case {"texts": dict(texts)}:
                for key, text in texts.items():
                    self._controls.type_in(key, str(text))
                self._refresh(_gesture(message, *texts))
            case {"tab": str(tab)} if tab in TABS:
                self.change({"view.tab": tab})
            case {"press": str(label)}:
                self._press(label)
            case {"offer": str(key)} if key in self._components.offers:
                self._controls.forget_refusals()
                self.change(self._components.offers[key].changes)
            case {"step": str() | None as label}:
                self._controls.forget_refusals()
                self.change(lesson_guide.step_changes(workspace, label))
            case {"point": str(handler), "x": int(x) | float(x), "y": int(y) | float(y)}:
                self._pointing = _gesture(message, handler)
                self.runner.select(handler, ((x, x), (y, y)))
                self._pointing = None
                self._publish_when_done()
            case {"again": True}:
                self.runner.run_again()
                self._refresh()
            case {"stop": True}:
                self._pin_solver.stop()
                self.runner.stop()
                self._publish_soon()
            case _:
                self._publish_soon()

    def _undo(self) -> None:
        if self._controls.refusal(self.runner.screen.groups) is None:
            self._workspace.undo()
        else:
            self._controls.forget_refusals()

    def _open_link(self, link: str, before: object) -> None:
        """`before` is the work that the browser kept from its tab's last page."""
        match before:
            case {"link": str(last), "aside": str(aside)} if not self._workspace.started:
                work, self._notices = read_work(last, aside, self._keeper.read_link)
                self._workspace.resume(work)
        study, complaints = self._keeper.read_link(link)
        self._notices += complaints
        self._workspace.open(study)
        if (frame := self._components.frame) is not None:
            self._notices += frame.hidden_controls(study, self.runner.screen.groups)
        for runner in self._runners.values():
            runner.unzoom()
        self._refresh()

    def _import(self, ticket: int, *, as_they_are: bool) -> None:
        found = self._dialogs.accepted(ticket)
        self._imports_accepted += found is not None
        if found is None:
            self._notices = ["The import was interrupted, and changed nothing: try again."]
        elif found.study is not None:
            self._workspace.open(found.study)
        else:
            plan = found.as_they_are if as_they_are and found.as_they_are else found.plan
            self._workspace.take_import(plan)
            self._notices = list(plan.notices)
            if "design" not in self.runner.screen.sections:
                self._controls.change({"view.tab": "design"})
        self._refresh()

    def _exportable(self) -> Exportable:
        problem = find_problem(self._workspace, self.runner)
        return exportable(self.study, self.runner, problem.text if problem else None)

    def _frame_choices(self) -> dict[str, Any]:
        drawing = self.runner.drawing
        if drawing is None or not drawing.display.plots:
            raise InputError("There is no plot to embed yet: share a screen that shows one.")
        return choices(self.study, self.runner.screen.groups, drawing.display)

    def _press(self, label: str) -> None:
        for item in items(self.runner.screen.groups):
            if isinstance(item, Button) and item.label == label:
                self._controls.change(item.changes(self.study))
                if item is PIN:
                    self._pin()
        self._refresh()

    def _pin(self) -> None:
        """Pins the present settings, whether or not their curves have come."""
        if self.runner.failure is not None and self.runner.outcome is None:
            self._notices = ["These settings give no curves, so there is nothing to pin."]
            return
        try:
            pin = self._workspace.pin()
        except NullsectorError as error:
            self._notices = [str(error)]
            return
        if self.runner.outcome is not None:
            self._pin_solver.offer(pin, self.runner.outcome.result)

    def _select(self, changes: Callable[[Study], Changes]) -> None:
        try:
            self._controls.change(changes(self.study))
        except NullsectorError as error:
            self._notices = [str(error)]
        self._refresh(self._pointing)

    def _refresh(self, gesture: Hashable | None = None) -> None:
        """Makes what has changed a step, and brings the results up to date."""
        self._notices += lesson_guide.lost_pins(self._workspace)
        self._keeper.keep_imports(self._workspace.record(gesture).imports)
        for tab, other in self._runners.items():
            if tab != self.study.view.tab:
                other.leave(self.study)
        self._busy_since = time.monotonic()
        self._ask()

    def _ask(self) -> None:
        pins = self._workspace.pins
        self._pin_solver.ask(pins)
        ghosts = self._pin_solver.ghosts(pins) if self.runner.screen is DESIGN else ()
        self.runner.ask(self.study, ghosts)
        self._publish_when_done()

    def _publish_when_done(self) -> None:
        """Quick work is shown in one update, at its end. Slow work is shown at the next tick."""
        self._changed = True
        if self._busy:
            self._keep_ticking()
        else:
            self._publish_soon()

    def _keep_ticking(self) -> None:
        if self._ticker is None:
            self._ticker = self._loop.call_later(_TICK_SECONDS, self._tick)

    def _tick(self) -> None:
        self._ticker = None
        if self._busy:
            self._keep_ticking()
            if time.monotonic() - self._busy_since >= _TICK_SECONDS:
                self._publish_soon(changed=False)

    def _publish_soon(self, *, changed: bool = True) -> None:
        """Sends the page its state at the next tick. Unless `changed`, only the progress bar."""
        self._changed |= changed
        if self._loaded and not (self._publishing or self._closed):
            self._publishing = True
            self._document.add_next_tick_callback(partial(Page._publish, self))

    def _publish(self) -> None:
        """Everything that changed goes out as one message, so the browser paints once."""
        self._publishing = False
        if self._closed:
            return
        with set_curdoc(self._document), pn.io.hold(self._document):
            if self._changed:
                self._changed = False
                self._components.show(
                    self._workspace,
                    self.runner,
                    self._pin_solver,
                    self._notices,
                    self._status(),
                    is_dragging=self._is_dragging,
                )
            else:
                self._components.show_status(self._status())

    def _status(self) -> dict[str, Any]:
        runner = self.runner
        tab = self.study.view.tab
        slow = self._busy and time.monotonic() - self._busy_since >= _TICK_SECONDS
        refused = self._controls.refusal(runner.screen.groups) is not None
        behind = not runner.current and (slow or not runner.busy)
        return {
            "tabs": [each for each in TABS.items() if each[0] not in EXPERIMENTS],
            "tab": tab,
            "under": "lessons" if tab in EXPERIMENTS else tab,
            "link": write_link(self.study),
            "unused": unused_data(self.study),
            "left_out": self._workspace.left_out,
            "imports": self._imports_accepted,
            "undo": refused or self._workspace.can_undo,
            "redo": self._workspace.can_redo,
            "edit": self._edit,
            "stale": runner.drawing is not None and (refused or behind),
            "progress": round(runner.fraction, 3) if slow else None,
            "long": runner.notice,
            "settled": None if self._busy else self._edit,
        }


def _gesture(message: Message, *controls: str) -> Hashable | None:
    """What the messages of one drag have in common."""
    number = message.get("gesture")
    return (number, *controls) if isinstance(number, int) else None
