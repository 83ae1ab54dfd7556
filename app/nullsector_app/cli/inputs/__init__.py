"""The files that a command reads: a design, tables and solvers' data."""

import argparse
import codecs
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from nullsector.exceptions import InputError, NullsectorError
from nullsector.files.columns import Column
from nullsector.files.disk import load
from nullsector.files.reading import naming
from nullsector.units import LENGTH_UNITS
from nullsector_app.analysis.importing import given_weights, reading
from nullsector_app.analysis.importing.reading import Choices, ReadingChoice
from nullsector_app.analysis.model.antennas import frequency_change, referred_table
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.cli.arguments import (
    apply_flags,
    flag,
    given_settings,
    naming_flags,
    refuse_inapplicable,
)
from nullsector_app.cli.inputs.directions_file import directions_path, over_from_file
from nullsector_app.cli.inputs.solver_files import (
    add_patterns_argument,
    confirmed_flags,
    import_solver_data,
    network_path,
    solver_paths,
)
from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.settings.design_file import open_design
from nullsector_app.settings.given import Given, GivenGainStates, GivenPhaseStates
from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.masks import parse_corner_table, write_corners

Read = TypeVar("Read")


@dataclass(frozen=True)
class _Input(Generic[Read]):
    """A flag that takes a table. The flags of its reader's `choices` start with `prefix`."""

    key: str
    prefix: str
    help: str
    choices: Mapping[str, ReadingChoice]
    read: Callable[[bytes, str, Choices], tuple[Read, tuple[Column, ...]]]

    def flag(self, choice: str) -> str:
        if choice == "holds":
            return flag(self.prefix + "is")
        # A grid has --columns already.
        return flag((self.prefix or "layout_" * (choice == "columns")) + choice)


_LAYOUT = _Input(
    "layout",
    "",
    "Your own element positions, from a text table or an xlsx, npy, npz, mat or XML file.",
    reading.LAYOUT_CHOICES,
    reading.given_layout,
)
_WEIGHTS = _Input(
    "weights",
    "weights_",
    "Your own weights, one for each element. They are judged as they are. With --taper given, "
    "the nulls are added to them instead.",
    reading.WEIGHTS_CHOICES,
    reading.weights_alone,
)
_ELEMENT_TABLE = _Input(
    "element_table",
    "table_",
    "A table of the element pattern against angle, for all elements or for each.",
    reading.PATTERN_CHOICES,
    reading.given_pattern,
)
_MEASURED: tuple[_Input[Given], ...] = (
    _Input(
        "calibration",
        "calibration_",
        "One unit's measured gains, phases and positions, with a row for each element.",
        reading.CALIBRATION_CHOICES,
        reading.given_calibration,
    ),
    _Input(
        "phase_states",
        "phase_states_",
        "The measured phase and gain of each phase-shifter code, for all channels or for each.",
        reading.STATES_CHOICES,
        partial(reading.given_states, GivenPhaseStates),
    ),
    _Input(
        "gain_states",
        "gain_states_",
        "The measured gain and phase of each attenuator code, for all channels or for each.",
        reading.STATES_CHOICES,
        partial(reading.given_states, GivenGainStates),
    ),
)
_FILE_NAME = re.compile(r"[/\\]|\.[a-zA-Z]\w*$")
_INPUTS: tuple[_Input[Any], ...] = (_LAYOUT, _WEIGHTS, _ELEMENT_TABLE, *_MEASURED)


def add_design_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design_file", nargs="?", metavar="DESIGN.json")


def add_example_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--example",
        choices=list(EXAMPLES),
        type=str.lower,
        metavar="|".join(EXAMPLES),
        help="Start from one of the dashboard's examples. Other flags override its settings.",
    )


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    for each in _INPUTS:
        group = parser.add_argument_group(f"How is the file of {flag(each.key)} read?")
        group.add_argument(flag(each.key), dest=each.key, metavar="FILE", help=each.help)
        for name, choice in each.choices.items():
            is_switch = choice.options == reading.YES_OR_NO
            group.add_argument(
                each.flag(name),
                nargs="?" if is_switch else None,
                const="yes" if is_switch else None,
                dest=f"{each.key}:{name}",
                metavar="|".join(choice.options) or "TEXT",
                help=choice.help,
            )
    add_patterns_argument(parser)


def input_paths(arguments: argparse.Namespace, study: Study) -> list[str]:
    """Those of all imported files."""
    paths = [getattr(arguments, each.key, None) for each in _INPUTS]
    paths.append(directions_path(given_settings(arguments).get("scan.over")))
    paths.append(_mask_path(arguments))
    return [path for path in paths if path is not None] + solver_paths(arguments, study)


