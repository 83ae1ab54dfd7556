"""A release's public names, as plain data, and the check that today's code still offers them.

On a release's own code, `python -m tests.released.interface` prints its interface.json.
"""

import importlib
import inspect
import json

import nullsector
import nullsector.files

PUBLIC = {
    name: getattr(package, name)
    for package in (nullsector, nullsector.files)
    for name in package.__all__
}
_PLAIN_DEFAULTS = (type(None), bool, int, float, str, tuple)


def parameters(value):
    """As in a signature: `name` or `name=default`, after a `*` if it goes by keyword alone."""
    if inspect.isclass(value) and value.__init__ is object.__init__:
        return []
    written = []
    for parameter in inspect.signature(value).parameters.values():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        text = "*" * (parameter.kind is parameter.KEYWORD_ONLY) + parameter.name
        if isinstance(parameter.default, _PLAIN_DEFAULTS):
            text += f"={parameter.default!r}"
        elif parameter.default is not parameter.empty:
            text += "=..."
        written.append(text)
    return written


def describe(value):
    members = set(dir(value)) - set(dir(Exception)) if inspect.isclass(value) else ()
    return {
        "parameters": parameters(value) if callable(value) else [],
        "members": sorted(name for name in members if not name.startswith("_")),
    }


def check_name(path, then):
    """The name imports from its old module, and takes every call that it took then."""
    module, _, name = path.rpartition(".")
    value = getattr(importlib.import_module(module), name)
    assert value is PUBLIC[name]
    assert set(then["members"]) <= set(dir(value))
    if then["parameters"]:
        check_parameters(then["parameters"], value)


def check_parameters(then, value):
    now = dict(inspect.signature(value).parameters)
    by_place = [name for name, each in now.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    for place, written in enumerate(then):
        name, _, default = written.lstrip("*").partition("=")
        assert name in now, f"{name} is gone"
        parameter = now.pop(name)
        if not written.startswith("*"):
            assert by_place[place : place + 1] == [name], f"{name} has lost its place"
        if default:
            assert parameter.default is not parameter.empty, f"{name} has lost its default"
            assert default in ("...", repr(parameter.default)), f"{name} has another default"
    for name, added in now.items():
        is_variadic = added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD)
        assert is_variadic or added.default is not added.empty, f"{name} is new, and required"


def names_by_module(interface):
    modules = {}
    for path in interface:
        module, _, name = path.rpartition(".")
        modules.setdefault(module, set()).add(name)
    return modules


def check_module(module, names):
    """`from module import *` gives the names that the release had there."""
    imported = {}
    exec(f"from {module} import *", imported)
    assert names <= imported.keys()


if __name__ == "__main__":
    rows = [
        f'"{getattr(value, "__module__", "nullsector")}.{name}": {json.dumps(describe(value))}'
        for name, value in PUBLIC.items()
    ]
    print("{", ",\n".join(rows), "}", sep="\n")
