"""Reads and checks one lesson file. docs/classroom.md describes the format."""

import re
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from nullsector._common import limits
from nullsector.exceptions import InputError, NullsectorError
from nullsector.files._tables.decoding import decode
from nullsector_app.lessons.lesson import Lesson, Step
from nullsector_app.settings.entries import enter
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.stored import printable
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import MOST_PINS, PINNED_SECTIONS
from nullsector_app.views.plot_names import PLOT_NAMES

MOST_STEPS = 20
LONGEST_NAME = 60
LONGEST_TITLE = 120
LONGEST_TEXT = 2_000

_FILE_KEYS = ("source", "caveat", "settings", "lesson")
_WORDS = ("key", "title", "figures", "text", "equation", "try", "answer", "caveat")
_LESSON_KEYS = (*_WORDS, "plots", "settings", "steps", "pins")
# With these, MathJax would put a link or a style of the lesson's choosing into the page.
_MARKUP_IN_TEX = re.compile(
    r"\\(href|style|class|cssId|data|bbox|mmlToken|unicode|require)(?![A-Za-z])"
)
_BACKSLASHES = "Text with a backslash, such as TeX, goes between 'single quotes'."
_LOST_BACKSLASH = f"TOML has read a backslash in it as a control code. {_BACKSLASHES}"
# Between double quotes, TOML reads the start of \frac, \theta or \nu as a control code. Prose may
# hold real tabs and line breaks, so only an equation is held to the second pattern.
_TEX_AS_CONTROL_CODE = re.compile(r"[\b\f\r][a-z]|\t(heta|au|imes|ext\{)")
_TEX_AS_WHITE_SPACE = re.compile(r"[\b\f\r]|\t[a-z]|\n(u|abla|eq?|ot)(?![a-z])")
# Slips of the hand: how each looks once a line's quoted text is blanked, and the way out.
_SLIPS = {
    r'^[^"]*=\s*"[^"]*$': 'Close its quote. Text of several lines goes between """three quotes""".',
    r'=\s*""\s*\w.*"': "Text that has a quote in it goes between '''three single quotes'''.",
    r"=\s*-?(\d+,\d|\.\d)": "Write a number as 0.7, with a point and a digit before it.",
    r"=\s*(True|False|TRUE|FALSE)\b": "Write true and false in small letters.",
    r"\{[^}]*$": "Close the brace with }, on the same line.",
    r'(^|[{,])\s*([\w.]+|"")\s*:': "Write = after a name, in place of the colon.",
    r"=\s*\{[^,]*=[^,]*=": "Put a comma between the settings.",
    r"^\s*\w+ +\w[^=]*=": "A label with a space in it goes between quotes.",
}


def read_lessons(data: bytes, source: str) -> tuple[list[Lesson], list[str]]:
    """The lessons of a file, and notes on how it was read.

    `source` heads their part of the list, unless the file has a `source` of its own.
    """
    content, notes = _parse(data)
    for key in content:
        if key in _LESSON_KEYS and key not in _FILE_KEYS:
            raise InputError(f"The key {key!r} belongs to a lesson: put it under [[lesson]].")
    _refuse_unknown(content, _FILE_KEYS, "key")
    entries = content.get("lesson")
    if not (entries and isinstance(entries, list) and all(type(e) is dict for e in entries)):
        raise InputError("There is no lesson: start each with a line [[lesson]], in two brackets.")
    heading = _words(content, "source", LONGEST_TITLE) or source
    caveat = _words(content, "caveat", LONGEST_TEXT)
    with _at("In [settings]"):
        shared = _settings(content.get("settings", {}), {})
    lessons = []
    for number, entry in enumerate(entries, 1):
        with _at(f"In lesson {quoted(entry['key']) if 'key' in entry else number}"):
            lessons.append(_lesson({"caveat": caveat} | entry, heading, shared))
    return lessons, notes


def idle_settings(lesson: Lesson) -> list[str]:
    """A note on each setting that applies in no step, such as a taper that the method ignores."""
    studies = [lesson.opening(), *map(lesson.study_at, lesson.steps)]
    notes = []
    for key in dict.fromkeys(key for study in studies for key in study.changes()):
        rule = studies[0].declaration(key).rule
        if rule and not any(study.applies(key) for study in studies):
            notes.append(
                f"In lesson {lesson.key!r}, {key!r} has no effect: it applies only {rule.needs}."
            )
    return notes