def study_from(arguments: argparse.Namespace) -> Study:
    path = arguments.design_file
    flags = given_settings(arguments)
    example = getattr(arguments, "example", None)
    if path is not None and example is not None:
        raise InputError("--example takes the place of a design file: leave one out.")
    if path is not None:
        study = open_design(path)
    else:
        study = Study() if example is None else EXAMPLES[example].study()
        study.update(arguments.presets)
    if "columns" in flags and getattr(arguments, "layout", None) is not None:
        raise InputError("--columns is for a grid: choose a file's columns with --layout-columns.")
    if network_path(arguments) is not None:
        flags["coupling"] = "given"
    if getattr(arguments, "weights", None) is not None:
        _prepare_for_weights(study, flags)
    if (directions := directions_path(flags.get("scan.over"))) is not None:
        flags["scan.over"] = over_from_file(directions)
    layout_before = study.design.layout
    if (mask_path := _mask_path(arguments)) is not None:
        flags["mask"] = _corners_in(mask_path)
    apply_flags(study, flags)
    if "look" in flags and "find_beam" not in flags and "look" not in study.design.changes():
        # Nothing else tells `--look 0` from the default, which lets given weights choose.
        study.set("find_beam", study.design.method != "given")
    has_target = flags.keys() & {"null", "region"} or study.design.mask is not None
    if path is None and example is None and has_target:
        # A null or a mask replaces the default sector, though not a design's own.
        study.set("sector", study.design.sector if "sector" in flags else ())
    _import(_LAYOUT, "geometry", arguments, study, flags)
    _import(_ELEMENT_TABLE, "element", arguments, study, flags)
    for each in _MEASURED:
        if (measured := _read(each, arguments)) is not None:
            study.set(each.key, measured)
    import_solver_data(arguments, study, flags)
    if study.design.layout is not layout_before:
        _settle_scale(study, flags)
        if arguments.layout is None:
            confirmed = confirmed_flags(study, flags)
            flags = {key: value for key, value in flags.items() if key not in confirmed}
    for key, stand_in in getattr(arguments, "stand_ins", {}).items():
        if key in flags and not study.applies(key):
            # The command has a use of its own for the flag.
            study.set(stand_in, study.get(key))
            study.set(key, study.declaration(key).default)
            flags[stand_in] = flags.pop(key)
    refuse_inapplicable(study, flags)
    _import_weights(arguments, study)
    if getattr(arguments, "element_table", None) is not None:
        design = study.design.in_force()
        with naming_flags({"pattern_phase": flag("pattern_phase")}):
            referred_table(design, make_layout(design))
    return study


def _mask_path(arguments: argparse.Namespace) -> str | None:
    """What follows --mask is a file if it cannot be typed levels, and is one or is named as one."""
    text = str(given_settings(arguments).get("mask", ""))
    try:
        Study().set("mask", text)
    except NullsectorError:
        if _FILE_NAME.search(text) or os.path.isfile(text):  # noqa: PTH113
            return text
    return None


def _corners_in(path: str) -> str:
    data, name = _loaded(path)
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    try:
        if "\0" in text:
            raise InputError("It is not text: save its two columns as CSV.")
        mask = parse_corner_table(text)
    except NullsectorError as error:
        raise error.reworded(f"{flag('mask')} {name}: {error}") from None
    return write_corners(mask.corners, dbi=mask.dbi)


def _loaded(path: str) -> tuple[bytes, str]:
    with naming(path, None):
        return load(path), Path(path).name


def _read(each: _Input[Read], arguments: argparse.Namespace) -> Read | None:
    """None if the flag was not given."""
    path = getattr(arguments, each.key, None)
    asked = {name: getattr(arguments, f"{each.key}:{name}", None) for name in each.choices}
    choices = {name: text for name, text in asked.items() if text is not None}
    if path is None:
        if choices:
            raise InputError(
                f"{each.flag(next(iter(choices)))} applies only with {flag(each.key)}: leave it "
                "out, or name a file."
            )
        return None
    data, name = _loaded(path)
    with naming_flags({choice: each.flag(choice) for choice in each.choices}):
        return each.read(data, name, choices)[0]


def _import(
    each: _Input[Read],
    switch: str,
    arguments: argparse.Namespace,
    study: Study,
    flags: Mapping[str, object],
) -> None:
    """The file goes to the setting of its flag's name, and the setting `switch` becomes `given`."""
    has_file = getattr(arguments, each.key, None) is not None
    if has_file and switch in flags and study.text(switch).lower() != "given":
        raise InputError(f"{flag(each.key)} takes the place of {flag(switch)}: leave one out.")
    if (given := _read(each, arguments)) is not None:
        study.update({each.key: given, switch: "given"})


def _prepare_for_weights(study: Study, flags: Mapping[str, object]) -> None:
    """Before the flags are applied, so that they override it."""
    if "taper" in flags:
        study.update(given_weights.start_from_weights(study.design))
    elif flags.get("method", "given") == "given":
        study.update(given_weights.AS_THEY_ARE)


def _import_weights(arguments: argparse.Namespace, study: Study) -> None:
    """Last of all, since the weights are matched with the finished array."""
    if (read := _read(_WEIGHTS, arguments)) is None:
        return
    name = Path(arguments.weights).name
    with naming(b"", name), naming_flags({"columns": _WEIGHTS.flag("columns")}):
        layout = given_weights.layout_with_weights(study.design.in_force(), read, name)
    study.update({"geometry": "given", "layout": layout})


def _settle_scale(study: Study, flags: Mapping[str, object]) -> None:
    """The frequency that a file states replaces a design file's or an example's, not a flag's."""
    given = study.design.layout
    assert given is not None
    if "frequency" not in flags or study.design.frequency is None:
        study.update(frequency_change(given.frequency))
    if given.units is None:
        raise InputError(
            f"{given.source} does not state its units, and they are never guessed: add --units "
            f"with one of {', '.join(LENGTH_UNITS)}."
        )
    if LENGTH_UNITS[given.units] and study.design.frequency is None:
        raise InputError(
            f"{given.source} is in {given.units}, so it needs a frequency: add one such as "
            "--frequency 1.4GHz, and --speed sound for microphones or loudspeakers."
        )
