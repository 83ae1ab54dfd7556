"""The app reaches the library through few names beyond the public ones."""

import ast
import importlib
import inspect
from pathlib import Path

import pytest

import nullsector
import nullsector_app

PACKAGES = (nullsector, nullsector.files, nullsector.plots)
PUBLIC = {id(getattr(package, name)) for package in PACKAGES for name in package.__all__}
MOST_PRIVATE_NAMES = 98


def imported(node):
    """Each library value that an import binds: its own name, its local name, and itself."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            if alias.name.partition(".")[0] == "nullsector":
                module = importlib.import_module(alias.name)
                yield (
                    alias.name,
                    alias.asname or "nullsector",
                    module if alias.asname else nullsector,
                )
    elif isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] == "nullsector":
        for alias in node.names:
            module = __import__(node.module, fromlist=[alias.name])
            yield alias.name, alias.asname or alias.name, getattr(module, alias.name)


def private_names(source):
    """The private names that `source` imports, or takes from a module that it imports."""
    nodes = list(ast.walk(ast.parse(source)))
    bound = [each for node in nodes for each in imported(node)]
    modules = {local: value for _, local, value in bound if inspect.ismodule(value)}

    def value_of(node):
        if isinstance(node, ast.Name):
            return modules.get(node.id)
        if isinstance(node, ast.Attribute) and inspect.ismodule(owner := value_of(node.value)):
            return getattr(owner, node.attr, None)
        return None

    used = [(name, value) for name, _, value in bound]
    used += [(node.attr, value_of(node)) for node in nodes if isinstance(node, ast.Attribute)]
    return {
        name
        for name, value in used
        if not (value is None or inspect.ismodule(value) or id(value) in PUBLIC or name[:2] == "__")
    }


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from nullsector.model.design import Design", set()),
        ("from nullsector.units import length_unit as unit", {"length_unit"}),
        ("from nullsector._common import checks\nchecks.finite(checks.whole)", {"finite", "whole"}),
        ("import nullsector as ns\nns.db(ns.units.length_unit)", {"length_unit"}),
        ("import nullsector.units\nnullsector.units.length_unit", {"length_unit"}),
    ],
)
def test_every_way_of_reaching_a_name_counts(source, expected):
    assert private_names(source) == expected


def test_the_app_needs_few_private_names():
    files = Path(nullsector_app.__file__).parent.rglob("*.py")
    names = set().union(*(private_names(file.read_text("utf-8")) for file in files))
    assert len(names) <= MOST_PRIVATE_NAMES, " ".join(sorted(names))
