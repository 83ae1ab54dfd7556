"""`nullsector validate`: its page, its expected values, and that a drift makes it fail."""

import argparse
import json
import math
from collections import deque
from dataclasses import replace
from pathlib import Path

import pytest

import nullsector
from nullsector_app import validation
from nullsector_app.cli.commands import validate as command
from nullsector_app.validation import report
from nullsector_app.validation.check import Check, about, about_db, below, known, printed
from nullsector_app.validation.expected import EXPECTED
from tests.app.slow_validation import CALCULATIONS

PAGE = Path(__file__).parents[3] / "docs" / "validation.md"


@pytest.fixture(scope="module")
def findings():
    fractions = []
    found = deque(validation.validate(fractions.append), maxlen=1)[0]
    assert fractions[-1] == 1
    return found


def run(*, as_json=False):
    command.run(argparse.Namespace(json=as_json))


def test_the_page_is_the_output_and_nothing_has_drifted(findings, monkeypatch, capsys):
    monkeypatch.setattr(validation, "validate", lambda progress: iter([findings]))
    run()
    assert capsys.readouterr().out == PAGE.read_text(encoding="utf-8")
    run(as_json=True)
    content = json.loads(capsys.readouterr().out)
    assert content["passed"]
    assert sorted(c["key"] for p in content["papers"] for c in p["checks"]) == sorted(EXPECTED)


def test_every_disagreement_has_a_reason(findings):
    assert all(c.verdict != "differs" or c.note for found in findings.values() for c in found)


def test_ranges_that_only_overlap_are_counted_apart(findings):
    content = report.as_json(findings)
    assert content["counts"] == {"agrees": 79, "overlaps": 12, "differs": 39}
    assert sum(check["agrees"] for paper in content["papers"] for check in paper["checks"]) == 79


@pytest.mark.parametrize("index", range(5), ids=[c.__name__ for c in CALCULATIONS])
def test_expected_values_come_from_the_slow_calculations(findings, index):
    slow = CALCULATIONS[index]()
    checks = findings[validation.PAPERS[index]]
    assert set(slow) == {check.key for check in checks}
    for check in checks:
        close = pytest.approx(EXPECTED[check.key], abs=check.allowed_drift / 5)
        assert slow[check.key] == close, check.key


@pytest.mark.parametrize("as_json", [False, True])
def test_a_fault_in_the_library_fails_and_names_the_rows(monkeypatch, capsys, as_json):
    chebyshev = nullsector.Chebyshev
    monkeypatch.setattr(nullsector, "Chebyshev", lambda level: chebyshev(level + 0.1))
    monkeypatch.setattr(validation, "PAPERS", (validation.HAUPT_SHORE,))
    with pytest.raises(SystemExit) as failure:
        run(as_json=as_json)
    # Python prints an exit code that is text, and exits with 1.
    assert "Fig. 3: level at −15.23°, dB [fig-3-mirror]" in failure.value.code
    assert "Fig. 6" not in failure.value.code
    assert ('"passed":false' if as_json else "DRIFTED") in capsys.readouterr().out


def test_every_row_can_drift(findings):
    for paper, checks in findings.items():
        for check in checks:
            for shift in (2.1 * check.allowed_drift, known(None)):
                moved = {paper: [replace(check, ours=tuple(v + shift for v in check.values))]}
                assert len(report.drifts(moved)) == 1
                assert "DRIFTED" in report.as_markdown(moved)
                json.dumps(report.as_json(moved), allow_nan=False)


@pytest.mark.parametrize(
    ("claim", "inside", "outside"),
    [
        (printed("-1.2"), -1.249, -1.251),
        (printed("32"), 31.6, 32.6),
        (about(2), 1.81, 1.79),
        (about_db(-30), -30.9, -28.9),
        (below(0), (-1, 1), (0.1, 1)),
        (about(2), (1, 3), math.nan),
    ],
)
def test_agreement_follows_from_how_the_paper_states_a_number(claim, inside, outside):
    assert Check("", "", claim, inside, 1).verdict == (
        "overlaps" if isinstance(inside, tuple) else "agrees"
    )
    assert Check("", "", claim, outside, 1).verdict == "differs"


def test_no_printed_digit_hangs_on_rounding_error(findings):
    for checks in findings.values():
        for check in checks:
            for value in check.values:
                assert abs(value * 10**check.digits % 1 - 0.5) > 1e-3, check.key
