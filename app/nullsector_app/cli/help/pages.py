"""The text of the help, laid out for the terminal."""

import argparse
import textwrap
from collections.abc import Mapping

from nullsector_app.cli.help.commands import COMMAND_GROUPS, COMMANDS
from nullsector_app.cli.help.questions import QUESTIONS
from nullsector_app.cli.terminal.spelling import as_printed, line_width

_TEXT_COLUMN = 24
_COMMAND_COLUMN = 13
# A longer list of choices moves from beside the flag into its text.
_LONGEST_CHOICES = 32
_HOW_TO_TYPE = (
    "With no unit, a direction is u = sin θ, and a length is in wavelengths. Put quotes round a "
    "value that has a comma, a space, @ or ; in it, or that starts with a minus and has a colon. "
    "--sector, --null and --region may be repeated."
)


def overview() -> str:
    """The commands, for `nullsector --help`."""
    groups = [
        _group(f"{title}:", {name: COMMANDS[name].purpose for name in names}, _COMMAND_COLUMN)
        for title, names in COMMAND_GROUPS.items()
    ]
    examples = {"The dashboard": "serve"} | dict([next(iter(COMMANDS["run"].examples.items()))])
    return _page(
        "usage: nullsector [COMMAND] [flags]",
        _filled("Null synthesis for antenna arrays that will not be built exactly as drawn."),
        *groups,
        _examples(examples),
        _filled(
            "`nullsector COMMAND --help` shows a command's common flags, and --help-all has the "
            "rest. `nullsector --version` prints the version."
        ),
    )


def short_help(name: str, parser: argparse.ArgumentParser) -> str:
    """The common flags. A command that names none has so few that all are shown."""
    command = COMMANDS[name]
    if not command.common:
        return full_help(name, parser)
    common = {usage.split()[0]: usage for usage in command.common}
    groups = []
    shown = 0
    for title, actions in _by_question(parser).items():
        lines = {
            common[flag]: command.common[common[flag]] + _default(parser, flag)
            for action in actions
            for flag in action.option_strings
            if flag in common
        }
        shown += len(lines)
        groups += [_group(title, lines)] if lines else []
    others = len(_flags(parser)) - shown
    return _page(
        *_opening(name, parser),
        *groups,
        _examples(command.examples),
        _filled(f"`nullsector {name} --help-all` has the other {others} flags, and says more."),
    )


def full_help(name: str, parser: argparse.ArgumentParser) -> str:
    return _page(
        *_opening(name, parser),
        _filled(_HOW_TO_TYPE) if "--sector FROM:TO" in COMMANDS[name].common else "",
        *_full_groups(parser),
        _group(
            "Where is the help?",
            {"-h, --help": "Show the common flags.", "--help-all": "Show every flag."},
        ),
        _examples(COMMANDS[name].examples),
    )


def every_command(parsers: Mapping[str, argparse.ArgumentParser]) -> str:
    """For `nullsector --help-all`. A group of flags that commands share is printed once."""
    blocks = [overview().rstrip(), _filled(_HOW_TO_TYPE)]
    first_in: dict[str, str] = {}
    for name, parser in parsers.items():
        blocks += _opening(name, parser)
        for group in _full_groups(parser):
            owner = first_in.setdefault(group, name)
            blocks.append(group if owner == name else f"{group.splitlines()[0]} As for {owner}.")
    return _page(*blocks)


def _flags(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    return [
        action
        for action in parser._actions
        if action.option_strings and not {"--help", "--help-all"} & set(action.option_strings)
    ]


def _takes_design(parser: argparse.ArgumentParser) -> bool:
    return any(not action.option_strings for action in parser._actions)


def _by_question(parser: argparse.ArgumentParser) -> dict[str, list[argparse.Action]]:
    left = {action.option_strings[0].removeprefix("--"): action for action in _flags(parser)}
    groups = {
        question: [left.pop(name) for name in names.split() if name in left]
        for question, names in QUESTIONS.items()
    }
    for group in parser._action_groups:
        own = [action for action in group._group_actions if action in left.values()]
        groups.setdefault(str(group.title), []).extend(own)
    return {title: actions for title, actions in groups.items() if actions}


def _full_groups(parser: argparse.ArgumentParser) -> list[str]:
    return [
        _group(title, dict(map(_in_full, actions)))
        for title, actions in _by_question(parser).items()
    ]


def _in_full(action: argparse.Action) -> tuple[str, str]:
    """A flag's spellings with its value, and all that is said of it."""
    text = (action.help or "").replace("%%", "%")
    text = text[:1].upper() + text[1:].removesuffix(".") + "."
    value = "" if action.nargs == 0 else str(action.metavar or action.dest.upper())
    if len(value) > _LONGEST_CHOICES:
        text += f" Choose from: {' | '.join(value.split('|'))}."
        value = "NAME"
    if action.nargs == "?":
        value = f"[{value}]"
    return f"{', '.join(action.option_strings)} {value}".rstrip(), text


def _default(parser: argparse.ArgumentParser, flag: str) -> str:
    default = (parser.get_default("shown_defaults") or {}).get(flag)
    return f" (default {default})" if default else ""


def _opening(name: str, parser: argparse.ArgumentParser) -> tuple[str, str]:
    description = COMMANDS[name].description
    if not _takes_design(parser):
        return f"usage: nullsector {name} [flags]", _filled(description)
    description += " Flags override a design file."
    return f"usage: nullsector {name} [DESIGN.json] [flags]", _filled(description)


def _examples(examples: Mapping[str, str]) -> str:
    """A command is never wrapped, so that it can be pasted."""
    lines = ["Examples:"]
    for purpose, words in examples.items():
        lines += [f"  # {purpose}", f"  nullsector {words}"]
    return "\n".join(lines)


def _group(title: str, entries: Mapping[str, str], column: int = _TEXT_COLUMN) -> str:
    lines = [title]
    for usage, text in entries.items():
        start = f"  {as_printed(usage)}  ".ljust(column)
        if len(start) > column:
            lines.append(start.rstrip())
            start = " " * column
        lines.append(_filled(text, start, " " * column))
    return "\n".join(lines)


def _filled(text: str, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        as_printed(text),
        line_width(),
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
        break_long_words=False,
    )


def _page(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"
