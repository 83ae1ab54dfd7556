"""Bytes from and to the disk, within the size limit."""

import io
import os
import secrets
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from nullsector._common import limits
from nullsector.exceptions import InputError, NullsectorError

FilePath = str | os.PathLike[str]
Source = FilePath | bytes
ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")


def load(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        check_size(len(source), "bytes")
        return bytes(source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A file is a path or bytes, not {type(source).__name__}.")
    if "\n" in str(source):
        raise InputError(
            "Text is taken as a path: pass a file's content as bytes, text.encode().", source=""
        )
    try:
        with Path(source).open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size, "bytes")
            data = file.read(limits.MAX_FILE_BYTES + 1)  # A pipe has no size until it is read.
    except NullsectorError:
        raise
    except (OSError, ValueError) as error:
        raise cannot_open(str(source), error) from None
    check_size(len(data), "bytes or more")
    return data


def cannot_open(name: str, error: Exception) -> InputError:
    return InputError(f"Cannot open {name} ({_reason(error)}): check the path.", source=name)


def check_size(size: int, what: str = "bytes or more, once unpacked,") -> None:
    limits.within(size, limits.MAX_FILE_BYTES, what, "save the table in a file of its own")


def unzip(data: bytes) -> dict[str, bytes]:
    """The members of an archive, none of them unpacked past its declared size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_size(sum(member.file_size for member in members), "bytes, once unpacked,")
        contents = {}
        for member in members:
            # zipfile bounds its output for these two methods alone.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("The archive has an unusual compression: unpack it first.")
            with archive.open(member) as stream:
                contents[member.filename] = stream.read(member.file_size + 1)
        return contents


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Parsers of binary formats raise nearly any exception on a damaged file."""
    try:
        yield
    except NullsectorError:
        raise
    except Exception as error:
        raise InputError(
            f"This {kind} is damaged or cut short: save it again, or save the table as CSV."
        ) from error


def write_atomic(path: FilePath, data: bytes) -> None:
    """Write `data` so that `path` holds either all of it or what it held before."""
    draft = None
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # A device or a pipe must not be replaced.
            return
        target = Path(os.path.realpath(target))
        draft = target.with_name(f".{secrets.token_hex(8)}.part")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path} ({_reason(error)}): choose another path.") from None
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink()


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
