"""Runs the command line in this process."""

import contextlib
import io
import json
import shlex

from nullsector_app.cli import main


def run(line, *words):
    out = io.StringIO()
    err = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([*shlex.split(line), *map(str, words)])
    return code, out.getvalue(), err.getvalue()


def _refuse_constant(name):
    raise AssertionError(f"{name} is not strict JSON")


def run_json(line, *words):
    code, out, err = run(line, *words, "--json")
    assert code == 0, err
    return json.loads(out, parse_constant=_refuse_constant)


def refusal(line, *words):
    code, out, err = run(line, *words)
    assert (code, out) == (2, "")
    return err
