"""Wire dipoles solved by nec2c. It shares no code with the product, and reads its own results."""

import re
import subprocess

import numpy as np

HERTZ = 299.8e6
"""A metre is a wavelength at this frequency, by NEC's speed of light."""
_SEGMENTS = 11
_FEED = 6
_LENGTH = 0.48
_RADIUS = 0.001
_OHMS = 50
_STEP = 0.002


def _solve(folder, name, places, cards, ground=False):
    """Dipoles along y, each with a 50 Ω load at its feed. Returns the path of NEC's output."""
    deck = ["CM Dipoles", "CE"]
    for tag, (x, y, z) in enumerate(places, 1):
        ends = " ".join(f"{v:.7f}" for v in (x, y - _LENGTH / 2, z, x, y + _LENGTH / 2, z))
        deck.append(f"GW {tag} {_SEGMENTS} {ends} {_RADIUS}")
    deck += ["GE 1", "GN 1"] if ground else ["GE 0"]
    deck += [f"LD 4 {tag} {_FEED} {_FEED} {_OHMS} 0" for tag in range(1, len(places) + 1)]
    deck += [f"FR 0 1 0 0 {HERTZ / 1e6} 0", *cards, "EN", ""]
    (folder / f"{name}.nec").write_text("\n".join(deck))
    command = ["nec2c", "-i", f"{name}.nec", "-o", f"{name}.out"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.out"


def embedded_patterns(folder, places, theta_step, phi_step, name="embedded", ground=False):
    """NEC's output for one port after another, over the half sphere in front."""
    grid = f"RP 0 {round(90 / theta_step) + 1} {360 // phi_step} 1000 0 0 {theta_step} {phi_step}"
    cards = [card for n in range(len(places)) for card in (f"EX 0 {n + 1} {_FEED} 0 1 0", grid)]
    return _solve(folder, name, places, ["PT -1", *cards], ground)


def scattering(folder, places, ground=False):
    """S from the feeds' currents: one volt behind 50 Ω drives the currents (I − S)/100."""
    count = len(places)
    cards = [card for n in range(count) for card in (f"EX 0 {n + 1} {_FEED} 0 1 0", "XQ")]
    currents = []
    for part in (
        _solve(folder, "ports", places, cards, ground).read_text().split("CURRENTS AND")[1:]
    ):
        rows = re.findall(r"^ +\d+ +\d+ .*", part, re.MULTILINE)[_FEED - 1 :: _SEGMENTS][:count]
        currents.append([complex(*map(float, row.split()[-4:-2])) for row in rows])
    return np.eye(count) - 2 * _OHMS * np.transpose(currents)


def write_touchstone(folder, s, hertz=HERTZ, comments=""):
    rows = (" ".join(f"{z.real:.6e} {z.imag:.6e}" for z in row) for row in s)
    path = folder / f"array.s{len(s)}p"
    path.write_text(f"{comments}# Hz S RI R {_OHMS}\n{hertz} " + "\n".join(rows) + "\n")
    return path


def fields_toward(folder, places, weight_sets, directions):
    """Eθ and Eφ (sets, directions, 2), with all the ports driven at once."""
    u, v = np.transpose(directions)
    angles = np.degrees([np.arcsin(np.hypot(u, v)), np.arctan2(v, u)]).T
    cards = ["PT -1"]
    for weights in weight_sets:
        cards += [f"EX 0 {n} {_FEED} 0 {w.real:.9f} {w.imag:.9f}" for n, w in enumerate(weights, 1)]
        cards += [f"RP 0 1 1 1000 {theta:.6f} {phi:.6f} 0 0" for theta, phi in angles]
    tables = _solve(folder, "build", places, cards).read_text().split("RADIATION PATTERNS")[1:]
    rows = np.array([table.splitlines()[5].split()[-4:] for table in tables], dtype=float)
    fields = rows[:, ::2] * np.exp(1j * np.radians(rows[:, 1::2]))
    return fields.reshape(len(weight_sets), len(directions), 2)


def sector_power_db(folder, places, weight_sets, look, sector, deltas, builds=40):
    """The mean power toward the (u, v) of `sector` over the mean beam, for each set of weights.

    Each build moves every dipole by uniform errors within `deltas` (3,), and is solved afresh.
    A draw that would bring two wires within ten radii of each other is made again.
    """
    random = np.random.default_rng(0)
    fields = []
    while len(fields) < builds:
        moved = places + random.uniform(-1, 1, places.shape) * deltas
        gaps = np.linalg.norm(moved[:, None] - moved, axis=2) + np.eye(len(moved))
        if gaps.min() > 0.01:
            fields.append(fields_toward(folder, moved, weight_sets, [look, *sector]))
    fields = np.array(fields)
    beam = (np.abs(fields[:, :, 0].mean(axis=0)) ** 2).sum(axis=-1)
    return 10 * np.log10((np.abs(fields[:, :, 1:]) ** 2).sum(axis=-1).mean(axis=(0, 2)) / beam)


class SmallErrors:
    """`sector_power_db` with no sampling noise, exact to the second order in the errors.

    Each dipole is moved to and fro along each axis, which gives the slopes of every port's field.
    The mean power is then a Hermitian form in the weights, whose least value is known.
    """

    def __init__(self, folder, places, look, sector, deltas):
        # NEC takes a source of no volts for one of one volt.
        ports = np.eye(len(places)) + 1e-9
        directions = [look, *sector]
        parts = [fields_toward(folder, places, ports, directions)]
        for element, axis in np.argwhere(np.broadcast_to(deltas, places.shape)):
            step = np.zeros_like(places)
            step[element, axis] = _STEP
            to, fro = (fields_toward(folder, places + s, ports, directions) for s in (step, -step))
            parts.append((to - fro) / (2 * _STEP) * deltas[axis] / np.sqrt(3))
        rows = np.stack(parts, axis=-1)[:, 1:].reshape(len(places), -1)
        self._form = rows.conj() @ rows.T / len(sector)
        self._beam = parts[0][:, 0]

    def level_db(self, weights):
        power = np.vdot(weights, self._form @ weights).real
        return 10 * np.log10(power / np.linalg.norm(weights @ self._beam) ** 2)

    def least_db(self):
        """The lowest level that any weights reach."""
        gains = self._beam.T @ np.linalg.solve(self._form, self._beam.conj())
        return -10 * np.log10(np.linalg.eigvalsh(gains)[-1])
