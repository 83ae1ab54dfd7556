"""What the dashboard can show names no flag of the command line, and no index from 0."""

import ast
import re
from pathlib import Path

import nullsector
import nullsector_app
from nullsector_app.lessons.writing import FILE_TEMPLATE

# The server's messages are for whoever starts it, and a script explains how to run it.
_NOT_IN_THE_DASHBOARD = {"cli", "server", "validation", "exports"}
# A variable of a style sheet is no flag.
_OUT_OF_PLACE = re.compile(r"(?<![\w-])(?<!var\()--[a-z]{2}|\(index ")


def texts(path):
    """Every string of a module but its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = (n for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_message_names_a_flag_or_an_index():
    roots = [Path(package.__file__).parent for package in (nullsector, nullsector_app)]
    found = [
        (path.name, text)
        for root in roots
        for path in root.rglob("*.py")
        if not _NOT_IN_THE_DASHBOARD & set(path.relative_to(root).parts)
        for text in texts(path)
        # A saved lesson, like a script, starts with the command that runs it.
        if " " in text and text != FILE_TEMPLATE and _OUT_OF_PLACE.search(text)
    ]
    assert found == []
