"""Lattices, rings and the named elements on the command line."""

import json
import runpy

import numpy as np
import pytest

from nullsector_app.settings.entries import enter
from nullsector_app.settings.study import Study
from tests.app.commands import refusal, run_json

QUICK = "run --delta 0.02 --samples 10"


@pytest.mark.parametrize(
    ("flags", "count"),
    [
        ("--geometry triangular --elements 12x10 --spacing 0.6", 120),
        ("--elements 12x12 --outline circle --element cardioid", 112),
        ("--elements 6x4 --row-spacing 18mm --frequency 10GHz --element dipole", 24),
        ("--geometry ring --elements 8 --spacing 0.5", 8),
        ("--geometry ring --elements 1+6+12 --method least-squares --taper taylor:20", 19),
        ("--elements 1+6+12", 19),
        ("--rings 6+12 --outward --element dipole --look theta=90,phi=30", 18),
    ],
)
def test_a_design_runs_and_is_saved_and_scripted(tmp_path, flags, count):
    saved = tmp_path / "design.json"
    script = tmp_path / "design.py"
    found = run_json(f"{QUICK} {flags} --null u=-0.6,v=0.3 --save {saved} --export python:{script}")
    assert len(found["weights"]) == count
    assert json.loads(saved.read_text("utf-8"))["version"] == 3
    assert run_json("run", saved)["weights"] == found["weights"]
    scripted = runpy.run_path(str(script))["metrics"]
    np.testing.assert_allclose(scripted.directivity_db, found["metrics"]["directivity_db"])


def test_a_plain_count_replaces_the_rings():
    study = Study()
    enter(study, "elements", "1 + 6 + 12 at 0.6")
    design = study.design
    assert (design.geometry, design.elements, design.spacing) == ("ring", 19, 0.6)
    enter(study, "elements", "8")
    assert (design.geometry, design.elements, design.rings) == ("ring", 8, None)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--geometry ring --method least-squares --taper chebyshev:30", "A Chebyshev taper"),
        ("--geometry triangular --elements 1+6", "leave --geometry out"),
        ("--elements 20 --rings 1+6", "leave --elements out"),
        ("--elements 1+6+", "counts joined by +"),
        ("--elements 1+6 --outward", "no outward direction"),
        ("--outline circle", "--outline applies only"),
        ("--element dipole --frequency 1kHz --speed air", "Dipoles have electric fields"),
    ],
)
def test_refusals(flags, cause):
    assert cause in refusal(f"run {flags}")
