"""The Import dialog's request, and the preview that answers it."""

from collections.abc import Container
from dataclasses import dataclass, field
from pathlib import Path

from nullsector.exceptions import NullsectorError
from nullsector.files.columns import Column
from nullsector.files.unknown_table import UnknownTable
from nullsector.files.weights import ImportedWeights
from nullsector.model.layout import Layout
from nullsector_app.analysis.importing.plan import Plan
from nullsector_app.analysis.importing.reading import Choices
from nullsector_app.settings.given import Given, GivenFarFields, GivenNetwork
from nullsector_app.settings.study import Study


@dataclass(frozen=True)
class Request:
    """Uploaded files, by the user's name for each, and the answers given so far.

    With no `kind` the content decides, and for a table `likely` does. `choices` holds the text of
    each field that the user has touched. `borrowed` names the settings that an example or a lesson
    chose. `max_bytes` limits what a zip unpacks to. `already_read` is that of an earlier preview.
    """

    name: str
    files: tuple[tuple[str, Path], ...]
    kind: str | None = None
    likely: str = ""
    choices: Choices = field(default_factory=dict)
    borrowed: frozenset[str] = frozenset()
    in_lesson: bool = False
    max_bytes: int | None = None
    already_read: GivenFarFields | None = None

    def among(self, known: Container[str]) -> Choices:
        return {name: text for name, text in self.choices.items() if name in known and text}


@dataclass(eq=False)
class Preview:
    """As much as could be read. It can be accepted unless there is an `error`.

    An error with `arguments` is a question. Accepting opens `study`, if there is one, and otherwise
    follows `plan`, or `as_they_are` to keep the file's weights unchanged. `network` is an S-matrix
    that came with far fields. `pairing` has each element's port and file. `already_read` spares the
    next preview of the same far fields from reading them again.
    """

    kind: str
    request: Request
    plan: Plan
    as_they_are: Plan | None = None
    table: UnknownTable | None = None
    columns: tuple[Column, ...] = ()
    given: Given | None = None
    weights: ImportedWeights | None = None
    network: GivenNetwork | None = None
    already_read: GivenFarFields | None = None
    guesses_frequency: bool = False
    layout: Layout | None = None
    study: Study | None = None
    pairing: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    error: NullsectorError | None = None

    def change(self, changes: dict[str, object], reason: str | None = None) -> None:
        self.plan = self.plan.making(changes, reason)
