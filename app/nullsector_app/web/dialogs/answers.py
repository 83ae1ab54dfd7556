"""The server's side of the Import, Share, Export and Help dialogs, and of the search for a setting.

A dialog asks under a ticket, and waits for the answer. Files travel apart, as `Transfers`.
"""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from nullsector._common.progress import Progress
from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.analysis.importing.preview import KINDS, Request
from nullsector_app.exports import EXPORTS, Exportable, exports_for
from nullsector_app.exports.weights import has_lost_frame
from nullsector_app.lessons.examples import borrowed_settings
from nullsector_app.lessons.writing import title_and_key, write_lesson
from nullsector_app.screens.finder import find_settings
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design_file import write_design
from nullsector_app.settings.stored import printable
from nullsector_app.settings.study import Study
from nullsector_app.web.components import Message
from nullsector_app.web.dialogs.manual import manual_page
from nullsector_app.web.dialogs.manual_search import search_manual
from nullsector_app.web.dialogs.transfers import PIECE_BYTES, Transfers
from nullsector_app.web.jobs.analysis import ImportOutcome, preview_import
from nullsector_app.web.jobs.pool import WorkerPool
from nullsector_app.web.jobs.runner import JobRunner
from nullsector_app.web.work.workspace import Workspace

Answer = dict[str, Any]
_MOST_FOUND = 10
_NOT_UNDERSTOOD = "The server did not understand the page: reload it."


