"""A cache whose entries live as long as the object that they were computed from."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar, cast
from weakref import WeakKeyDictionary

_Value = TypeVar("_Value")
_MOST_BYTES = 96_000_000


@dataclass
class _Store:
    values: dict[Hashable, Any] = field(default_factory=dict)
    size: int = 0


_STORES: WeakKeyDictionary[Any, dict[str, _Store]] = WeakKeyDictionary()
_LOCK = Lock()
# None cannot mark a missing entry, because it is a result like any other.
_MISSING = object()


def kept_with(
    owner: object, kind: str, key: Hashable, make: Callable[[], _Value], most: int
) -> _Value:
    """The result of `make()`, which is computed once for each `owner`, `kind` and `key`.

    The `owner` is a frozen object, such as a layout. The cache is not stored on it, so it is never
    pickled. It holds the latest `most` results of a kind, or two if they are very large arrays.
    """
    with _LOCK:
        store = _STORES.setdefault(owner, {}).setdefault(kind, _Store())
        value = store.values.get(key, _MISSING)
    if value is _MISSING:
        value = make()
        with _LOCK:
            store.size += 0 if key in store.values else _bytes(value)
            store.values[key] = value
            while len(store.values) > (2 if store.size > _MOST_BYTES else most):
                store.size -= _bytes(store.values.pop(next(iter(store.values))))
    return cast(_Value, value)


def _bytes(value: object) -> int:
    return int(getattr(value, "nbytes", 0))
