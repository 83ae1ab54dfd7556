"""Flags, made from the declarations of the settings."""

import argparse
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.cli.terminal.quoting import command_line
from nullsector_app.settings import kinds
from nullsector_app.settings.design.specification import REQUIREMENT_KEYS
from nullsector_app.settings.entries import depends_on_others, enter
from nullsector_app.settings.given import Data
from nullsector_app.settings.section import Declaration, Rule
from nullsector_app.settings.study import Study

PICTURE_AXES = ("view.axis", "view.floor")
_PREFIX = "setting:"
_SPECIAL: Mapping[str, dict[str, Any]] = {
    "coupling": {
        "metavar": "FILE.sNp|dipoles|none",
        "help": "Coupling. A measured or simulated S-matrix in a Touchstone file, or half-wave "
        "dipoles along y, which need no file. Default: none.",
    }
}
# What would not fit under a control of the dashboard.
_MORE_HELP = {
    "delta": " It is the half-width of a uniform or triangular --pdf, the standard deviation of a "
    "Gaussian one, and the scale of a Laplace one.",
}


def flag(key: str) -> str:
    return "--" + key.rpartition(".")[2].rstrip("_").replace("_", "-")


def as_flags(changes: Mapping[str, object]) -> str:
    """The flags that make these changes of settings, or nothing if one of them has no flag."""
    study = Study()
    words = list[str]()
    study.update(changes)
    for key in changes:
        kind, value, _ = study.in_use(key)
        if isinstance(kind, Data) or key.startswith("view."):
            return ""
        if isinstance(kind, kinds.Switch):
            words.append(flag(key) if value else flag(key).replace("--", "--no-"))
        else:
            words += [flag(key), kind.text(value) or str(getattr(kind, "blank", ""))]
    return command_line(words)


@contextmanager
def naming_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """Ends a refusal with the flags that answer it. `flags` go by the refusal's `arguments`."""
    try:
        yield
    except NullsectorError as error:
        answers = dict.fromkeys(flags[name] for name in error.arguments if name in flags)
        if not answers:
            raise
        raise error.reworded(f"{error} See {' and '.join(answers)}.") from None


def add_settings(
    parser: argparse.ArgumentParser,
    keys: Iterable[str],
    presets: Mapping[str, object] | None = None,
) -> None:
    """`presets` take the place of the settings' defaults where there is no design file."""
    presets = presets or {}
    study = Study()
    shown_defaults = parser.get_default("shown_defaults") or {}
    for key in keys:
        declared = study.declaration(key)
        if isinstance(declared.kind, Data):
            continue
        options = _options(key, declared, presets.get(key)) | _SPECIAL.get(key, {})
        spellings = dict.fromkeys(
            [flag(key), flag(key).replace("ised", "ized").replace("isat", "izat")]
        )
        parser.add_argument(*spellings, dest=_PREFIX + key, default=argparse.SUPPRESS, **options)
        if default := presets.get(key, declared.default):
            shown_defaults[flag(key)] = declared.kind.text(default)
    parser.set_defaults(shown_defaults=shown_defaults)


def given_settings(arguments: argparse.Namespace) -> dict[str, object]:
    pairs = vars(arguments).items()
    return {name.removeprefix(_PREFIX): value for name, value in pairs if name.startswith(_PREFIX)}


def asks_for_verdict(arguments: argparse.Namespace, study: Study) -> bool:
    """Whether a required level or yield was given, by a flag or in a design file."""
    return bool({*given_settings(arguments), *study.changes()} & set(REQUIREMENT_KEYS))


def refuse_idle(arguments: argparse.Namespace, keys: Iterable[str], why: str) -> None:
    """For settings that this command has no use for, unless it saves them for another."""
    given = given_settings(arguments)
    for key in keys:
        if given.get(key, False) is not False and arguments.save is None:
            raise InputError(f"{flag(key)} {why}.")


