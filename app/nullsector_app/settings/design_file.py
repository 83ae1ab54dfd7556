"""Design files: versioned JSON with every setting, and any imported data."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from nullsector._common import limits
from nullsector.exceptions import InputError, LimitError, NullsectorError
from nullsector.files.disk import load
from nullsector.files.reading import naming
from nullsector_app.settings import stored
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study, key_of
from nullsector_app.settings.versions import LATEST, first_version, version_needed

FORMAT = "nullsector design"
_IS_IT_ONE = "check that this is a design file, saved as UTF-8"
MAX_DESIGN_BYTES = 1_500_000_000
# Far fields and networks are Base64 text, which costs no more once it is parsed. Other JSON can
# grow a hundredfold, so it has the limit of any table.
_SOLVER_DATA = re.compile(rb'"npz"\s*:\s*"[A-Za-z0-9+/=\\]*')


def write_design(study: Study) -> bytes:
    """One setting a line, so that two designs can be compared with diff."""
    version = version_needed(study)
    parts = [f'  "format": "{FORMAT}"', f'  "version": {version}']
    for section in study.sections():
        lines = [
            f'    "{name}": {_as_json(study.declaration(key).kind.stored(study.get(key)))}'
            for name, key in _keys(study, section).items()
            if first_version(key) <= version
        ]
        if lines:
            parts.append(f'  "{section}": {{\n' + ",\n".join(lines) + "\n  }")
    data = ("{\n" + ",\n".join(parts) + "\n}\n").encode()
    if len(data) > MAX_DESIGN_BYTES or _plain_size(data) > limits.MAX_FILE_BYTES:
        raise LimitError(
            f"This design would make a file of {len(data) / 1e6:.1f} MB, too large to open again: "
            "import patterns with fewer angles or frequencies, or a layout with shorter names."
        )
    return data


def open_design(path: str) -> Study:
    file = Path(path)
    with suppress(OSError):
        # Far fields can make a design far larger than any table may be.
        if "\0" not in path and (size := file.stat().st_size) > limits.MAX_FILE_BYTES:
            with naming(path, None):
                check_design_size(size)
            return read_design(file.read_bytes(), file.name)
    with naming(path, None):
        data = load(path)
    return read_design(data, file.name)


def read_design(data: bytes, name: str) -> Study:
    """Any fault refuses the whole file. A setting that it leaves out has its default."""
    with naming(data, name):
        check_design_size(len(data))
        what = "bytes, besides far fields and networks,"
        limits.within(_plain_size(data), limits.MAX_FILE_BYTES, what, _IS_IT_ONE)
        if not looks_like_design(data):
            raise InputError(
                "This is not a design file, which is JSON with nothing before its first {. A table "
                "of positions is imported as a layout.",
                suggestion={"reader": "layout"},
            )
        content = stored.parse(data)
        assert isinstance(content, dict)
        _check_version(content)
        study = Study()
        stored.refuse_unknown(
            {key: value for key, value in content.items() if not _misplaced(study, key)},
            ["format", "version", *study.sections()],
        )
        for key, values in content.items():
            if _misplaced(study, key):
                raise InputError(f'The key {key!r} is a setting: move it into "design".')
            if key in study.sections():
                _read_section(study, key, values)
        return study


def looks_like_design(data: bytes) -> bool:
    """Whether the first character, in any Unicode encoding, is a brace."""
    return data.lstrip(b"\xef\xbb\xbf\xfe\xff\x00 \t\r\n").startswith(b"{")


def check_design_size(size: int) -> None:
    limits.within(size, MAX_DESIGN_BYTES, "bytes", _IS_IT_ONE)


def _plain_size(data: bytes) -> int:
    """The bytes that are not far fields or networks. They are counted only where it matters."""
    if len(data) <= limits.MAX_FILE_BYTES:
        return len(data)
    return len(data) - sum(found.end() - found.start() for found in _SOLVER_DATA.finditer(data))


def _as_json(value: object) -> str:
    separators = (",", ":") if isinstance(value, dict) else None
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=separators)


def _keys(study: Study, section: str) -> dict[str, str]:
    keys = (key_of(section, name) for name in study.sections()[section].declarations())
    return {key.rpartition(".")[2]: key for key in keys}


def _misplaced(study: Study, key: str) -> bool:
    return key in study.design.declarations() and key not in study.sections()


def _check_version(content: dict[str, Any]) -> None:
    if content.get("format", FORMAT) != FORMAT or "version" not in content:
        raise InputError(
            f'This JSON is not a design file, which has "format": "{FORMAT}" and a "version": '
            "open one that nullsector saved."
        )
    version = content["version"]
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise InputError(f"The version must be a whole number from 1, not {quoted(version)}.")
    if version > LATEST:
        raise InputError(
            f"This design file is of version {quoted(version)}, and this nullsector reads up to "
            f"version {LATEST}: upgrade nullsector to open it."
        )


def _read_section(study: Study, section: str, values: object) -> None:
    keys = _keys(study, section)
    place = f'In "{section}"'
    try:
        if not isinstance(values, dict):
            raise InputError(f"There must be settings between braces, not {quoted(values)}.")
        stored.refuse_unknown(values, keys)
        for name, value in values.items():
            place = f'In "{section}", at "{name}"'
            study.set(keys[name], value)
    except NullsectorError as error:
        raise error.reworded(f"{place}: {error}") from None
