"""The command line. Each command is the module of its name in `commands`.

Only the chosen command is imported, and the library only by that command.
"""

import os
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from functools import partial
from importlib import import_module

from nullsector_app.cli.help.commands import COMMANDS
from nullsector_app.cli.help.pages import every_command, full_help, overview, short_help
from nullsector_app.cli.parser import Parser, ShowVersion, rejoined
from nullsector_app.cli.terminal.spelling import spell_on_standard_streams

_REFUSED = 2
_INTERRUPTED = 130
_OWN_FLAGS = ("-h", "--help", "--help-all", "--version")


def main(argv: Sequence[str] | None = None) -> int:
    words = with_command(sys.argv[1:] if argv is None else argv)
    spell_on_standard_streams()
    try:
        arguments, unknown = parser_for(words[0]).parse_known_args(words)
        if unknown:
            # Left to argparse, this would point to the help that lists no command's flags.
            advice = _meant(unknown[0].partition("=")[0], words[0], arguments.parser)
            arguments.parser.refuse(f"Unrecognized arguments: {' '.join(unknown)}.{advice}")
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
    if words[:1] == ["help"]:
        return [*words[1:2], "--help"]
    if not words or (words[0].startswith("-") and words[0] not in _OWN_FLAGS):
        return ["serve", *words]
    return words


def parser_for(chosen: str) -> Parser:
    """A parser that lists every command, and knows the flags of the chosen one."""
    parser = Parser(prog="nullsector")
    parser.add_help_flags(overview, lambda: every_command(_all_parsers()))
    parser.add_argument("--version", action=ShowVersion, nargs=0)
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name in COMMANDS:
        subparser = commands.add_parser(name)
        if name == chosen:
            _add_command(name, subparser)
    return parser


def _add_command(name: str, parser: Parser) -> Parser:
    command = import_module(f"{__name__}.commands.{name}")
    parser.add_help_flags(partial(short_help, name, parser), partial(full_help, name, parser))
    command.add_arguments(parser)
    parser.set_defaults(command=command.run, parser=parser)
    return parser


def _all_parsers() -> dict[str, Parser]:
    return {name: _add_command(name, Parser()) for name in COMMANDS}


def _meant(word: str, command: str, parser: Parser) -> str:
    """A sentence on what an unknown word may have been meant to be, if there is a good guess."""
    if not word.startswith("--"):
        return " Put quotes round a value that has a space or a comma in it."
    owners = [name for name, other in _all_parsers().items() if word in other.flags]
    if owners:
        return f" The command {command} has no {word}: it is for {', '.join(owners)}."
    longer = [flag for flag in parser.flags if flag.startswith(word)]
    near = longer[:3] or get_close_matches(word[:100], parser.flags, n=2, cutoff=0.8)
    return f" Did you mean {' or '.join(near)}?" if near else ""
