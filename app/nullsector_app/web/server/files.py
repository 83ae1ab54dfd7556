"""The routes by which the dialogs upload and download files."""

from contextlib import suppress

from tornado.iostream import StreamClosedError
from tornado.web import RequestHandler

from nullsector.exceptions import NullsectorError
from nullsector_app.web.dialogs.transfers import PIECE_BYTES, Transfers, not_stored

_GONE = "The transfer was interrupted: try again."


class _TransferHandler(RequestHandler):
    def initialize(self, transfers: Transfers) -> None:
        self._transfers = transfers

    def _refuse(self, status: int, reason: object) -> None:
        self.set_status(status)
        self.write({"error": str(reason)})


class UploadHandler(_TransferHandler):
    def put(self, key: str, index: str, offset: str) -> None:
        if (upload := self._transfers.uploads.get(key)) is None:
            return self._refuse(404, _GONE)
        try:
            upload.write(int(index), int(offset), self.request.body)
        except NullsectorError as error:
            self._refuse(400, error)
        except OSError as error:
            self._refuse(507, not_stored(error))
        return None


class DownloadHandler(_TransferHandler):
    async def get(self, key: str) -> None:
        if (data := self._transfers.downloads.pop(key, None)) is None:
            return self._refuse(404, _GONE)
        # Tornado leaves this type uncompressed. Compressing would hold up every other page.
        self.set_header("Content-Type", "application/octet-stream")
        self.set_header("Content-Length", len(data))
        self.set_header("Cache-Control", "no-store")
        with suppress(StreamClosedError):
            for offset in range(0, len(data), PIECE_BYTES):
                self.write(data[offset : offset + PIECE_BYTES])
                await self.flush()
        return None
