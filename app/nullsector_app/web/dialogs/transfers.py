"""Files on their way between a dialog and the server. Each has a secret key, which is its address.

An upload goes to disk in pieces, so it takes no memory and fits through any proxy.
"""

import secrets
import tempfile
from collections.abc import Sequence
from pathlib import Path

from nullsector.exceptions import InputError, LimitError

# Under the 1 MiB that nginx allows a request by default.
PIECE_BYTES = 1_000_000
_MOST_FILES = 5000
_DISK_BYTES = 4_000_000_000


class Upload:
    """The files are stored by number, so a user's name for one never becomes a path."""

    def __init__(self, files: Sequence[tuple[str, int]]) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="nullsector-", ignore_cleanup_errors=True)
        self._paths = [(name, Path(self._folder.name, str(n))) for n, (name, _) in enumerate(files)]
        self.size = sum(size for _, size in files)
        # The length of each piece, by its file and its offset.
        self._lengths = {
            (index, offset): min(PIECE_BYTES, size - offset)
            for index, (_, size) in enumerate(files)
            for offset in range(0, size or 1, PIECE_BYTES)
        }
        self._missing = set(self._lengths)

    def write(self, index: int, offset: int, piece: bytes) -> None:
        """A piece may come twice, where the connection dropped before its answer."""
        if self._lengths.get((index, offset)) != len(piece):
            raise InputError("Part of a file was damaged on its way: choose it again.")
        path = self._paths[index][1]
        path.touch()
        with path.open("r+b") as file:
            file.seek(offset)
            file.write(piece)
        self._missing.discard((index, offset))

    def files(self) -> tuple[tuple[str, Path], ...]:
        if self._missing:
            raise InputError("Part of a file was lost on its way: choose it again.")
        return tuple(self._paths)

    def delete(self) -> None:
        self._folder.cleanup()


class Transfers:
    """Those of every page. One upload holds at most `max_bytes`."""

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes = max_bytes
        self.uploads: dict[str, Upload] = {}
        self.downloads: dict[str, bytes] = {}

    def start_upload(self, files: Sequence[tuple[str, int]]) -> str:
        size = sum(size for _, size in files)
        if not 0 < len(files) <= _MOST_FILES:
            raise LimitError(
                f"There are {len(files):,} files, and an import takes from 1 to {_MOST_FILES:,}: "
                "choose the patterns' own folder, or a zip of it."
            )
        if size > self.max_bytes:
            raise LimitError(
                f"This is {size / 1e6:,.1f} MB, and this server takes {self.max_bytes / 1e6:,g} MB "
                "at a time: leave out other files, export fewer frequencies or directions, or "
                "ask whoever runs the server to raise its upload limit."
            )
        on_disk = sum(upload.size for upload in self.uploads.values())
        if on_disk + size > max(_DISK_BYTES, self.max_bytes):
            raise LimitError("The server is busy with other imports: try again in a minute.")
        key = secrets.token_hex(16)
        try:
            self.uploads[key] = Upload(files)
        except OSError as error:
            raise not_stored(error) from None
        return key

    def start_download(self, data: bytes) -> str:
        self.downloads[key := secrets.token_hex(16)] = data
        return key

    def end(self, key: str) -> None:
        self.downloads.pop(key, None)
        if upload := self.uploads.pop(key, None):
            upload.delete()


def not_stored(error: OSError) -> LimitError:
    return LimitError(f"The server could not store the upload: {error.strerror}.")
