"""Redirected output holds readable text, whatever its encoding."""

import io
import json
import shlex
import sys
from pathlib import Path

import pytest

import nullsector
import nullsector_app
from nullsector_app.cli import main
from nullsector_app.cli.terminal.spelling import as_printed, spell_on_standard_streams


def redirect(monkeypatch, encoding):
    streams = [io.TextIOWrapper(io.BytesIO(), encoding, write_through=True) for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", streams[0])
    monkeypatch.setattr(sys, "stderr", streams[1])
    spell_on_standard_streams()
    return lambda: [stream.buffer.getvalue().decode(encoding) for stream in streams]


@pytest.mark.parametrize(
    ("encoding", "text", "spelled"),
    [
        ("cp1252", "−22.5 dB ± 1°, σ² at δ = 0.2λ", "-22.5 dB ± 1°, sigma² at delta = 0.2 lambda"),
        ("ascii", "−22.5 dB ± 1°, σ², λ/2", "-22.5 dB +/- 1 deg, sigma^2, lambda/2"),
        ("ascii", "cₙ w₀ Z₁₂ 10⁻⁵ n̄ 2πδ 50 Ω", "c_n w_0 Z_12 10^-5 nbar 2 pi delta 50 ohm"),
        ("ascii", "3 µm ≤ ½ ℓ… Müller 日", "3 um <= 1/2 l... Muller \\u65e5"),
        ("cp1251", "Решётка: θ ≥ 5°", "Решётка: theta >= 5°"),
        ("shift_jis", "δ ≤ wₙ", "δ <= w_n"),
        ("utf-8", "−σ² \udcff", "−σ² \\udcff"),
    ],
)
def test_symbols_are_spelled_only_where_the_stream_lacks_them(encoding, text, spelled, monkeypatch):
    written = redirect(monkeypatch, encoding)
    print(text, end="")
    assert written()[0] == as_printed(text) == spelled


def test_every_symbol_of_the_source_has_a_spelling(monkeypatch):
    folders = [Path(package.__file__).parent for package in (nullsector, nullsector_app)]
    # The readers' tables hold users' words in other scripts, which are never printed as ours.
    paths = [p for f in folders for p in f.rglob("*.py") if "files" not in p.relative_to(f).parts]
    symbols = {symbol for path in paths for symbol in path.read_text("utf-8")} - {"\\"}
    redirect(monkeypatch, "ascii")
    assert [symbol for symbol in symbols if "\\" in as_printed(symbol)] == []


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_summary_an_error_the_help_and_json_are_readable(encoding, monkeypatch):
    def output(line):
        written = redirect(monkeypatch, encoding)
        try:
            main(shlex.split(line))
        except SystemExit as ended:
            if ended.code:
                raise
        return "".join(written())

    summary = output("run --samples 10")
    error = output("run --look 100deg")
    assert "-22.5 dB" in summary
    assert "theta lies between" in error
    assert "Tolerance delta" in (usage := output("run --help-all"))
    assert "\\" not in summary + error + usage
    assert json.loads(output("run --samples 10 --json"))["metrics"]["nulls"] > 0


def test_columns_stay_aligned_when_a_label_grows(monkeypatch):
    from nullsector_app.cli.terminal.output import print_summary
    from nullsector_app.views.display import Display, Figure

    written = redirect(monkeypatch, "ascii")
    print_summary(Display("", figures=(Figure("δ", "1", ""), Figure("Gain", "2", ""))))
    assert written()[0].splitlines() == ["  delta  1", "  Gain   2"]
