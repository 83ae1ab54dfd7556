"""The files that come from a field solver or a network analyser: far fields and S-matrices."""

import argparse
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from nullsector.exceptions import InputError
from nullsector.files.far_fields import read_patterns
from nullsector.files.networks import read_network
from nullsector_app.analysis.model.antennas import network_changes, pattern_changes
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.cli.arguments import flag, given_settings, naming_flags
from nullsector_app.cli.terminal.progress import progress_bar
from nullsector_app.settings.given import GivenFarFields, GivenNetwork
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study

_SPACING_TOLERANCE = 0.01
_BAND_FLAGS = {key: flag(key) for key in ("frequency", "bandwidth")}


def add_patterns_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--patterns",
        metavar="PATH",
        help="Far fields from HFSS, CST, Feko, GRASP or NEC, or tables over theta and phi, as a "
        "file, a folder or a zip: one pattern for all elements, or one for each. An element map "
        "gives the layout too.",
    )


def network_path(arguments: argparse.Namespace) -> str | None:
    """What --coupling names, unless it is one of the setting's own words."""
    text = str(given_settings(arguments).get("coupling", ""))
    with suppress(InputError):
        Study().set("coupling", text.strip() or "none")
        return None
    return text


def import_solver_data(
    arguments: argparse.Namespace, study: Study, flags: Mapping[str, object]
) -> None:
    """Reads only the frequencies that the design needs, so the other flags are set first."""
    if (path := getattr(arguments, "patterns", None)) is not None:
        _import_patterns(path, arguments, study, flags)
    if (path := network_path(arguments)) is not None:
        _import_network(path, study)


def confirmed_flags(study: Study, flags: Mapping[str, object]) -> set[str]:
    """--elements and --spacing may repeat what the layout of the patterns says."""
    design = study.design
    keys = flags.keys() & {"elements", "spacing"}
    if not keys:
        return keys
    positions = make_layout(design.in_force()).positions
    if "elements" in keys and design.elements != len(positions):
        raise InputError(
            f"The patterns give a layout of {len(positions):,} elements, not {design.elements:,}: "
            "leave --elements out."
        )
    if "spacing" in keys:
        nearest = np.asarray(scipy.spatial.KDTree(positions).query(positions, k=[2])[0])
        if not np.allclose(nearest, design.in_wavelengths(design.spacing), _SPACING_TOLERANCE):
            raise InputError(
                f"The patterns give a layout whose nearest elements are {nearest.min():.4g} to "
                f"{nearest.max():.4g} wavelengths apart: leave --spacing out."
            )
    return keys


def solver_paths(arguments: argparse.Namespace, study: Study) -> list[str]:
    """Every file that was read, those in a folder or beside a map too."""
    patterns = getattr(arguments, "patterns", None)
    network = network_path(arguments)
    paths = [path for path in (patterns, network) if path is not None]
    if patterns is not None and study.design.patterns is not None:
        folder = Path(patterns) if Path(patterns).is_dir() else Path(patterns).parent
        paths += [str(folder / name) for name in study.design.patterns.imported.files]
    return paths


def _import_patterns(
    path: str, arguments: argparse.Namespace, study: Study, flags: Mapping[str, object]
) -> None:
    if not path.strip():
        raise InputError("--patterns is empty: give it a file, a folder or a zip, or leave it out.")
    design = study.design
    if arguments.element_table is not None or (
        "element" in flags and not design.element_is_patterns
    ):
        other = "--element" if arguments.element_table is None else "--element-table"
        raise InputError(f"--patterns takes the place of {other}: leave one out.")
    with naming_flags(_BAND_FLAGS), progress_bar() as progress:
        read = read_patterns(
            path,
            frequency=design.frequency,
            bandwidth=design.fractional_bandwidth,
            progress=progress,
        )
    given = GivenFarFields(read, source=Path(path).absolute().name)
    chose_layout = (
        arguments.layout is not None
        or ("geometry" in flags and design.geometry != "given")
        or bool(flags.keys() & {"aperture", "height", "min_spacing"})
    )
    _apply(pattern_changes(given, use_layout=not chose_layout), study)


def _import_network(path: str, study: Study) -> None:
    if not Path(path).suffix and not Path(path).exists():
        raise InputError(
            f"--coupling takes dipoles, none or a Touchstone file such as array.s8p, not "
            f"{quoted(path)}."
        )
    design = study.design
    read = partial(
        read_network, path, frequency=design.frequency, bandwidth=design.fractional_bandwidth
    )
    with naming_flags(_BAND_FLAGS | {"impedance": flag("port_impedance")}):
        try:
            network = read()
        except InputError as error:
            # The ports' impedance is also the reference of a file that states none.
            if "impedance" not in error.arguments or design.port_impedance is None:
                raise
            network = read(impedance=design.port_impedance)
    _apply(network_changes(GivenNetwork(network, source=Path(path).name)), study)


def _apply(changes: dict[str, object], study: Study) -> None:
    if study.design.frequency is not None:
        changes.pop("frequency", None)
    study.update(changes)
