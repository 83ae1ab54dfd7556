"""The parser of flags. It imports nothing of the library, so `--help` answers at once."""

import argparse
import os
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

# A unit or a word of a range, as the shell leaves them of a value without quotes.
_REST_OF_A_VALUE = re.compile(
    r"to|x|by|rms|%|°|λ|deg(rees?)?|rad|db|bits?|[kmg]?hz|[cmkuµ]?m|in|ft|m/s|ohms?|wavelengths?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+]?\.?[0-9][0-9.]*(°|deg|db)?", re.IGNORECASE)


def rejoined(words: Sequence[str]) -> list[str]:
    """Makes one value of `--gain-error 0.5 dB` or `--sector -42 to -38 deg`."""
    joined: list[str] = []
    for word in words:
        flag, value = ["", "", *joined][-2:]
        after_value = flag.startswith("--") and "=" not in flag and not value.startswith("--")
        # A number joins a word only: two numbers in a row may be two values.
        wants_number = re.search(r"(?i)(\bto|\bx|\bby|taylor|chebyshev)$", value)
        is_rest = _REST_OF_A_VALUE.fullmatch(word) or (wants_number and _NUMBER.fullmatch(word))
        if after_value and is_rest and not os.path.isfile(word):  # noqa: PTH113
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


class Parser(argparse.ArgumentParser):
    """Takes `--sector -0.4:-0.3` as people type it, and refuses like the rest of the program."""

    def __init__(self, **options: Any) -> None:
        # Abbreviations would break as soon as a later flag shared their first letters.
        super().__init__(allow_abbrev=False, add_help=False, **options)
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)

    @property
    def flags(self) -> list[str]:
        return list(self._option_string_actions)

    def add_help_flags(self, short: Callable[[], str], full: Callable[[], str]) -> None:
        """Each function makes the text that its flag prints."""
        self.add_argument("-h", "--help", action=_ShowHelp, nargs=0, const=short)
        self.add_argument("--help-all", action=_ShowHelp, nargs=0, const=full)

    def error(self, message: str) -> NoReturn:
        self.refuse(f"{message[0].upper()}{message[1:]}.")

    def refuse(self, sentences: str) -> NoReturn:
        from nullsector.exceptions import InputError

        raise InputError(f"{sentences} See `{self.prog} --help`.")


class _ShowHelp(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(self.const(), end="", flush=True)
        parser.exit()


class ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"nullsector {version('nullsector')}")
        parser.exit()
