"""Peaks by dense sampling of a plain sum, and designs that are hard on a peak finder."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import null_space
from scipy.ndimage import maximum_filter

from nullsector.engine.plain.stages.stage import Builds
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.design import Design
from nullsector.model.directions import Null
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, ElevationBand, Rectangle, Region, Sector
from nullsector.model.requirement import Mask
from nullsector.model.standard_layouts import grid, periodic_line, random_disc, random_line
from nullsector.model.tolerance import Tolerance
from tests.library.brute import unit
from tests.library.builds import TiltedDipoles, plain_components


@dataclass(frozen=True)
class HalfRing(Region):
    """A user's own region: not convex, with corners, and with a coarse outline."""

    u: float
    v: float
    radius: float

    @property
    def centre(self):
        return self.u, self.v + 0.75 * self.radius

    def place(self, a, b):
        points = self.u + 1j * self.v + self.radius * (1 + a) / 2 * np.exp(1j * np.pi * b)
        return points.real, points.imag

    def size(self, aperture):
        return 3 / 8 * np.pi * self.radius**2

    def contains(self, u, v):
        reach = np.hypot(u - self.u, v - self.v) / self.radius
        return (reach >= 0.5) & (reach <= 1) & (v >= self.v)

    def fill(self, spacing, most=2000):
        a, b = (np.linspace(0, 1, int(side * self.radius / spacing) + 2) for side in (0.5, np.pi))
        return unit(*self.place(a[:, None], b)).reshape(-1, 3)

    def rule(self, aperture, depth=0.0):
        waves = self.fill(0.25 / aperture)
        return waves, np.full(len(waves), 1 / len(waves))

    def outline(self):
        b = np.linspace(0, 1, 25)
        inner = np.column_stack(self.place(0, b))
        outer = np.column_stack(self.place(1, b))
        return [np.vstack([inner, outer[::-1], inner[:1]])]


def place(design, line, a, b):
    """(u, v) over a line of the specification, for a and b from 0 to 1. NaN is no direction."""
    turn = np.exp(2j * np.pi * b)
    if isinstance(line, HalfRing):
        return line.place(a, b)
    if isinstance(line, Rectangle):
        u = line.u_low + (line.u_high - line.u_low) * a
        return u, line.v_low + (line.v_high - line.v_low) * b
    if isinstance(line, Null):
        points = line.u + 1j * line.v + 0 * a
    elif isinstance(line, Sector):
        points = line.low + (line.high - line.low) * a + 0j
    elif isinstance(line, Disc):
        points = line.u + 1j * line.v + line.radius * a * turn
    elif isinstance(line, ElevationBand):
        points = np.cos(np.radians(line.low_deg + (line.high_deg - line.low_deg) * a)) * turn
    else:
        look = design.look.u + 1j * design.look.v
        turn = np.where(b < 0.5, -1, 1) + 0j if design.layout.is_line else turn
        along = (look * turn.conj()).real
        horizon = np.sqrt(1 - abs(look) ** 2 + along**2) - along
        points = look + turn * (line.main_lobe + (horizon - line.main_lobe) * a)
        points = np.where(horizon < line.main_lobe, np.nan, points)
    return points.real, points.imag


def directions(design, line, a, b):
    """The unit vectors at `place`. The mask of a volume runs on to straight behind the beam."""
    if not (isinstance(line, Mask) and design.covers_sphere):
        return unit(*place(design, line, a, b))
    look = unit(design.look.u, design.look.v).ravel()
    first, second = null_space(look[None]).T
    start = np.arcsin(line.main_lobe)
    angles = (start + (np.pi - start) * a)[..., None]
    turns = 2 * np.pi * b[..., None]
    return np.cos(angles) * look + np.sin(angles) * (np.cos(turns) * first + np.sin(turns) * second)


