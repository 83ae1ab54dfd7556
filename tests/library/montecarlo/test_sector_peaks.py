import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.exceptions import InputError, LimitError
from nullsector.model.antennas.elements import CosineElement
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, ElevationBand, Rectangle
from nullsector.model.standard_layouts import periodic_line
from nullsector.model.tolerance import Tolerance
from nullsector.synthesis import synthesize
from tests.library.sampled_peaks import sector_peaks_db
from tests.reference import reference_design

POINTS = np.random.default_rng(3).uniform(-1, 1, (40, 3)) * [4, 4, 0.4]
ERRORS = Tolerance(0.05, delta_y=0.04, delta_z=0.03)
HARDWARE = Tolerance(0.05, "laplace", delta_y=0.05, gain_db=1, phase_deg=8, failure=0.05)


def plane(region, tolerance=ERRORS, **options):
    return Design(Layout(POINTS), tolerance=tolerance, sectors=[region], look=(0.1, 0), **options)


def box(u, v):
    return [axis.ravel() for axis in np.meshgrid(u, v)]


def rings(radii, count, u=0.0, v=0.0):
    radius, angle = box(radii, np.linspace(0, 2 * np.pi, count))
    return u + radius * np.cos(angle), v + radius * np.sin(angle)


SECTOR = box(np.linspace(0.36, 0.38, 401), [0.0])
DISC = Disc(0.5, 0.3, 0.2)
ON_DISC = rings(np.linspace(0, 0.2, 31), 160, 0.5, 0.3)
CASES = {
    "sector": (reference_design(), SECTOR),
    "deep sector": (reference_design(1e-4), SECTOR),
    "near field": (reference_design(focus=300, spreading=False), SECTOR),
    "band": (reference_design(bandwidth=0.01), box(np.linspace(0.36, 0.38, 101), [0.0])),
    "nulls over a band": (
        reference_design(sectors=[], nulls=[0.3, -0.5], bandwidth=0.02),
        box([0.3, -0.5], [0.0]),
    ),
    "sector and null": (reference_design(nulls=[0.9]), box([*SECTOR[0], 0.9], [0.0])),
    "disc": (plane(DISC), ON_DISC),
    "disc with hardware errors": (plane(DISC, HARDWARE, element=CosineElement()), ON_DISC),
    "disc with gain errors alone": (plane(DISC, Tolerance(gain_db=2)), ON_DISC),
    "disc with large errors": (plane(DISC, Tolerance(0.4, delta_y=0.4)), ON_DISC),
    "rectangle": (
        plane(Rectangle(-0.6, -0.3, 0.1, 0.5)),
        box(np.linspace(-0.6, -0.3, 61), np.linspace(0.1, 0.5, 81)),
    ),
    "horizon": (plane(ElevationBand(0, 10)), rings(np.cos(np.radians(np.linspace(0, 10, 9))), 900)),
}


def plain_peaks_db(design, weights, u, v, samples):
    def power(positions, driven, u, v, scale):
        toward = np.column_stack([u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))])
        paths = toward @ positions.T
        if design.focus:
            paths = -np.linalg.norm(design.focus * toward[:, None] - positions, axis=2)
        element = toward[:, 2] ** 2 if design.element else 1
        return (element * np.abs(np.exp(2j * np.pi * scale * paths) @ driven) ** 2).max()

    builds = SignalWay(design).draw(samples, seed=0)
    scales = np.unique(1 + design.bandwidth * np.linspace(-0.5, 0.5, 41))
    look = (np.array([design.look.u]), np.array([design.look.v]))
    levels = []
    for index, moves in enumerate(builds.displacements):
        built = design.layout.positions + moves
        driven = weights * (1 if builds.gains is None else builds.gains[index])
        peak = max(power(built, driven, u, v, scale) for scale in scales)
        levels.append(10 * np.log10(peak / power(built, driven, *look, 1)))
    return np.array(levels)


@pytest.mark.parametrize("name", CASES)
def test_peaks_match_a_plain_sum_on_a_very_fine_grid(name):
    design, (u, v) = CASES[name]
    if design.is_planar:
        weights = np.exp(-0.2j * np.pi * POINTS[:, 0])
    else:
        weights = synthesize(design).weights
    found = sector_peaks_db(design, weights, samples=12)
    assert found == pytest.approx(plain_peaks_db(design, weights, u, v, 12), abs=0.05)


def test_more_samples_keep_the_first_ones():
    design = plane(DISC)
    weights = np.ones(40)
    many = sector_peaks_db(design, weights, samples=1500)
    assert many[:7] == pytest.approx(sector_peaks_db(design, weights, samples=7), abs=1e-4)
    assert len(np.unique(many)) == 1500


@given(st.floats(-100, 100), st.floats(0, 6))
def test_the_scale_of_the_weights_does_not_matter(exponent, phase):
    design = reference_design()
    scale = 10**exponent * np.exp(1j * phase)
    scaled = sector_peaks_db(design, np.full(20, scale), samples=5)
    assert scaled == pytest.approx(sector_peaks_db(design, np.ones(20), samples=5))


def test_a_dead_array_suppresses_nothing():
    design = Design(periodic_line(2), nulls=[1.0], tolerance=Tolerance(failure=0.5))
    peaks = sector_peaks_db(design, np.ones(2), samples=2000)
    assert np.mean(peaks < -1) == pytest.approx(0.25, abs=0.03)
    assert peaks.max() == pytest.approx(0)


def test_refusals():
    with pytest.raises(InputError, match="nothing to suppress"):
        sector_peaks_db(Design(periodic_line(4)), np.ones(4))
    with pytest.raises(LimitError, match="directions to search"):
        sector_peaks_db(Design(Layout([[0, 0], [9e4, 9e4]]), sectors=[DISC]), np.ones(2))
