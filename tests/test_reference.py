"""The public interface is whole, and the reference covers it."""

import inspect
import re
import typing
from pathlib import Path

import pytest

import nullsector
import nullsector.files
import nullsector.plots
import nullsector_app

ROOT = Path(__file__).parent.parent
# Each package, and what the reference writes before its names.
PREFIXES = {
    nullsector: "",
    nullsector.files: "files.",
    nullsector.plots: "plots.",
    nullsector_app: "",
}
PUBLIC = {
    prefix + name: getattr(module, name)
    for module, prefix in PREFIXES.items()
    for name in module.__all__
}
CALLABLES = [name for name, value in PUBLIC.items() if callable(value)]


def test_the_reference_lists_exactly_the_public_names():
    listed = re.findall(r"^   ([\w.]+)$", (ROOT / "docs" / "reference.md").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(PUBLIC)


def library_types(hint):
    for part in hint if isinstance(hint, list) else typing.get_args(hint):
        yield from library_types(part)
    if inspect.isclass(hint) and hint.__module__.startswith("nullsector."):
        yield hint


@pytest.mark.parametrize("name", CALLABLES)
def test_a_public_name_takes_and_returns_public_types(name):
    hints = [hint for key, hint in typing.get_type_hints(PUBLIC[name]).items() if key[0] != "_"]
    assert set(library_types(hints)) <= {PUBLIC[each] for each in CALLABLES}


@pytest.mark.parametrize("name", CALLABLES)
def test_a_docstring_covers_its_signature(name):
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    if inspect.isfunction(value):
        assert "\nExamples\n" in text
        assert "\nReturns\n" in text or value.__annotations__["return"] is None
    elif issubclass(value, Exception) or inspect.isabstract(value):
        return
    inherited = "\n".join(inspect.getdoc(base) for base in getattr(value, "__mro__", ())[1:])
    described = re.findall(r"^([\w*, ]+) : ", f"{text}\n{inherited}", re.M)
    assert set(inspect.signature(value).parameters) <= set(re.findall(r"\w+", " ".join(described)))
