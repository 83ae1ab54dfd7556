"""The checks as Markdown that also reads well in a terminal, and as JSON."""

import math
import textwrap
from typing import Any

from nullsector_app.validation.check import (
    FLOOR_DB,
    ROUGH_DB,
    ROUGH_SHARE,
    Check,
    Paper,
    figure,
)

Findings = dict[Paper, list[Check]]
_WIDTH = 100
_MARKS = {"agrees": "yes", "overlaps": "overlaps", "differs": "no"}
_OVERLAP = "Our range over random draws only overlaps the paper's value."
_RULES = (
    ("A plain number", "within half a unit of its last digit"),
    ("About, or read off a plot", f"within {ROUGH_DB:g} dB for a level, or else {ROUGH_SHARE:.0%}"),
    ("An identity or a count", "within a millionth"),
    ("A bound, or a comparison in words", "on the right side of it"),
    ("A null", f"at or below {figure(FLOOR_DB)} dB"),
)


def as_markdown(findings: Findings) -> str:
    counts = _counts(findings)
    drifted = len(drifts(findings))
    blocks = [
        "# Validation",
        _prose(
            "This is the output of `nullsector validate`, which recomputes what five papers state. "
            f"Of {sum(counts.values())} checks, {counts['agrees']} agree with the paper, "
            f"{counts['overlaps']} only overlap it and {counts['differs']} do not agree. The notes "
            "under each table say why."
        ),
        _prose(
            "Some of the papers' results are for one random array, which they do not publish. We "
            "then give the range of the middle 90% of our own random arrays. If the paper's value "
            'lies in that range, the row says "overlaps", which is weaker than agreement.'
        ),
        _prose(
            "Each of our values is also compared with an independent calculation, in "
            "`tests/app/slow_validation.py`. The command exits with 1 if any of them differs by "
            "more than half a unit of its last digit, or by more than sampling error. "
            f"{drifted or 'None'} did. `--json` adds those expected values and their tolerances."
        ),
        _table([("The paper gives", "Ours agrees when it is"), *_RULES]),
    ]
    for paper, found in findings.items():
        blocks += _section(paper, found)
    return "\n\n".join(blocks)


def drifts(findings: Findings) -> list[str]:
    """A line for each of our values that has left its expected value."""
    return [
        f"{paper.authors}, {check.quantity} [{check.key}]: "
        f"{_shown(check.values, check.digits + 2)}, "
        f"expected {_shown(check.expected, check.digits + 2)} ± {check.allowed_drift:g}"
        for paper, found in findings.items()
        for check in found
        if not check.holds
    ]


def as_json(findings: Findings) -> dict[str, Any]:
    papers = [
        {
            "authors": paper.authors,
            "title": paper.title,
            "setting": paper.setting,
            "unchecked": paper.unchecked,
            "checks": [_record(check) for check in found],
        }
        for paper, found in findings.items()
    ]
    drifted = drifts(findings)
    messages = {"warnings": drifted, "notes": [], "cautions": drifted}
    return {"passed": not drifted, "counts": _counts(findings), "papers": papers, **messages}


def _record(check: Check) -> dict[str, Any]:
    return {
        "key": check.key,
        "quantity": check.quantity,
        "paper": check.claim.text,
        "agrees_between": _finite((check.claim.low, check.claim.high)),
        "ours": _finite(check.values),
        "agrees": check.verdict == "agrees",
        "verdict": check.verdict,
        "note": check.note or (_OVERLAP if check.verdict == "overlaps" else None),
        "expected": check.expected,
        "allowed_drift": check.allowed_drift,
        "drifted": not check.holds,
    }


def _finite(values: tuple[float, ...]) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values]


def _section(paper: Paper, checks: list[Check]) -> list[str]:
    notes = list(dict.fromkeys(check.note for check in checks if check.note))
    rows = [
        (
            check.quantity,
            check.claim.text,
            _shown(check.values, check.digits) + ("" if check.holds else " DRIFTED"),
            _MARKS[check.verdict] + (f" ({notes.index(check.note) + 1})" if check.note else ""),
        )
        for check in checks
    ]
    return [
        f"## {paper.authors}",
        _prose(f"*{paper.title}.* {paper.setting}"),
        _table([("Quantity", "Paper", "Ours", "Agrees"), *rows]),
        "\n".join(_prose(note, f"{number}. ") for number, note in enumerate(notes, 1)),
        _prose(f"Not checked: {paper.unchecked}"),
    ]


def _counts(findings: Findings) -> dict[str, int]:
    verdicts: list[str] = [check.verdict for found in findings.values() for check in found]
    return {verdict: verdicts.count(verdict) for verdict in _MARKS}


def _shown(values: tuple[float, ...], digits: int) -> str:
    return " to ".join(figure(v, digits) if math.isfinite(v) else "none" for v in values)


def _prose(text: str, marker: str = "") -> str:
    return textwrap.fill(text, _WIDTH, initial_indent=marker, subsequent_indent=" " * len(marker))


def _table(rows: list[tuple[str, ...]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    ruled = [rows[0], tuple("-" * width for width in widths), *rows[1:]]
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in ruled)
