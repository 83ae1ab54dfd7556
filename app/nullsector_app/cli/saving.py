"""The files that a command writes: the design and the exports."""

import argparse
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from nullsector.exceptions import InputError
from nullsector.files import export_beam_table, export_weights
from nullsector.files.disk import write_atomic
from nullsector.files.export import WEIGHT_FORMATS
from nullsector.model.layout import Layout
from nullsector_app.analysis.scan import ScanResult
from nullsector_app.cli.inputs import input_paths
from nullsector_app.exports import EXPORTS, Exportable, exports_for
from nullsector_app.exports.beam_tables import BEAM_TABLES
from nullsector_app.settings.design_file import write_design
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study, scanned_key

_NO_NORMALS = (
    "HFSS's custom array file cannot hold the elements' normals, so there they all face one way. "
    "To drive a model of the whole array, export hfss-sources."
)


def add_saving_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--save",
        metavar="DESIGN.json",
        help="Write a design file, which every command and the dashboard open.",
    )
    parser.add_argument(
        "--export",
        action="append",
        default=[],
        metavar="FORMAT:PATH",
        help=f"Write a file, as in csv:weights.csv. Repeat the flag for more files. The formats "
        f"are {', '.join(EXPORTS)}.",
    )
    parser.add_argument(
        "--export-frame",
        choices=("design", "file"),
        metavar="design|file",
        help="Where exported weights put the elements: in the design's frame, with broadside along "
        "z (the default), or in the frame and units of the imported layout's own file.",
    )


class Outputs:
    """Checks what it can at once, so that a slip does not cost a long calculation."""

    def __init__(self, arguments: argparse.Namespace, study: Study) -> None:
        self._exports = [_split(text) for text in arguments.export]
        for name, _ in self._exports:
            _check_weights(name, study)
            _check_codes(name, study)
        self.file_frame = _asks_file_frame(arguments, [name for name, _ in self._exports], study)
        self._design: list[tuple[str, bytes]] = []
        if arguments.save is not None:
            self._design.append((os.path.expanduser(arguments.save), write_design(study)))  # noqa: PTH111
        exported = [path for _, path in self._exports]
        paths = [*exported, *(path for path, _ in self._design)]
        for index, path in enumerate(paths):
            _check_path(path, json=arguments.json)
            _refuse_same(path, paths[:index], "is named for two files")
            _refuse_same(path, input_paths(arguments, study), "is read by this command")
        if arguments.design_file is not None:
            _refuse_same(arguments.design_file, exported, "is read by this command")

    def check(self, result: object) -> None:
        for name, _ in self._exports:
            if name not in exports_for(result):
                offered = ", ".join(exports_for(result))
                raise InputError(f"--export {name} does not apply to this command: use {offered}.")
            if name == "codes" and isinstance(result, ScanResult):
                _check_beam_codes(result)

    def write(self, source: Exportable) -> None:
        """Every file is made before any is written."""
        exports = exports_for(source.result)
        made = [(path, exports[name].make(source)) for name, path in self._exports]
        for path, data in (*self._design, *made):
            write_atomic(path, data)
            print(f"Wrote {path}", file=sys.stderr)
        if "hfss" in dict(self._exports) and source.result.design.layout.normals is not None:
            print(_NO_NORMALS, file=sys.stderr)


def _split(text: str) -> tuple[str, str]:
    """At the first colon, so that a Windows path keeps its own."""
    name, _, path = text.partition(":")
    name = name.strip().lower()
    if name not in EXPORTS or not path:
        raise InputError(
            f"--export takes FORMAT:PATH, such as csv:weights.csv, not {quoted(text)}. The formats "
            f"are {', '.join(EXPORTS)}."
        )
    # The shell leaves a tilde alone after a colon.
    return name, os.path.expanduser(path)  # noqa: PTH111


def _asks_file_frame(arguments: argparse.Namespace, formats: Sequence[str], study: Study) -> bool:
    if arguments.export_frame is not None and not WEIGHT_FORMATS.keys() & formats:
        raise InputError(
            "--export-frame applies only to an export of weights: leave it out, or add one such as "
            "--export csv:weights.csv."
        )
    if arguments.export_frame == "file" and study.view.tab == "scan":
        raise InputError("A beam table is in the design's frame: leave out --export-frame file.")
    if arguments.export_frame == "file" and study.design.in_force().layout is None:
        raise InputError(
            "--export-frame file applies only with an imported layout: leave it out, or add "
            "--layout."
        )
    return bool(arguments.export_frame == "file")


def _check_weights(name: str, study: Study) -> None:
    if name not in WEIGHT_FORMATS:
        return
    if study.view.tab == "scan":
        if name not in BEAM_TABLES:
            raise InputError(
                f"--export {name} holds one beam: use {', '.join(BEAM_TABLES)} for a beam table."
            )
        return
    if study.view.tab not in ("design", "tolerance"):
        raise InputError(f"--export {name} writes weights, which `nullsector run` finds: use that.")
    settings = study.design.in_force()
    speed = settings.speed or "light"
    try:
        export_weights(Layout([0.0]), [1.0], name, frequency=settings.frequency, speed=speed)
    except InputError as error:
        hint = " See --frequency." if settings.frequency is None else ""
        raise error.reworded(f"--export {name}: {error}{hint}") from None


def _check_codes(name: str, study: Study) -> None:
    design = study.design
    has_bits = design.phase_bits is not None or scanned_key(study) == "phase_bits"
    if name == "codes" and not has_bits and design.phase_states is None:
        raise InputError(
            "--export codes needs the hardware's states: add --phase-bits or --phase-states, and "
            "--attenuator-bits or --gain-states."
        )


def _check_beam_codes(result: ScanResult) -> None:
    """Only the weights tell whether attenuators are needed: the first such beam stops the scan."""
    scan = result.scan
    if any(case.weights is not None and case.gain_codes is None for case in scan.cases):
        export_beam_table(scan, "codes")


def _check_path(path: str, *, json: bool) -> None:
    target = Path(path)
    fault = None
    try:
        if path in ("", "-"):
            fault = "it names no file"
        elif target.is_dir() or path.endswith(("/", os.sep)):
            fault = "it is a folder"
        elif not target.parent.is_dir():
            fault = f"there is no folder {target.parent}"
        elif not os.access(target if target.exists() else target.parent, os.W_OK):
            fault = "permission denied"
        elif json and _is_standard_output(target):
            fault = "the JSON goes there"
    except OSError as error:
        fault = str(error.strerror).lower()
    if fault is not None:
        raise InputError(f"Cannot write {path} ({fault}): choose another path.")


def _is_standard_output(target: Path) -> bool:
    with suppress(OSError, ValueError):
        return os.path.samestat(target.stat(), os.fstat(sys.stdout.fileno()))
    return False


def _refuse_same(path: str, others: Sequence[str], why: str) -> None:
    def real(each: str) -> str:
        return os.path.normcase(os.path.realpath(each))

    if real(path) in map(real, others):
        raise InputError(f"{path} {why}, and would be overwritten: choose another path.")
