"""Small far-field and Touchstone files of a made-up line of antennas, whose fields are known."""

import numpy as np

COUNT = 6
HERTZ = 3e9
WAVELENGTH = 299_792_458 / HERTZ
X = 0.5 * (np.arange(COUNT) - (COUNT - 1) / 2)
NAMES = [f"Port{number}" for number in range(1, COUNT + 1)]
_APART = np.abs(X[:, None] - X)
S = 0.2 * np.exp(-2j * np.pi * _APART) / (1 + 4 * _APART)


def embedded(u):
    """The field of each port toward u, polarised along y, with its position's phase: (N, ...)."""
    u = np.asarray(u, dtype=float)
    ripple = 1 + 0.15 * np.multiply.outer(np.exp(1j * np.arange(COUNT)), u)
    return ripple * np.exp(2j * np.pi * np.multiply.outer(X, u))


def write_patterns(folder, step=5, *, frequency=True):
    """An HFSS far field for each port, with phases about the origin, and their element map."""
    folder.mkdir(exist_ok=True)
    theta = np.radians(np.arange(0, 181, step))[:, None]
    phi = np.radians(np.arange(0, 361, step))
    head = f"0 180 {len(theta)}\n0 360 {len(phi)}"
    head += f"\nFrequencies 1\nFrequency {HERTZ}" * frequency
    rows = ["Source Name  File Name  X  Y  Z"]
    for name, x, field in zip(NAMES, X, embedded(np.sin(theta) * np.cos(phi)), strict=True):
        parts = np.stack([field * np.cos(theta) * np.sin(phi), field * np.cos(phi)], axis=-1)
        table = parts.reshape(-1, 2).view(float)
        np.savetxt(folder / f"{name}.ffd", table, "%.7e", header=head, comments="")
        rows.append(f"{name}:1 {name} {x * WAVELENGTH:.12f} 0 0")
    (folder / "map.txt").write_text("\n".join(rows) + "\n")
    return folder


def write_network(path, gigahertz=(3.0,)):
    lines = ["# GHz S RI R 50"]
    for frequency in gigahertz:
        rows = [" ".join(f"{value:.12g}" for value in row) for row in S.view(float)]
        lines += [f"{frequency} {rows[0]}", *rows[1:]]
    path.write_text("\n".join(lines) + "\n")
    return path
