"""GNU Octave judges the MATLAB files: it loads our export, and saves a layout for us to read."""

import shutil
import subprocess

import numpy as np
import pytest

import nullsector as ns
from nullsector.files import read_layout, write_weights

pytestmark = pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")

NAMES = ["plain", "Süd 2", "北 3", "𝛼 4", *map(str, range(5, 17))]
# MathWorks' steervec, for the azimuth 0° or 180° and the elevation 90° − |θ|.
PATTERN = """
load weights.mat
theta = -90:0.1:90;
az = 180 * (theta < 0);
el = 90 - abs(theta);
toward = [cosd(el) .* cosd(az); cosd(el) .* sind(az); sind(el)];
response = abs(weights' * exp(2i * pi * positions' * toward));
[peak, at] = max(response);
printf("%.17g\\n", theta(at), response(abs(theta + 35) < 1e-6) / peak, frequency_hz);
printf("%s\\n", units, names{:});
"""


def octave(script, folder):
    command = ["octave-cli", "--norc", "--no-history", "--quiet", "--eval", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode().splitlines()


def test_octave_finds_the_beam_the_null_and_the_names_in_the_export(tmp_path):
    n = np.arange(16)
    positions = np.column_stack([0.5 * n + 0.1 * np.sin(n * n), 0 * n, 0.1 * np.cos(n)])
    layout = ns.Layout(positions, names=NAMES)
    look, null = np.sin(np.radians([20, -35]))
    weights = ns.synthesize(ns.Design(layout, look=look, nulls=[null])).weights
    write_weights(tmp_path / "weights.mat", layout, weights, "mat", frequency="2.4GHz")
    beam, level, frequency, units, *names = octave(PATTERN, tmp_path)
    assert float(beam) == pytest.approx(20, abs=0.15)
    assert float(level) < 1e-12
    assert (float(frequency), units, names) == (2.4e9, "wavelengths", NAMES)


@pytest.mark.parametrize("version", ["-v6", "-v7"])
def test_a_layout_that_octave_saves_is_read(version, tmp_path):
    octave(
        "positions = [0 14 31 47; 0 0 0 0; 0 0 0 0]; units = 'mm'; weights = [1; 2i; 3; 4];"
        f"names = {{'A', 'B', 'C', 'D'}}; save {version} layout.mat positions units weights names",
        tmp_path,
    )
    imported = read_layout(tmp_path / "layout.mat")
    assert imported.coordinates[:, 0].tolist() == [0, 14, 31, 47]
    assert (imported.units, imported.names) == ("mm", tuple("ABCD"))
    assert imported.weights.tolist() == [1, -2j, 3, 4]