def refuse_axes_without_pictures(arguments: argparse.Namespace) -> None:
    if not arguments.export:
        refuse_idle(arguments, PICTURE_AXES, "is for pictures: add --export, or leave it out")


def apply_flags(study: Study, given: dict[str, object]) -> None:
    """`given` gains the settings that a flag implies, as `--elements 12x8` does the geometry."""
    for key in sorted(given, key=depends_on_others):
        _refuse_empty(key, given[key], study.declaration(key))
        before = {other: study.get(other) for other in given} if depends_on_others(key) else {}
        try:
            changes = enter(study, key, given[key])
        except InputError as error:
            raise error.reworded(f"{flag(key)}: {error}") from None
        for other in changes.keys() - {key}:
            if before.get(other, changes[other]) != changes[other]:
                raise InputError(
                    f"{flag(key)} {given[key]} means {flag(other)} {changes[other]}: leave "
                    f"{flag(other)} out."
                )
        given.update({other: value for other, value in changes.items() if other != key})


def refuse_inapplicable(study: Study, given: Iterable[str]) -> None:
    """A flag that would have no effect is refused by name."""
    for key in given:
        declared = study.declaration(key)
        harmless = study.get(key) == declared.default and not isinstance(
            declared.kind, kinds.Number
        )
        if declared.rule is not None and not study.applies(key) and not harmless:
            raise InputError(
                f"{flag(key)} applies only {declared.rule.needs}: leave it out, or change that"
                f"{_way_to_meet(declared.rule, study, key)}"
            )


def _way_to_meet(rule: Rule, study: Study, key: str) -> str:
    """The end of the refusal: flags with which the setting would apply, or the one to look at."""
    for changes in rule.met_by:
        # Another choice than "given" would drop the user's own layout or weights.
        if "given" in (*map(study.get, changes), *changes.values()):
            continue
        trial = Study.of(study.changes() | dict(changes))
        if trial.applies(key) and (flags := as_flags(changes)):
            return f", as with {flags}."
    # An S-matrix is given to --coupling.
    first = "coupling" if rule.first == "network" else rule.first
    return "." if first is None else f". See {flag(first)}."


def _refuse_empty(key: str, value: object, declared: Declaration) -> None:
    """In a script, that is an unset variable far more often than a wish for no value."""
    if any(not str(each).strip() for each in (value if isinstance(value, list) else [value])):
        blank = getattr(declared.kind, "blank", None)
        hint = f" To clear the setting, write {blank!r}." if blank else ""
        raise InputError(f"{flag(key)} is empty: give it a value, or leave it out.{hint}")


def _options(key: str, declared: Declaration, preset: object) -> dict[str, Any]:
    kind = declared.kind
    default = kind.text(declared.default) or getattr(kind, "blank", None)
    if preset is not None:
        default = f"{kind.text(preset)}, or a design file's"
    elif isinstance(kind, kinds.Switch):
        default = "on" if declared.default else None
    repeats_flag = flag(declared.label.lower().replace(" ", "-")) == flag(key)
    text = declared.help if repeats_flag else f"{declared.label}. {declared.help}"
    text += _MORE_HELP.get(key, "")
    if type(kind) is kinds.Length:
        text += " In wavelengths, or with --frequency as 5mm."
    if declared.rule is not None:
        text += f" It applies only {declared.rule.needs}."
    if default:
        text += f" Default: {default}."
    options: dict[str, Any] = {"help": text.replace("%", "%%")}
    match kind:
        case kinds.Switch():
            return options | {"action": argparse.BooleanOptionalAction}
        case kinds.Choice():
            return options | {"metavar": "|".join(kind.options)}
        case kinds.Phrases():
            return options | {"metavar": "TEXT", "action": "append"}
        case kinds.Whole():
            return options | {"metavar": "N"}
        case kinds.Number():
            return options | {"metavar": "X"}
    return options | {"metavar": "TEXT"}
