"""Reads every lesson file of a folder."""

import re
from os import PathLike
from pathlib import Path

from nullsector._common import limits
from nullsector.exceptions import InputError
from nullsector.files.disk import load
from nullsector.files.reading import naming
from nullsector_app.lessons.lesson import Lesson, Lessons
from nullsector_app.lessons.reading import idle_settings, read_lessons
from nullsector_app.settings.stored import printable

MOST_LESSONS = 200


def read_folder(folder: str | PathLike[str]) -> tuple[Lessons, list[str]]:
    """The lessons in the order of their files' names, and a remark on each doubtful thing.

    Any fault refuses the whole folder, with an `InputError` that starts with the file's name.
    """
    found: dict[str, Lesson] = {}
    file_of: dict[str, str] = {}
    paths, remarks = _lesson_files(folder)
    for path in paths:
        name = printable(path.name)
        with naming(path, name):
            limits.within(_size(path), limits.MAX_FILE_BYTES, "bytes", "split the file")
            lessons, notes = read_lessons(load(path), printable(path.stem))
            for lesson in lessons:
                if lesson.key in found:
                    raise InputError(
                        f"The key {lesson.key!r} is that of an earlier lesson in "
                        f"{file_of[lesson.key]}: give each lesson a key of its own."
                    )
                found[lesson.key] = lesson
                file_of[lesson.key] = name
                notes += idle_settings(lesson)
            limits.within(len(found), MOST_LESSONS, "lessons", "move some out of the folder")
        remarks += (f"{name}: {note}" for note in notes)
    return found, remarks


def _lesson_files(folder: str | PathLike[str]) -> tuple[list[Path], list[str]]:
    """The files to read, and a remark on each that an editor may have named wrongly."""
    shown = printable(str(folder))
    if not shown:
        raise InputError("The name of the lessons' folder is empty: give the folder's path.")
    try:
        entries = sorted(Path(folder).iterdir(), key=_by_number)
    except NotADirectoryError:
        raise InputError(
            f"{shown} is a file: give the folder that holds it, which is {Path(shown).parent}."
        ) from None
    except FileNotFoundError:
        raise InputError(f"There is no folder of lessons at {shown}: check the path.") from None
    except OSError as error:
        raise InputError(f"Cannot open the folder {shown} ({error.strerror}).") from None
    # Editors and macOS leave hidden files beside the real ones.
    visible = [path for path in entries if not path.name.startswith((".", "~"))]
    paths = [path for path in visible if path.suffix.lower() == ".toml"]
    remarks = [
        f"{printable(path.name)} is not read: take .txt off the end of its name."
        for path in visible
        if path.name.lower().endswith(".toml.txt")
    ]
    if not paths:
        way_out = remarks[0] if remarks else "The dashboard's Share button saves one to start from."
        raise InputError(
            f"The folder {shown} has no lesson: no name in it ends in .toml. {way_out}"
        )
    return paths, remarks


def _size(path: Path) -> int:
    """0 for what is no file: `load` words that refusal."""
    return path.stat().st_size if path.is_file() else 0


def _by_number(path: Path) -> str:
    """Puts week2 before week10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), path.name.casefold())
