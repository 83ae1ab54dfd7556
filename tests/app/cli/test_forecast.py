"""A job of minutes says so before any of its work."""

import pytest

from nullsector_app.cli import running
from tests.app.commands import run


@pytest.fixture(autouse=True)
def _interrupted_at_once(monkeypatch):
    """Ctrl-C comes just as the analysis would begin."""
    finished = running.finished

    def interrupt(_progress):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "finished", lambda _, notice: finished(interrupt, notice))


@pytest.mark.parametrize(
    "command",
    [
        "run --elements 2000 --aperture 2000 --samples 1000000",
        "run --elements 20000 --aperture 20000 --method phase-only --samples 2",
        "run --geometry periodic --elements 2000 --warp 0.02 --warp-length 1",
        "run --geometry periodic --elements 20000 --null 0.3 --worst-case",
        "compare --geometry periodic --elements 1000 --warp 0.02 --warp-length 1",
        "tolerance --geometry periodic --elements 2000 --warp 0.02 --warp-length 1 --workshop",
        "tolerance --geometry periodic --elements 3000 --mask -10 --no-workshop --worst-case",
        "compare --geometry disc --elements 200 --aperture 3000",
        "tolerance --elements 1000 --aperture 1000 --samples 1000000",
        "tolerance --geometry grid --elements 400 --mask -20 --method mask --samples 1000",
        "tolerance --elements 1000 --aperture 1000 --samples 50000 --sweeps --workshop --json",
        "sidelobes --aperture 5000 --samples 1000000",
        "sidelobes --sweep-samples 100000 --sweeps --json",
        "perturbed --elements 1000 --samples 1000000",
        "perturbed --sweep-samples 1000000 --sweeps --json",
    ],
)
def test_a_long_job_is_announced_first(command):
    code, out, err = run(command)
    assert (code, out, err.count("\n")) == (130, "", 1)
    assert err.startswith("nullsector: This may take about ")
    assert "Ctrl-C" in err


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "run --samples 1000000",
        "run --geometry periodic --elements 2000 --warp 0.02",
        "run --geometry periodic --elements 20000 --warp 0.02 --warp-length 1",
        "compare --elements 1000 --aperture 1000",
        "tolerance --elements 1000 --aperture 1000 --samples 50000",
        "tolerance --geometry grid --elements 4096",
        "sidelobes --sweeps --json",
        "perturbed --sweeps --json",
        # Its refusal is the analysis's to give.
        "tolerance --geometry disc --aperture 5000 --region horizon",
    ],
)
def test_a_short_job_is_not(command):
    assert run(command) == (130, "", "")