def dense_peak(design, line, power, counts):
    """The highest `power(waves)`: on a grid of `counts`, then on finer ones round its tops."""

    def sample(axes):
        a, b, c = np.meshgrid(*((1 - np.cos(np.pi * x)) / 2 for x in axes), indexing="ij")
        waves = directions(design, line, a, b) * (1 + design.bandwidth * (c[..., None] - 0.5))
        seen = np.isfinite(waves).all(axis=-1)
        values = np.zeros(a.shape)
        parts = np.array_split(waves[seen], seen.sum() * len(design.layout) // 500_000 + 1)
        values[seen] = np.concatenate([power(part) for part in parts])
        return values

    axes = [np.linspace(0, 1, count) for count in counts]
    values = sample(axes)
    tops = np.argwhere((values == maximum_filter(values, 3)) & (values > 0.8 * values.max()))
    best = values.max()
    for top in tops[np.argsort(-values[tuple(tops.T)])[:12]]:
        middle = [axis[index] for axis, index in zip(axes, top, strict=True)]
        for zoom in (1, 0.4, 0.15, 0.05):
            near = [
                np.unique(at + zoom * (count > 1) / max(count - 1, 1) * np.linspace(-1, 1, 5))
                for at, count in zip(middle, counts, strict=True)
            ]
            found = sample(near)
            index = np.unravel_index(found.argmax(), found.shape)
            middle = [x[i] for x, i in zip(near, index, strict=True)]
            best = max(best, found.max())
    return best


def dense_counts(design, line, density=8):
    coarse = np.linspace(0, 1, 17)
    u, v = np.broadcast_arrays(*place(design, line, *np.meshgrid(coarse, coarse, indexing="ij")))
    steps = (np.nan_to_num(abs(np.diff(u + 1j * v, axis=axis))).max() for axis in (0, 1))
    span = design.layout.extent + design.detail + 1
    a, b = (int(density * (16 * step * span + 6)) if step else 1 for step in steps)
    if isinstance(line, Mask) and design.layout.is_line:
        b = 2
    return a, b, int(density * (design.bandwidth * span + 1)) if design.bandwidth else 1


def built_peak_db(design, weights, build, line, density=8):
    """One build's peak over a line, relative to its own co-polar beam."""

    def power(waves):
        return (abs(plain_components(design, weights, build, waves)) ** 2).sum(axis=0)[0, 0]

    beam = abs(plain_components(design, weights, build, design.look_wave)[0].item()) ** 2
    peak = dense_peak(design, line, power, dense_counts(design, line, density))
    return 10 * np.log10(max(peak / beam, 1e-30))


def hard_design(rng):
    """A design with one line, and weights that make that line anything from plain to very deep."""

    def one_of(*options):
        return options[rng.integers(len(options))]

    seed = int(rng.integers(1000))
    is_line = rng.random() < 0.35
    u = rng.uniform(0.45, 0.6)
    v = rng.uniform(-0.3, 0.2)
    size = one_of(0.01, 0.06, 0.15, 0.25)
    if is_line:
        layout = one_of(periodic_line(24), periodic_line(200), random_line(30, 40, seed=seed))
        line = one_of(Sector(u - size, u + size), Sector(u - size, 1.0), Mask(-20, 0.15), Null(u))
    else:
        layout = one_of(grid(64), grid(144), grid(96, columns=16), random_disc(80, 7, seed=seed))
        line = one_of(
            *(Rectangle(u - size, u + size, v - size / 2, v + size), Disc(u, v, size)),
            *(HalfRing(u, v, size), ElevationBand(one_of(0, 5), one_of(10, 30)), Mask(-20, 0.4)),
        )
    heights = one_of(0, 0, 0, 0.2, 2) * rng.random((len(layout), 1)) * (0, 0, 1)
    if not (is_line and isinstance(line, Mask)):
        layout = Layout(layout.positions + heights)
    element = one_of(
        None, None, None, CosineElement(1), CosineElement(40), TiltedDipoles(len(layout))
    )
    design = Design(
        layout,
        look=one_of(0.0, -0.1, -0.7 if element is None else 0.0),
        sectors=[line] if isinstance(line, Region) else [],
        nulls=[line] if isinstance(line, Null) else [],
        mask=line if isinstance(line, Mask) else None,
        focus=one_of(None, None, None, 1.5 * layout.extent),
        bandwidth=one_of(0, 0, 0, 0.03) if is_line or size < 0.1 else 0,
        element=element,
        polarisation="y" if isinstance(element, TiltedDipoles) else None,
    )
    delta = one_of(0, 1e-7, 1e-4, 0.003, 0.05)
    hardware = one_of({}, {}, {"phase_deg": 100 * delta}, {"failure": 0.003})
    tolerance = Tolerance(delta, delta_y=delta * (not is_line), **hardware)
    return replace(design, tolerance=tolerance), line, _suppressing(design, line, rng)


def _suppressing(design, line, rng):
    """Weights of least power on even samples of the line, which leaves the most between them."""
    a, b, _ = dense_counts(design, line, rng.choice([1, 2]))
    a, b = np.meshgrid(np.linspace(0, 1, a), np.linspace(0, 1, b))
    waves = unit(*np.broadcast_arrays(*place(design, line, a, b))).reshape(-1, 3)
    waves = np.vstack([design.look_wave, waves[np.isfinite(waves).all(axis=1)]])
    count = len(design.layout)
    perfect = Builds(np.zeros((1, count, 3)), None)
    rows = plain_components(design, np.eye(count), perfect, waves)[0, :, 0].T
    gram = rows[1:].conj().T @ rows[1:]
    loading = 10 ** rng.uniform(-12, 0) * np.trace(gram).real + 1e-30
    return np.linalg.solve(gram + loading * np.eye(count), rows[0].conj())
