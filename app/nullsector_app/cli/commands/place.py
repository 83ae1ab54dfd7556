"""`nullsector place`: the Layout screen's search, and then `run` on the layout that it finds."""

import argparse
from dataclasses import replace
from functools import partial
from typing import Any

from nullsector_app.analysis.design.result import DesignResult
from nullsector_app.analysis.place import LayoutResult, analyse_layout
from nullsector_app.cli.arguments import add_settings, asks_for_verdict, flag
from nullsector_app.cli.commands import run as run_command
from nullsector_app.cli.inputs import study_from
from nullsector_app.cli.running import final_result, run_study
from nullsector_app.cli.saving import Outputs
from nullsector_app.cli.terminal.output import finished
from nullsector_app.screens.place import LAYOUT
from nullsector_app.screens.screen import Screen
from nullsector_app.settings.place import STAND_INS
from nullsector_app.settings.study import Study, keys_read
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Display
from nullsector_app.views.place import layout_table, present_layout, sentence

# What `before` repeats of `run`'s JSON. The curves are left out.
_FIGURES = (
    "positions",
    "normals",
    "turns_deg",
    "weights",
    "metrics",
    "targets",
    "yield",
    "specification",
)
_HOW_TO_KEEP = "To keep this layout, add --save design.json or --export csv:layout.csv."
_OWN_HELP = {
    "min_spacing": "Minimum spacing. No two elements come closer. In wavelengths, or with "
    "--frequency as 5mm. Default: 0.",
    "aperture": "Aperture L. The length of the line, with an element at each end, the diameter "
    "of the disc, or the side of the rectangle. Default: 100 for a random array, and otherwise "
    "the array's present size.",
    "main_lobe": "Main lobe half-width. Sidelobes count from here, with or without a mask: in u, "
    "or as 5deg. Default: the present design's.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    run_command.add_design_arguments(parser)
    own = [key for key in keys_read("layout", "place") if key not in STAND_INS.values()]
    add_settings(parser, [*own, "scan.over"])
    parser.set_defaults(stand_ins=STAND_INS)
    helps = {flag(name): text for name, text in _OWN_HELP.items()}
    helps["--over"] = "Beams that the layout must serve, as look=-45:45:15deg, or a file of them."
    for action in parser._actions:
        action.help = helps.get("".join(action.option_strings), action.help)


def run(arguments: argparse.Namespace) -> None:
    design, as_json = run_command.design_screen(arguments)
    study = study_from(arguments)
    study.set("view.tab", arguments.tab)
    # A slip in a path must not cost a search.
    Outputs(arguments, study)
    found = _search(study, judged=asks_for_verdict(arguments, study))
    before = _figures(design, as_json, study) if arguments.json else None
    study.update(found.changes)

    def with_search(result: DesignResult) -> dict[str, Any]:
        content = as_json(result)
        content["warnings"] = [*found.placement.warnings, *content["warnings"]]
        return content | {"before": before, "placement": _as_json(found)}

    def present(_: DesignResult, view: ViewSettings) -> Display:
        display = present_layout(found, view)
        is_kept = arguments.save is not None or arguments.export
        notes = display.notes if is_kept else (*display.notes, _HOW_TO_KEEP)
        return replace(display, details=(*display.details, *layout_table(found)), notes=notes)

    run_study(arguments, study, replace(design, present=present), with_search)


def _search(study: Study, *, judged: bool) -> LayoutResult:
    asked = study.in_force(*LAYOUT.sections)
    return final_result(partial(analyse_layout, asked, judged=judged), LAYOUT, "layout", asked)


def _figures(
    design: Screen[DesignResult], as_json: run_command.AsJson, study: Study
) -> dict[str, Any]:
    content = as_json(finished(partial(design.analyse, study.in_force(*design.sections))))
    return {key: content[key] for key in _FIGURES}


def _as_json(found: LayoutResult) -> dict[str, Any]:
    new = found.placement
    both = [
        {
            "sidelobe_db": each.sidelobe_db,
            "sector_db": each.sector_db,
            "margin_db": each.margin_db,
            "yield": share,
        }
        for each, share in zip((found.before, new), found.shares, strict=True)
    ]
    return {
        "sentence": sentence(found),
        "main_lobe": new.main_lobe,
        "sites": None if new.sites is None else [site + 1 for site in new.sites],
        "beams": found.beams,
        "random_line_db": found.random_db,
        "before": both[0],
        "after": both[1],
    }
