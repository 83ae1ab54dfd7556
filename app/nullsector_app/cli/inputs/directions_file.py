"""A file of look directions after `--over`. They become its text, so a design needs no file."""

import os
import re

from nullsector.files.directions import read_directions
from nullsector.files.disk import load
from nullsector.files.reading import naming
from nullsector_app.settings.syntax.numbers import write_number

_LOOK = re.compile(r"\s*look\s*=\s*(?:file:|@)?", re.IGNORECASE)
_FILE_NAME = re.compile(r"[^;=]*\.(csv|tsv|txt|dat|xlsx|npy|npz|mat)", re.IGNORECASE)
_FORMS = {
    ("az", "el"): "az={},el={}",
    ("theta", "phi"): "{}deg,{}deg",
    ("theta",): "{}deg",
    ("u", "v"): "{},{}",
    ("u",): "{}",
}


def directions_path(over: object) -> str | None:
    """The file that `look=FILE`, or just `FILE`, names."""
    if not isinstance(over, str):
        return None
    found = _LOOK.match(over)
    path = os.path.expanduser(over[found.end() :] if found else over)  # noqa: PTH111
    # Unlike Path.is_file, this does not raise for a long list of directions.
    return path if os.path.isfile(path) or _FILE_NAME.fullmatch(path) else None  # noqa: PTH113


def over_from_file(path: str) -> str:
    with naming(path, None):
        lines = load(path).decode("utf-8-sig", errors="replace").splitlines()
    typed = [line for line in map(str.strip, lines) if line and not line.startswith("#")]
    if typed and all("=" in line for line in typed):
        # Each line is as --look takes it, such as az=-25,el=15.
        return "look=" + "; ".join(typed)
    names, rows = read_directions(path)
    texts = (_FORMS[names].format(*map(write_number, row)) for row in rows.tolist())
    return "look=" + "; ".join(texts)
