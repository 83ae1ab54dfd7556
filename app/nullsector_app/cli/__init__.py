"""The command line. Each command is a module of its name, with `add_arguments` and `run`.

Only the chosen command is imported, and the library only by that command.
"""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from nullsector_app.cli.parser import Parser, ShowVersion, rejoined
from nullsector_app.cli.spelling import spell_on_standard_streams

COMMANDS = {
    "serve": "serve the dashboard and open it (the default)",
    "run": "find the weights, and print their exact and simulated statistics",
    "compare": "compare every nulling method on one design",
    "tolerance": "find the yield, and the largest δ and fewest elements that meet a requirement",
    "scan": "steer to many beams, or vary any setting, and find the share of units that pass "
    "every case",
    "place": "move or thin the elements, for the best margin or the lowest sidelobes",
    "sidelobes": "find the level that a random line array's peak sidelobe exceeds with some "
    "probability",
    "perturbed": "perturb a periodic line array: its coherent average, mean power and single "
    "arrays",
    "validate": "recompute the numbers that the five papers state, and fail if one of ours has "
    "drifted",
}
_REFUSED = 2
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = with_command(sys.argv[1:] if argv is None else argv)
    spell_on_standard_streams()
    try:
        arguments, unknown = parser_for(words[0]).parse_known_args(words)
        if unknown:
            # Left to argparse, this would point to the help that lists no command's flags.
            arguments.parser.error(f"unrecognized arguments: {' '.join(unknown)}")
        arguments.command(arguments)
        sys.stdout.flush()
    except MemoryError:
        print("nullsector: Out of memory: use a smaller array or aperture.", file=sys.stderr)
        return _REFUSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants; keep Python from flushing again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        from nullsector.exceptions import NullsectorError

        if not isinstance(error, NullsectorError):
            raise
        # A file that was given to the wrong flag names its reader, whose flag has the same name.
        reader = error.suggestion.get("reader")
        advice = f" See --{reader}." if reader else ""
        print(f"nullsector: {error}{advice}", file=sys.stderr)
        return _REFUSED
    return 0


def with_command(given: Sequence[str]) -> list[str]:
    """The words as the parser takes them, with `serve` in front if they name no command."""
    words = rejoined([word.replace("−", "-", word.startswith("−")) for word in given])
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        return ["serve", *words]
    return words


def parser_for(chosen: str) -> Parser:
    """A parser that lists every command, and knows the flags of the chosen one."""
    parser = Parser(
        prog="nullsector", description="Null synthesis for antenna arrays with position errors."
    )
    parser.add_argument("--version", action=ShowVersion, nargs=0, help="print the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        subparser = commands.add_parser(name, help=purpose, description=purpose)
        if name == chosen:
            command = import_module(f"{__name__}.{name}")
            command.add_arguments(subparser)
            subparser.set_defaults(command=command.run, parser=subparser)
    return parser
