"""The files of a path, a folder, a zip or an upload, opened one at a time as plain text."""

import codecs
import io
import math
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO

from nullsector._common import limits
from nullsector.exceptions import InputError, LimitError
from nullsector.files.disk import ZIP_SIGNATURES, FilePath, Source, cannot_open

Sources = Source | Sequence[FilePath | tuple[str, Source]] | Mapping[str, Source]

MAX_TEXT_BYTES = 20_000_000_000
HEAD_BYTES = 1 << 16
_MAX_FILES = 25_000
_IN_MEMORY_BYTES = 1 << 25
# Tables of fields shrink about fourfold, and the most regular ones thirtyfold.
_BOMB_RATIO = 100
_BOMB_MEMBER_BYTES = 50_000_000
_BOMB_TOTAL_BYTES = 500_000_000


@dataclass(frozen=True)
class Member:
    """One file. `name` is only ever shown and compared, never opened."""

    name: str
    size: int
    open: Callable[[], IO[bytes]]

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name.replace("\\", "/"))

    @cached_property
    def head(self) -> bytes:
        with self._raw() as stream:
            return stream.read(HEAD_BYTES)

    @contextmanager
    def text(self) -> Iterator[IO[bytes]]:
        """The content, as `plain` gives it. A large file is streamed."""
        with self._raw() as stream:
            if self.head.startswith(ZIP_SIGNATURES):  # A workbook, which is no text.
                yield stream
            elif self.size <= _IN_MEMORY_BYTES:
                yield io.BytesIO(plain(stream.read(self.size + 1)))
            elif _wide_encoding(self.head):
                raise InputError("A file this large must be ASCII or UTF-8: save it so.")
            else:
                stream.read(3 * self.head.startswith(codecs.BOM_UTF8))
                yield stream

    @contextmanager
    def _raw(self) -> Iterator[IO[bytes]]:
        try:
            with self.open() as stream:
                yield stream
        except (zipfile.BadZipFile, zlib.error, EOFError):
            raise InputError("The zip is damaged or cut short: make it again.") from None
        except OSError as error:
            raise cannot_open(self.name, error) from None


def plain(data: bytes) -> bytes:
    """Text without byte-order or end-of-file marks, UTF-16, hard spaces or bare returns."""
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x00\x1a")
    if not data.isascii():
        data = data.replace("\xa0".encode(), b" ")
    if re.search(rb"\r(?!\n)", data[:4096].rstrip(b"\r")):
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    return data


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[\t-~]\x00){8}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\x00[\t-~]){8}", data) else None


def natural_key(name: str) -> list[tuple[str, int]]:
    """Sorts port 10 after port 9."""
    parts = re.findall(r"([^0-9]*)([0-9]{0,18})", name.casefold())
    return [(text, int(digits or -1)) for text, digits in parts]


def members(source: Sources | Sequence[Member], stack: ExitStack) -> list[Member]:
    """Every file of `source` in natural order. Zips stay open until `stack` closes.

    Members that were found earlier pass through, so a caller can read only some of a zip's files.
    """
    if isinstance(source, Mapping):
        source = list(source.items())
    items = source if isinstance(source, list | tuple) else [source]
    found: list[Member] = []
    for item in items:
        if isinstance(item, Member):
            found.append(item)
            continue
        name, content = item if isinstance(item, tuple) else (None, item)
        if isinstance(content, str | os.PathLike) and os.path.isdir(content):  # noqa: PTH112
            found += folder(Path(content))
        elif (member := single(content, name)).head.startswith(ZIP_SIGNATURES):
            found += _unzipped(member, stack)
        else:
            found.append(member)
    limits.within(len(found), _MAX_FILES, "files", "bring the pattern files alone")
    return sorted(found, key=lambda member: natural_key(member.name))


def single(source: object, name: str | None = None) -> Member:
    if isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
        return Member(name or "", len(data), partial(io.BytesIO, data))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A file is a path or bytes, not {type(source).__name__}.")
    path = Path(source)
    try:
        size = path.stat().st_size
    except (OSError, ValueError) as error:
        raise cannot_open(str(source), error) from None
    if not path.is_file():
        raise InputError(f"{source} is not a plain file: give the path of one.", source=str(source))
    return Member(name or path.name, size, lambda: path.open("rb"))


def folder(
    root: Path, wanted: Callable[[str], bool] = bool, deepest: float = math.inf
) -> list[Member]:
    """The files whose names are `wanted`, down to `deepest` folders under `root`."""
    found: list[Member] = []
    for parent, folders, names in os.walk(root):
        depth = len(Path(parent).relative_to(root).parts)
        folders[:] = [name for name in folders if depth < deepest and not _is_hidden(name)]
        paths = [Path(parent, name) for name in names if wanted(name) and not _is_hidden(name)]
        found += [single(p, p.relative_to(root).as_posix()) for p in paths if p.is_file()]
        limits.within(len(found), _MAX_FILES, "files or more", "choose the patterns' own folder")
    return found


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "__MACOSX")) and name not in (".", "..")


def _unzipped(member: Member, stack: ExitStack) -> list[Member]:
    try:
        archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(member.open())))
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        raise InputError(
            f"{member.name or 'The zip'} is damaged or cut short: make the zip again."
        ) from None
    if "xl/workbook.xml" in archive.namelist():
        return [member]
    entries = [
        entry
        for entry in archive.infolist()
        if not entry.is_dir() and not any(map(_is_hidden, entry.filename.split("/")))
    ]
    sizes = [(entry.file_size, entry.compress_size, _BOMB_MEMBER_BYTES) for entry in entries]
    sizes.append((sum(entry.file_size for entry in entries), member.size, _BOMB_TOTAL_BYTES))
    for size, packed, harmless in sizes:
        if size > max(harmless, _BOMB_RATIO * packed):
            raise LimitError(
                f"The zip would unpack from {packed:,} to {size:,} bytes, as a zip bomb does and "
                "patterns do not: if you trust it, unpack it and give the folder."
            )
    for entry in entries:
        # zipfile bounds its output for these two methods alone.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("The zip has an unusual compression: unpack it first.")
        if entry.flag_bits & 0x61:
            raise InputError("The zip has a password: unpack it first.")
    return [Member(e.filename, e.file_size, partial(archive.open, e)) for e in entries]
