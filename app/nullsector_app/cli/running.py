"""What the commands share: settings from files and flags, and a screen's result on the terminal."""

import argparse
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from nullsector._common.progress import Progress
from nullsector_app.analysis.forecast import notice
from nullsector_app.analysis.importing.reading import data_warnings, reading_notes
from nullsector_app.analysis.likely_mistakes import example_delta, naming_mistakes, scale_warnings
from nullsector_app.analysis.model import make_design
from nullsector_app.analysis.model.antennas import antenna_notes, antenna_warnings
from nullsector_app.cli.arguments import add_settings, flag, given_settings, naming_flags
from nullsector_app.cli.default_notes import default_notes
from nullsector_app.cli.inputs import (
    add_design_argument,
    add_example_argument,
    add_import_arguments,
    study_from,
)
from nullsector_app.cli.saving import Outputs, add_saving_arguments
from nullsector_app.cli.terminal.output import finished, print_json, print_summary
from nullsector_app.exports import Exportable
from nullsector_app.screens import SCREENS
from nullsector_app.screens.screen import Result, Screen
from nullsector_app.settings.given import GivenLayout
from nullsector_app.settings.study import Study, keys_read, scanned_key
from nullsector_app.views.direction_meanings import all_echoes
from nullsector_app.views.hints import chosen_warp_length


def add_screen_arguments(
    parser: argparse.ArgumentParser,
    screen: Screen[Any],
    presets: Mapping[str, object] | None = None,
) -> None:
    """`presets` take the place of the settings' defaults where there is no design file."""
    presets = presets or {}
    tab = next(tab for tab, each in SCREENS.items() if each is screen)
    parser.set_defaults(tab=tab, presets=presets)
    add_design_argument(parser)
    parser.add_argument(
        "--json", action="store_true", help="Print one JSON object, and no summary."
    )
    add_saving_arguments(parser)
    for name in screen.sections:
        add_settings(parser, keys_read(tab, name), presets)
    if "design" in screen.sections:
        add_example_argument(parser)
        add_import_arguments(parser)


def run_screen(
    arguments: argparse.Namespace,
    screen: Screen[Result],
    as_json: Callable[[Result], dict[str, Any]],
) -> None:
    study = study_from(arguments)
    study.set("view.tab", arguments.tab)
    run_study(arguments, study, screen, as_json)


def run_study(
    arguments: argparse.Namespace,
    study: Study,
    screen: Screen[Result],
    as_json: Callable[[Result], dict[str, Any]],
) -> None:
    outputs = Outputs(arguments, study)
    asked = study.in_force(*screen.sections)

    def analyse(progress: Progress) -> Iterator[Result]:
        for result in screen.analyse(asked, progress):
            outputs.check(result)
            yield result

    result = final_result(analyse, screen, arguments.tab, asked)
    keys = _keys_of(screen, arguments.tab)
    notes: tuple[str, ...] = (*reading_notes(asked.design), *antenna_notes(asked.design))
    scanned = scanned_key(study)
    directions = list(all_echoes(asked, [key for key in keys if key != scanned]))
    if asked.design.warp:
        # A scan's design may be blind at the beam that the scan replaced.
        unaimed = make_design(asked.design.changed(sector=(), region=(), null=()))
        if warp := chosen_warp_length(asked.design, unaimed):
            notes += (f"{warp} See --warp-length.",)
    absurd = scale_warnings(asked.design)
    typed = given_settings(arguments)
    # At an absurd scale the default δ is the lesser fault, and its size in metres is nonsense.
    default_delta = () if absurd else example_delta(asked.design, typed, scanned=scanned)
    default_delta = tuple(f"{note} See --delta." for note in default_delta)
    notes += default_delta
    doubts = (*data_warnings(asked.design), *antenna_warnings(asked.design))
    display = screen.present(result, study.view)
    display = replace(
        display,
        warnings=tuple(dict.fromkeys(absurd + doubts + display.warnings)),
        notes=tuple(dict.fromkeys(notes + display.notes)),
    )
    if study.view.axis == "degrees":
        display = replace(display, plots=tuple(plot.in_degrees() for plot in display.plots))
    outputs.write(Exportable(study, result, display, file_frame=outputs.file_frame))
    if arguments.json:
        content = as_json(result)
        cautions = [*doubts, *(each for each in content.get("warnings", ()) if each not in doubts)]
        cautions += absurd
        remarks = {"warnings": [*notes, *cautions], "notes": notes, "cautions": cautions}
        content["directions"] = [f"{name}: {words}" for name, words in directions]
        if "positions" in content:
            content["frame"] = _frame(asked.design.layout)
        print_json(content | remarks)
    else:
        on_defaults = tuple(default_notes(arguments, study))
        display = replace(display, notes=on_defaults + display.notes)
        print_summary(display, directions, first=absurd + default_delta + on_defaults)


def final_result(
    analyse: Callable[[Progress], Iterator[Result]], screen: Screen[Result], tab: str, asked: Study
) -> Result:
    """Runs an analysis to its end. A refusal names the flags that answer it."""
    flags = {key.rpartition(".")[2]: flag(key) for key in _keys_of(screen, tab)}
    with naming_flags(flags), naming_mistakes(asked.design):
        return finished(analyse, notice(screen.forecast, asked))


def _keys_of(screen: Screen[Any], tab: str) -> list[str]:
    return [key for name in screen.sections for key in keys_read(tab, name)]


def _frame(given: GivenLayout | None) -> dict[str, Any] | None:
    """How the design's frame lies in that of the layout's file, where the two differ."""
    if given is None or given.frame.is_identity:
        return None
    return {"rotation": given.frame.rotation, "origin": given.frame.origin, "units": given.units}
