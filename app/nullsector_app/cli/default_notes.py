"""Notes on the defaults that shape an answer, where the user may not expect them."""

import argparse
from collections.abc import Iterator

from nullsector.plots.wording import prose
from nullsector_app.analysis.design.specification import uses_required_level
from nullsector_app.cli.arguments import given_settings
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.study import Study, scanned_key


def default_notes(arguments: argparse.Namespace, study: Study) -> Iterator[str]:
    yield from _on_the_design(arguments, study.design)
    has_level = "tolerance.level" in {*given_settings(arguments), *study.changes()}
    is_judged = arguments.tab in ("tolerance", "scan") and uses_required_level(study.design)
    if is_judged and not has_level and scanned_key(study) != "tolerance.level":
        level = prose(f"{study.tolerance.level:g} dB")
        yield f"The nulls are held to the default level of {level}. Give your own with --level."


def _on_the_design(arguments: argparse.Namespace, settings: DesignSettings) -> Iterator[str]:
    """A design file or an example has chosen every setting, so it gets no note."""
    if arguments.design_file is not None or getattr(arguments, "example", None) is not None:
        return
    chosen = given_settings(arguments).keys() | settings.changes().keys()
    if not chosen & {"elements", "geometry"}:
        return
    if not chosen & {"geometry", "aperture"}:
        yield (
            f"With no --geometry, the elements lie at random on a line of {settings.aperture:g} λ. "
            "For even spacing, add --geometry periodic."
        )
    if "sector" not in chosen:
        yield (
            f"No null was asked for, so the default sector, {settings.sector[0]} in u, is "
            "nulled. Give your own --sector or --null, or --sector none."
        )
