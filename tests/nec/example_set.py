"""Makes assets/dipoles with nec2c: ``python -m tests.nec.example_set``.

Eight dipoles along y stand half a wavelength apart, a quarter wavelength over a ground plane.
NEC's fields are written in HFSS's formats, and scaled to 2.4 GHz.
"""

import tempfile
import zipfile
from pathlib import Path

import numpy as np

from tests.nec import judge

FOLDER = Path(__file__).parents[2] / "assets" / "dipoles"
_HERTZ = 2.4e9
_PLACES = np.array([(0.5 * n - 1.75, 0, 0.25) for n in range(8)])


def _ffd_files(scratch, places, theta_step, phi_step):
    output = judge.embedded_patterns(scratch, places, theta_step, phi_step, ground=True)
    thetas = 90 // theta_step + 1
    phis = 360 // phi_step
    header = f"0 90 {thetas}\n0 {360 - phi_step} {phis}\nFrequencies 1\nFrequency {_HERTZ:e}\n"
    for table in output.read_text().split("RADIATION PATTERNS")[1:]:
        rows = np.array(
            [line.split()[-4:] for line in table.splitlines()[5:][: thetas * phis]], float
        )
        fields = rows[:, ::2] * np.exp(1j * np.radians(rows[:, 1::2]))
        parts = fields.reshape(phis, thetas, 2).transpose(1, 0, 2).reshape(-1, 2).view(float)
        yield header + "".join(
            "{:.5f} {:.5f} {:.5f} {:.5f}\n".format(*row) for row in parts.round(5) + 0
        )


def make(folder):
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        embedded = list(_ffd_files(scratch, _PLACES, 3, 10))
        [alone] = _ffd_files(scratch, [(0, 0, 0.25)], 5, 30)
        s = judge.scattering(scratch, _PLACES, ground=True)
    metres = _PLACES * [1, 1, 0] * 299_792_458 / _HERTZ
    ports = [f"dipole{n}:1" for n in range(1, len(_PLACES) + 1)]
    files = {f"element_{n}.ffd": text for n, text in enumerate(embedded, 1)}
    files["element_map.txt"] = "Source Name  File Name  X  Y  Z\n" + "".join(
        f"{port} element_{n} {x:.9f} {y:.9f} {z:.9f}\n"
        for n, (port, (x, y, z)) in enumerate(zip(ports, metres, strict=True), 1)
    )
    with zipfile.ZipFile(folder / "patterns.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    (folder / "alone.ffd").write_text(alone)
    names = "".join(f"! Port[{n}] = {port}\n" for n, port in enumerate(ports, 1))
    judge.write_touchstone(folder, s, _HERTZ, "! Eight dipoles over ground, by NEC-2\n" + names)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    make(FOLDER)
