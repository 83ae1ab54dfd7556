"""A perturbed line of dipoles is measured in NEC-2, and NEC-2 then judges the commands."""

import shutil

import numpy as np
import pytest

from tests.app.commands import run_json
from tests.nec import judge

pytestmark = pytest.mark.skipif(
    shutil.which("nec2c") is None, reason="nec2c is not installed: apt-get install nec2c"
)
COUNT = 10
LOOK = 0.1
NULL = 0.55
DESIGN = f"run --geometry periodic --elements {COUNT} --look {LOOK} --null {NULL} --delta 0"


class Bench:
    """One built array: displaced dipoles, behind channels with errors of 1 dB and 20° rms."""

    def __init__(self, folder):
        random = np.random.default_rng(3)
        self.folder = folder
        self.places = random.uniform(-0.03, 0.03, (COUNT, 3))
        self.places[:, 0] += 0.5 * (np.arange(COUNT) - (COUNT - 1) / 2)
        self._channels = np.exp(random.normal(0, (0.115, 0.35), (COUNT, 2)) @ [1, 1j])

    def fields(self, commands, cosines):
        directions = [(u, 0.0) for u in cosines]
        return judge.fields_toward(self.folder, self.places, commands * self._channels, directions)

    def calibration(self, probe):
        """A file of the survey, and of each channel's field toward `probe` less its path."""
        # NEC takes a source of no volts for one of one volt. Dipoles along y radiate Eφ here.
        alone = self.fields(np.eye(COUNT) + 1e-7, [probe])[:, 0, 1]
        response = alone * np.exp(-2j * np.pi * self.places @ (probe, 0, np.sqrt(1 - probe**2)))
        rows = np.column_stack([self.places, 20 * np.log10(abs(response)), np.angle(response, 1)])
        header = "x (wavelengths),y (wavelengths),z (wavelengths),gain (dB),phase (deg)"
        np.savetxt(self.folder / "unit.csv", rows, delimiter=",", header=header, comments="")
        return f"--calibration {self.folder / 'unit.csv'}"

    def level_db(self, flags):
        commands = np.array(run_json(f"{DESIGN} {flags}")["weights"]) @ [1, 1j]
        at_null, at_beam = (abs(self.fields(commands[None], [NULL, LOOK])[0]) ** 2).sum(axis=1)
        return 10 * np.log10(at_null / at_beam)


def test_a_calibration_toward_the_null_brings_it_back(tmp_path):
    bench = Bench(tmp_path)
    calibration = bench.calibration(NULL)
    before = bench.level_db("")
    assert before > -30
    # NEC prints phases to 0.01°, which alone leaves about −90 dB.
    assert bench.level_db(f"{calibration} --calibration-is response") < -70
    assert bench.level_db(f"{calibration} --calibration-is correction") > before + 3


def test_coupling_limits_a_calibration_from_another_direction(tmp_path):
    bench = Bench(tmp_path)
    level = bench.level_db(f"{bench.calibration(LOOK)} --calibration-is response")
    assert -50 < level < bench.level_db("")
