"""The drift of coupling on the command line: the caution, the setting, and what refuses it."""

import pytest

from tests.app.commands import run, run_json

LINE = "--geometry periodic --elements 12 --spacing 0.6 --look 0.2 --sector=-0.6:-0.5"
DIPOLES = f"{LINE} --method min-sector-power --coupling dipoles --samples 200"
ASKED = "--level=-30 --no-fewest"


def cautions(texts):
    return [text for text in texts if "changes their coupling" in text]


@pytest.mark.parametrize("command", ["run", f"tolerance {ASKED}"])
def test_frozen_coupling_is_warned_of_with_the_flag_that_counts_the_drift(command):
    level = run_json(f"run {DIPOLES} --delta 0.01")["metrics"]["sector_power_with_drift_db"]
    said = " ".join(run(f"{command} {DIPOLES} --delta 0.01")[1].split())
    assert f"about −{-level:.1f} dB. (--coupling-drift)" in said.replace("about -", "about −")
    assert "changes their coupling" not in run(f"{command} {DIPOLES} --coupling-drift")[1]


def test_the_drift_tightens_the_tolerance_and_is_warned_of_at_the_largest():
    frozen, drifting = (
        run_json(f"tolerance {DIPOLES} {ASKED} --delta 0 {flag}")
        for flag in ("", "--coupling-drift")
    )
    assert drifting["max_delta"] < 0.85 * frozen["max_delta"]
    (caution,) = cautions(frozen["warnings"])
    assert "At the largest δ" in caution
    assert not cautions(drifting["warnings"])


def test_compare_judges_every_method_with_the_drift():
    flags = f"{LINE} --coupling dipoles --delta 0.01"
    rows = run_json(f"compare {flags} --coupling-drift")["methods"]
    level = rows["least-squares"]["sector_power_db"]
    frozen = run_json(f"run {flags} --method least-squares --samples 2")["metrics"]
    assert level == pytest.approx(frozen["sector_power_with_drift_db"], abs=1e-3)
    assert level > frozen["sector_power_db"] + 1


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (f"run {LINE}", "with coupling, or a pattern for each element"),
        (f"run {DIPOLES} --focus 100", "far field alone"),
    ],
)
def test_what_cannot_count_the_drift_is_refused(line, reason):
    code, _, err = run(f"{line} --coupling-drift")
    assert code == 2
    assert reason in " ".join(err.split())
