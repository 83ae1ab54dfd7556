"""Results that print as a short table, in a terminal and in a notebook."""

import dataclasses
import html
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import numpy as np

_Result = TypeVar("_Result")
_MOST_ITEMS = 8
_MOST_DEPTH = 2


def readable(result: type[_Result]) -> type[_Result]:
    """Make a dataclass print one field to a line, with long arrays cut to their shape and range."""
    for name, method in (("__repr__", _as_text), ("_repr_html_", _as_html)):
        setattr(result, name, method)
    return result


def _as_text(result: Any) -> str:
    rows = list(_rows(result))
    width = max(len(name) for name, _ in rows)
    lines = (f"  {name:{width}}  {text}".rstrip() for name, text in rows)
    return "\n".join([type(result).__name__, *lines])


def _as_html(result: Any) -> str:
    cell = '<td style="text-align:left;white-space:pre-wrap">{}</td>'.format
    rows = (f"<tr>{cell(html.escape(n))}{cell(html.escape(t))}</tr>" for n, t in _rows(result))
    return f"<table><caption>{type(result).__name__}</caption>{''.join(rows)}</table>"


def _is_readable(value: object) -> bool:
    return getattr(value, "_repr_html_", None) is not None and dataclasses.is_dataclass(value)


def _rows(result: Any, depth: int = 0) -> Iterator[tuple[str, str]]:
    for field in dataclasses.fields(result):
        if not field.repr:
            continue
        name = "  " * depth + field.name
        value = getattr(result, field.name)
        items = value if isinstance(value, tuple | list) and value else [value]
        if all(map(_is_readable, items)) and depth < _MOST_DEPTH and len(items) <= _MOST_ITEMS:
            for index, item in enumerate(items):
                yield name + f"[{index}]" * (item is not value), ""
                yield from _rows(item, depth + 1)
        elif all(isinstance(item, str) for item in items):
            yield from ((name * (index == 0), text) for index, text in enumerate(items))
        else:
            yield name, _brief(value) + " dB" * (name.endswith("_db") and isinstance(value, float))


def _brief(value: object) -> str:
    if isinstance(value, float | complex):
        return f"{value:.5g}"
    if isinstance(value, np.ndarray):
        if value.size <= _MOST_ITEMS and value.ndim == 1:
            return _brief(value.tolist())
        if not value.size or value.dtype.kind not in "fi":
            return f"{value.dtype} array {value.shape}"
        return f"array {value.shape} from {value.min():.5g} to {value.max():.5g}"
    if isinstance(value, tuple | list | Mapping) and len(value) > _MOST_ITEMS:
        return f"{len(value):,} items"
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_brief, value))})"
    text = str(value)
    return text if "\n" not in text and len(text) <= 200 else type(value).__name__
