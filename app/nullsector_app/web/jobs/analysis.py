"""The jobs that a worker runs for a page. They import no toolkit, so workers stay small."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from nullsector._common.progress import Progress
from nullsector_app.analysis.forecast import notice
from nullsector_app.analysis.importing.preview import Plan, Request, preview
from nullsector_app.analysis.importing.reading import data_warnings, reading_notes
from nullsector_app.analysis.likely_mistakes import example_delta, naming_mistakes, scale_warnings
from nullsector_app.analysis.model.antennas import antenna_notes, antenna_warnings
from nullsector_app.screens import SCREENS
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import GivenFarFields
from nullsector_app.settings.study import Study, scanned_key
from nullsector_app.views.importing.preview import present_preview

# The library imports these at their first use. A job that paid for that would count as a long one.
for _name in ("fft", "interpolate", "linalg", "optimize", "sparse", "spatial", "special"):
    importlib.import_module(f"scipy.{_name}")


@dataclass(frozen=True)
class DataRemarks:
    """What there is to say about a design's imported files, and settings that look unmeant."""

    warnings: tuple[str, ...]
    notes: tuple[str, ...]


def analyse(tab: str, study: Study, progress: Progress) -> Iterator[tuple[Any, DataRemarks]]:
    """The remarks are made here, since pairing far fields with elements would block the server."""
    remarks = None
    design = study.design
    unmeant = scale_warnings(design) or example_delta(design, scanned=scanned_key(study, tab))
    with naming_mistakes(design):
        for result in SCREENS[tab].analyse(study, progress):
            remarks = remarks or DataRemarks(
                unmeant + data_warnings(design) + antenna_warnings(design),
                reading_notes(design) + antenna_notes(design),
            )
            yield result, remarks


def analyse_with_notice(
    tab: str, study: Study, progress: Progress
) -> Iterator[tuple[str | None, tuple[Any, DataRemarks] | None]]:
    """A long job's notice comes first. Every item repeats it, since early ones may be dropped."""
    if (words := notice(SCREENS[tab].forecast, study)) is not None:
        yield words, None
    for item in analyse(tab, study, progress):
        yield words, item


@dataclass(frozen=True, eq=False)
class ImportOutcome:
    """What the dialog shows, and the parts of a `Preview` that the server needs afterwards."""

    shown: dict[str, Any]
    study: Study | None
    plan: Plan
    as_they_are: Plan | None
    already_read: GivenFarFields | None


def preview_import(
    request: Request, settings: DesignSettings, progress: Progress
) -> Iterator[ImportOutcome]:
    found = preview(request, settings, progress)
    shown = present_preview(found)
    yield ImportOutcome(shown, found.study, found.plan, found.as_they_are, found.already_read)
