"""Commands leave out the sweeps that only a plot needs, unless they are asked for."""

import argparse
from dataclasses import replace
from functools import partial

from nullsector.exceptions import InputError
from nullsector_app.cli.arguments import refuse_idle
from nullsector_app.screens.screen import Result, Screen


def add_sweeps_argument(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument("--sweeps", action="store_true", help=f"Add {what} to the JSON.")


def with_asked_sweeps(
    screen: Screen[Result], arguments: argparse.Namespace, *settings: str
) -> Screen[Result]:
    """For a screen whose analysis takes `sweeps`, and `settings` that only those use.

    An export has the plots, so it needs the sweeps.
    """
    if arguments.sweeps and not arguments.json:
        raise InputError("--sweeps adds to the JSON: add --json, or leave it out.")
    options = {"sweeps": arguments.sweeps or bool(arguments.export)}
    if not options["sweeps"]:
        why = "is for the sweeps: add --sweeps --json or --export, or leave it out"
        refuse_idle(arguments, settings, why)
    analyse = partial(screen.analyse, **options)
    forecast = partial(screen.forecast, **options)
    return replace(screen, analyse=analyse, forecast=forecast)