def is_key(text: str) -> bool:
    """Whether a link can name a lesson so. It would read "none" as no lesson at all."""
    if len(text) > LONGEST_NAME or not re.fullmatch(r"\w[\w.-]*", text):
        return False
    return bool(Study().declaration("view.lesson").kind.coerce(text, "key") == text)


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Starts a refusal with its place. Places nest, as in "In lesson 'a', step 'b': ..."."""
    try:
        yield
    except NullsectorError as error:
        joint = ", " if isinstance(error, _PlacedError) else ": "
        raise _PlacedError(f"{place}{joint}{error}") from None


class _PlacedError(InputError):
    """A refusal that starts with a place in the file."""


def _parse(data: bytes) -> tuple[dict[str, Any], list[str]]:
    try:
        text, guessed = decode(data, None)
    except InputError:
        raise InputError("This is not plain text: save it as UTF-8, from a text editor.") from None
    notes = ["It is not UTF-8. If its letters look wrong, save it as UTF-8."] if guessed else []
    try:
        return tomllib.loads(text), notes
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"This is not valid TOML: {error}. {_way_out(text, error)}") from None
    except (RecursionError, ValueError):
        raise InputError("A value is nested too deeply, or has thousands of digits.") from None


def _way_out(text: str, error: tomllib.TOMLDecodeError) -> str:
    """Advice from the line at fault, whose number Python 3.11 gives in the message alone."""
    number = re.search(r"at line (\d+)", str(error))
    if number is None:
        return "Check that each quote and bracket is closed."
    line = text.split("\n")[int(number[1]) - 1]
    if line.startswith("```"):
        return "Remove that line of backticks: it is not part of the file."
    if "\xa0" in line:
        return "That line has a no-break space, perhaps from a web page: type its spaces again."
    if "\\" in line:
        return _BACKSLASHES
    if re.search(r"(^|[={,])\s*[“”„‘’]", line):
        return 'Use straight quotes, such as ", in place of curly ones.'
    return f"That line is {quoted(line.strip())}. {_slip(line, error)}"


def _slip(line: str, error: tomllib.TOMLDecodeError) -> str:
    if re.search("overwrite|twice|Duplicate", str(error)):
        return "No name may come twice: remove or rename one of the two."
    bare = re.sub(r'"[^"]*"', '""', line).partition("#")[0]
    ways_out = (way_out for slip, way_out in _SLIPS.items() if re.search(slip, bare))
    return next(ways_out, "Text, and a number with a unit, go between quotes.")


def _lesson(entry: dict[str, Any], source: str, shared: Mapping[str, object]) -> Lesson:
    for key in entry:
        if key not in _LESSON_KEYS and key in set(Study().keys()):
            raise InputError(f"The key {key!r} is a setting: put it under [lesson.settings].")
    if "question" in entry:
        raise InputError("There is no key called 'question'. Did you mean 'try'?")
    _refuse_unknown(entry, _LESSON_KEYS, "key")
    for key in ("key", "title"):
        if not _words(entry, key, LONGEST_TITLE):
            raise InputError(f'It needs a {key}: add a line such as {key} = "tapers".')
    if not is_key(entry["key"]):
        raise InputError(
            f"A link cannot hold this key: use up to {LONGEST_NAME} letters, digits and hyphens, "
            'with no spaces, and not "none", "no" or "off".'
        )
    settings = {**shared, **_settings(entry.get("settings", {}), shared)}
    lesson = Lesson(
        key=entry["key"],
        source=source,
        figures=_words(entry, "figures", LONGEST_NAME),
        title=_words(entry, "title", LONGEST_TITLE),
        text=_words(entry, "text", LONGEST_TEXT),
        equation=_equation(entry),
        attempt=_words(entry, "try", LONGEST_TEXT),
        answer=_words(entry, "answer", LONGEST_TEXT),
        caveat=_words(entry, "caveat", LONGEST_TEXT),
        plots=_plots(entry),
        settings=settings,
        steps=_steps(entry.get("steps", {}), settings),
        pins=(),
    )
    with _at("at 'pins'"):
        return replace(lesson, pins=_pins(lesson, _names(entry.get("pins", []))))


def _words(table: Mapping[str, Any], key: str, longest: int) -> str:
    """The text as one paragraph, or "" if there is none."""
    text = table.get(key, "")
    with _at(f"at {key!r}"):
        if not isinstance(text, str):
            raise InputError(f"It must be text between quotes, not {quoted(text)}.")
        if _TEX_AS_CONTROL_CODE.search(text):
            raise InputError(_LOST_BACKSLASH)
        return _paragraph(text, longest)


def _paragraph(text: str, longest: int) -> str:
    paragraph = " ".join(printable(text).split())
    limits.within(len(paragraph), longest, "characters", "shorten it")
    return paragraph


def _equation(entry: Mapping[str, Any]) -> str:
    equation = _words(entry, "equation", LONGEST_TEXT)
    with _at("at 'equation'"):
        if _TEX_AS_WHITE_SPACE.search(entry.get("equation", "")):
            raise InputError(_LOST_BACKSLASH)
        if markup := _MARKUP_IN_TEX.search(equation):
            raise InputError(f"An equation holds mathematics alone: remove {markup[0]}.")
    return equation


def _names(value: object) -> list[str]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f'It must be a list of names, such as ["a", "b"], not {quoted(value)}.')
    return [_paragraph(name, LONGEST_NAME) for name in names]


def _plots(entry: Mapping[str, Any]) -> tuple[str, ...]:
    with _at("at 'plots'"):
        names = tuple(_names(entry.get("plots", [])))
        _refuse_unknown(names, PLOT_NAMES, "plot")
    return names


def _steps(table: object, start: Mapping[str, object]) -> tuple[Step, ...]:
    if not isinstance(table, dict):
        raise InputError(
            'Write the steps under [lesson.steps], one a line, as "Label" = { delta = 0.1 }.'
        )
    limits.within(len(table), MOST_STEPS, "steps", "split the lesson in two")
    steps: dict[str, Step] = {}
    for written, changes in table.items():
        with _at(f"step {quoted(written)}"):
            label = _paragraph(written, LONGEST_NAME)
            if not label or label in steps:
                raise InputError("Each step needs a label of its own.")
            if written in _LESSON_KEYS and not isinstance(changes, dict):
                raise InputError(f"Move the line {written} = ... up, to just under [[lesson]].")
            steps[label] = Step(label, _settings(changes, start))
    return tuple(steps.values())


def _pins(lesson: Lesson, labels: list[str]) -> tuple[Step, ...]:
    limits.within(len(labels), MOST_PINS, "pins", "pin fewer of the steps")
    steps = {step.label: step for step in lesson.steps}
    for label in labels:
        if label not in steps:
            raise InputError(
                f"There is no step called {quoted(label)}. If you renamed or removed a step, "
                "do the same in the line pins = [...]."
            )
    designs: list[dict[str, Any]] = []
    for label in labels:
        design = lesson.study_at(steps[label]).in_force(*PINNED_SECTIONS).changes()
        if design in designs:
            same = labels[designs.index(design)]
            raise InputError(f"{same!r} and {label!r} are the same design: pin only one of them.")
        designs.append(design)
    return tuple(steps[label] for label in labels)


def _settings(table: object, start: Mapping[str, object]) -> dict[str, object]:
    """The checked values of a table of settings, which will be laid over those of `start`."""
    if not isinstance(table, dict):
        raise InputError(f"Settings go between braces, as {{ delta = 0.1 }}, not {quoted(table)}.")
    study = Study.of(start)
    settings: dict[str, object] = {}
    entries = {}
    for key, value in _flattened(table, study.sections()):
        with _at(f"at {quoted(key)}"):
            if key in _LESSON_KEYS:
                raise InputError("This is no setting: move its line up, to just under [[lesson]].")
            if key == "view.lesson" or (key, str(value).lower()) == ("view.tab", "lessons"):
                raise InputError("A lesson cannot open another lesson, or their list: remove it.")
            study.declaration(key)
        try:
            study.set(key, value)
            settings[key] = study.get(key)
        except NullsectorError:
            entries[key] = value
    # What a control takes but a link does not, such as "12x8", may depend on the other settings.
    for key, value in entries.items():
        with _at(f"at {quoted(key)}"):
            settings |= enter(study, key, value)
    return settings


def _flattened(table: dict[str, Any], sections: Collection[str]) -> Iterator[tuple[str, object]]:
    """Without quotes, TOML reads `view.floor = -50` as a table `view` that holds `floor`."""
    for key, value in table.items():
        if key in sections and isinstance(value, dict):
            yield from ((f"{key}.{name}", each) for name, each in value.items())
        else:
            yield key, value


def _refuse_unknown(names: Collection[str], known: Collection[str], what: str) -> None:
    for name in names:
        if name not in known:
            near = get_close_matches(name[:100], list(known), n=1)
            choices = f"Choose from {', '.join(known)}." if known else "The lesson has none."
            way_out = f"Did you mean {near[0]!r}?" if near else choices
            raise InputError(f"There is no {what} called {quoted(name)}. {way_out}")
