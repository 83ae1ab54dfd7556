"""Notes on what the default design still supplies, once the flags describe another array."""

import argparse
from collections.abc import Iterator

from nullsector_app.cli.arguments import given_settings
from nullsector_app.settings.design import DesignSettings


def unasked_notes(arguments: argparse.Namespace, settings: DesignSettings) -> Iterator[str]:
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
