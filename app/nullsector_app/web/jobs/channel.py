"""The pipe between the server and a worker. Bulky imported data crosses it only once.

Far fields run to tens of megabytes, and are part of every job and of every result. Both ends
keep such an object, and later messages name it by a digest of its content.
"""

import hashlib
import io
import pickle
import pkgutil
import weakref
from functools import cache
from typing import Any

from nullsector.model.antennas.coupling import Coupling
from nullsector.model.antennas.elements import ElementPattern
from nullsector_app.settings.given import Given

# All are frozen, so a copy never goes out of date.
_MAY_BE_BULKY = (Given, ElementPattern, Coupling)
_BULKY_BYTES = 1 << 16
_KEPT_BYTES = 200_000_000

# Shared by a process's channels, so that it holds one copy of each object and hashes it once.
_objects: weakref.WeakValueDictionary[bytes, Any] = weakref.WeakValueDictionary()
_digests: dict[int, bytes] = {}


def _register(value: object, digest: bytes) -> None:
    _digests[id(value)] = digest
    weakref.finalize(value, _digests.pop, id(value), None)
    _objects.setdefault(digest, value)


class Channel:
    """One end. Only the server's end starts jobs, and so decides what both ends forget."""

    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe
        self.poll = pipe.poll
        # An object and its size by digest, the least recently used first.
        self._kept: dict[bytes, tuple[Any, int]] = {}
        self._used_by_job: set[bytes] = set()

    @property
    def has_bulky_job(self) -> bool:
        return bool(self._used_by_job)

    def send(self, message: object, *, starts_job: bool = False) -> None:
        # What the last job made is spared, since the next one is likely to return it too.
        spared = self._used_by_job
        if starts_job:
            self._used_by_job = set()
        buffer = io.BytesIO()
        pickler = _Pickler(buffer, pickle.HIGHEST_PROTOCOL)
        pickler.refer = self._refer
        pickler.dump(message)
        pickle.dump(self._trim(spared | self._used_by_job) if starts_job else [], buffer)
        self._pipe.send_bytes(buffer.getbuffer())

    def receive(self) -> Any:
        buffer = io.BytesIO(self._pipe.recv_bytes())
        unpickler = _Unpickler(buffer)
        unpickler.look_up = self._look_up
        message = unpickler.load()
        for digest in pickle.load(buffer):
            del self._kept[digest]
        return message

    def _refer(self, value: object) -> tuple[bytes | None, bytes | None]:
        """The digest of a bulky object, and its pickle unless the other end has it."""
        digest = _digests.get(id(value))
        data = None
        if digest not in self._kept:
            data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
            if digest is None:
                if len(data) < _BULKY_BYTES:
                    return None, data
                _register(value, digest := hashlib.sha256(data).digest())
        assert digest is not None
        is_new = digest not in self._kept
        self._use(digest, value, data)
        return digest, data if is_new else None

    def _look_up(self, digest: bytes | None, data: bytes | None) -> Any:
        value = None if digest is None else _objects.get(digest)
        if value is None and data is not None:
            value = pickle.loads(data)
            if digest is not None:
                _register(value, digest)
        return value if digest is None else self._use(digest, value, data)

    def _use(self, digest: bytes, value: object, data: bytes | None) -> Any:
        self._kept[digest] = self._kept.pop(digest, (value, len(data or b"")))
        self._used_by_job.add(digest)
        return self._kept[digest][0]

    def _trim(self, spared: set[bytes]) -> list[bytes]:
        excess = sum(size for _, size in self._kept.values()) - _KEPT_BYTES
        forgotten = []
        for digest in list(self._kept):
            if excess > 0 and digest not in spared:
                excess -= self._kept.pop(digest)[1]
                forgotten.append(digest)
        return forgotten


def _referred(digest: bytes | None, data: bytes | None) -> None:
    """Stands in a pickle for the `_look_up` of the channel that reads it."""


class _Pickler(pickle.Pickler):
    refer: Any

    # Unlike `persistent_id`, this is not asked about every number, string and tuple.
    def reducer_override(self, obj: object) -> Any:
        kind: Any = type(obj)
        return (_referred, self.refer(obj)) if _may_be_bulky(kind) else NotImplemented


class _Unpickler(pickle.Unpickler):
    look_up: Any

    def find_class(self, module: str, name: str) -> Any:
        found = _named(module, name)
        return self.look_up if found is _referred else found


# Pickle would go through the import system for each class of each message.
@cache
def _named(module: str, name: str) -> Any:
    return pkgutil.resolve_name(f"{module}:{name}")


# Checking an abstract class is slow.
@cache
def _may_be_bulky(kind: type) -> bool:
    return issubclass(kind, _MAY_BE_BULKY)
