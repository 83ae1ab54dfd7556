"""`nullsector serve`: the dashboard."""

import argparse
import sys

from nullsector.model.bounds import Bounded


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        default=5006,
        help="The port to listen on. 0 takes a free one. Default: 5006.",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--classroom",
        action="store_true",
        help="serve the local network, and print the address to share",
    )
    parser.add_argument(
        "--lessons", metavar="DIR", help="also serve your own lessons: this folder's .toml files"
    )
    parser.add_argument(
        "--host", help="The address to listen on. By default only this machine can connect."
    )
    parser.add_argument(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="The address of a proxy through which browsers reach the server. It may be repeated.",
    )
    parser.add_argument(
        "--prefix", default="", metavar="PATH", help="serve under a path, such as /nulls"
    )
    parser.add_argument(
        "--max-pages",
        type=int,
        default=60,
        metavar="N",
        help="How many pages may be open at once. Default: 60.",
    )
    parser.add_argument(
        "--max-upload",
        type=int,
        metavar="MB",
        help="The most that one import may send. Default: 4000, or 150 if others can connect.",
    )


def run(arguments: argparse.Namespace) -> None:
    from nullsector._common import checks

    Bounded.between(0, 65535)(arguments.port, "The port")
    checks.whole(arguments.max_pages, "The number of pages", 1)
    if arguments.max_upload is not None:
        checks.whole(arguments.max_upload, "The upload limit", 1)
    unless_given = "0.0.0.0" if arguments.classroom else "127.0.0.1"
    # These take a second to import, which no other command should pay.
    from nullsector_app.web.jobs.worker import start_imports

    start_imports()
    from nullsector_app.lessons import lessons, with_own_lessons

    if arguments.lessons is None:
        served = lessons()
    else:
        served, remarks = with_own_lessons(arguments.lessons)
        for remark in remarks:
            print(f"nullsector: {remark}", file=sys.stderr)
    from nullsector_app.web.server.startup import serve

    serve(
        host=unless_given if arguments.host is None else arguments.host,
        port=arguments.port,
        prefix=arguments.prefix,
        origins=arguments.allow_origin,
        max_pages=arguments.max_pages,
        max_upload_mb=arguments.max_upload,
        lessons=served,
        browser=not arguments.no_browser,
    )