class Dialogs:
    """`exportable` gives the results on screen, or raises the reason why they are not current."""

    def __init__(
        self,
        workers: WorkerPool,
        transfers: Transfers,
        *,
        workspace: Workspace,
        exportable: Callable[[], Exportable],
        frame_choices: Callable[[], Answer],
        reply: Callable[[Answer], None],
    ) -> None:
        self._workspace = workspace
        self._exportable = exportable
        self._frame_choices = frame_choices
        self._reply = reply
        self._workers = workers
        self._transfers = transfers
        self._transfer = ""
        self._ticket = 0
        self._previewed: tuple[int, ImportOutcome] | None = None
        runner = partial(JobRunner, on_error=self._failed, on_idle=lambda: None)
        self._reading: JobRunner[tuple[int, ImportOutcome]] = runner(on_item=self._read)
        self._writing: JobRunner[tuple[Answer, bytes]] = runner(on_item=self._written)

    def receive(self, message: Message) -> None:
        ticket = message.get("ticket")
        if not isinstance(ticket, int):
            return
        try:
            answer = self._answer(ticket, message)
        except NullsectorError as error:
            answer = {"error": str(error)}
        if answer is not None:
            self._reply({"ticket": ticket, **answer})

    def accepted(self, ticket: int) -> ImportOutcome | None:
        """The import that the user saw under this ticket, if it is fit to be made."""
        seen, outcome = self._previewed or (None, None)
        self.close()
        return outcome if outcome and seen == ticket and outcome.shown["ready"] else None

    def close(self) -> None:
        self._reading.cancel()
        self._writing.cancel()
        self._transfers.end(self._transfer)
        self._previewed = None

    def _answer(self, ticket: int, message: Message) -> Answer | None:
        """None if the answer comes later, from a job."""
        match message:
            case {"ask": "limit"}:
                return {"max_bytes": self._transfers.max_bytes}
            case {"ask": "upload", "files": list(files)}:
                self.close()
                self._transfer = self._transfers.start_upload(list(map(_name_and_size, files)))
                return {"key": self._transfer, "piece": PIECE_BYTES}
            case {"ask": "preview", "choices": dict()}:
                self._start_preview(ticket, message)
            case {"ask": "progress"}:
                return {"fraction": self._reading.fraction}
            case {"ask": "formats"}:
                return _formats(self._exportable())
            case {"ask": "export", "format": str(name)} if name in EXPORTS:
                source = self._exportable()
                if (export := exports_for(source.result).get(name)) is None:
                    raise InputError(f"{EXPORTS[name].label} does not apply to this screen.")
                source = replace(source, file_frame=message.get("frame") == "file")
                make = partial(export.make, source)
                self._start_file(ticket, make, export.filename, export.media_type)
            case {"ask": "save"}:
                copy = Study.of(self._workspace.study.changes())
                self._start_file(
                    ticket, partial(write_design, copy), "design.json", "application/json"
                )
            case {"ask": "lesson", "title": str(typed)}:
                self._start_lesson(ticket, typed)
            case {"ask": "frame"}:
                return {"parts": self._frame_choices()}
            case {"ask": "manual", "page": str(name)}:
                return manual_page(name)
            case {"ask": "search", "text": str(text)}:
                return search_manual(text)
            case {"ask": "find", "text": str(text)}:
                found = find_settings(self._workspace.study, text, _MOST_FOUND + 1)
                return {
                    "found": list(map(asdict, found[:_MOST_FOUND])),
                    "more": len(found) > _MOST_FOUND,
                }
            case {"ask": "close"}:
                self.close()
                return {}
            case _:
                raise InputError(_NOT_UNDERSTOOD)
        return None

    def _start_preview(self, ticket: int, message: Message) -> None:
        if (upload := self._transfers.uploads.get(self._transfer)) is None:
            raise InputError("The upload was interrupted: choose the file again.")
        kind, likely = (str(message.get(key)) for key in ("kind", "likely"))
        study = self._workspace.study
        request = Request(
            printable(str(message.get("name", ""))),
            upload.files(),
            kind=kind if kind in KINDS else None,
            likely=likely,
            choices={str(name): str(text) for name, text in message["choices"].items()},
            borrowed=borrowed_settings(study),
            in_lesson=study.view.lesson is not None,
            max_bytes=self._transfers.max_bytes,
            already_read=self._previewed[1].already_read if self._previewed else None,
        )
        job = partial(preview_import, request, DesignSettings(**study.design.changes()))
        self._ticket = ticket
        self._reading.request(
            lambda progress: ((ticket, each) for each in self._workers.run(job, progress))
        )

    def _read(self, previewed: tuple[int, ImportOutcome]) -> None:
        ticket, outcome = self._previewed = previewed
        self._reply({"ticket": ticket, **outcome.shown})

    def _start_lesson(self, ticket: int, typed: str) -> None:
        workspace = self._workspace
        title, key = title_and_key(typed, workspace.lessons)
        pins = [pin.settings for pin in workspace.pins]
        make = partial(write_lesson, title, key, workspace.study.changes(), pins)
        self._start_file(ticket, make, f"{key}.toml", "application/toml")

    def _start_file(self, ticket: int, make: Callable[[], bytes], name: str, media: str) -> None:
        def job(_: Progress) -> Iterator[tuple[Answer, bytes]]:
            yield {"ticket": ticket, "name": name, "type": media}, make()

        self._ticket = ticket
        self._writing.request(job)

    def _written(self, written: tuple[Answer, bytes]) -> None:
        self._transfers.end(self._transfer)
        self._transfer = self._transfers.start_download(written[1])
        self._reply(written[0] | {"key": self._transfer})

    def _failed(self, error: NullsectorError) -> None:
        self._reply({"ticket": self._ticket, "error": str(error)})


def _name_and_size(file: object) -> tuple[str, int]:
    match file:
        case [str(name), int(size)] if size >= 0:
            return printable(name)[-300:], size
    raise InputError(_NOT_UNDERSTOOD)


def _formats(source: Exportable) -> Answer:
    """The first of the frames is the one that the dialog starts with."""
    offered = [[name, e.label, e.help] for name, e in exports_for(source.result).items()]
    layout = source.study.design.layout
    frames = []
    if layout is not None and EXPORTS["csv"].applies(source.result):
        frames = [
            ["file", f"The frame and units of {layout.source} ({layout.units})"],
            ["design", "The design's frame, with broadside along +z"],
        ]
        if has_lost_frame(layout):
            del frames[0]
    return {"formats": offered, "frames": frames}
