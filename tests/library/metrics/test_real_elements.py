"""Metrics, maps and peaks with narrow elements, polarisation, coupling and shared errors."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import j0, roots_legendre

from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.response import Response
from nullsector.metrics import measure, peak_sidelobe_db, sector_power_db
from nullsector.model.antennas.coupling import SMatrixCoupling
from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.antennas.elements import CosineElement, ElementPattern, TabulatedElement
from nullsector.model.design import Design
from nullsector.model.layout import Layout
from nullsector.model.regions import Disc, Sector
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import grid, periodic_line, random_disc
from nullsector.model.tolerance import Tolerance
from nullsector.pattern.maps import power_map
from tests.library import brute
from tests.library.builds import TiltedDipoles, passive_matrix
from tests.library.dense_peaks import built_peak_db
from tests.library.sampled_peaks import sector_peaks_db

ERRORS = Tolerance(0.05, delta_y=0.03, delta_z=0.02)
HARDWARE = replace(ERRORS, gain_db=1, phase_deg=10)
NAMES = tuple("aabbaabbccddccdd")
PANELS = SharedErrors(panels=NAMES, panel_delta=0.05, panel_delta_z=0.08, panel_phase_deg=15)
SHAPES = SharedErrors(warp=0.08, warp_length=2, bow=0.1)
COUPLING = SMatrixCoupling(passive_matrix(np.random.default_rng(0), 16))
DIPOLES = {"element": TiltedDipoles(1), "polarisation": "y"}
KINDS = {
    "one polarised pattern": {**DIPOLES, "tolerance": ERRORS},
    "a polarised pattern each": {**DIPOLES, "element": TiltedDipoles(16), "tolerance": HARDWARE},
    "coupling": {"coupling": COUPLING},
    "coupling and hardware errors": {**DIPOLES, "coupling": COUPLING, "tolerance": HARDWARE},
    "panels": {"tolerance": replace(HARDWARE, shared=PANELS)},
    "panels that fail": {
        "tolerance": Tolerance(shared=SharedErrors(panels=NAMES, panel_failure=0.1))
    },
    "warp and bow": {**DIPOLES, "tolerance": Tolerance(shared=SHAPES)},
}
HILL = random_disc(16, 4).positions + np.outer(np.arange(16) % 5, (0, 0, 0.2))
LAYOUTS = {"line": periodic_line(16), "grid": grid(16), "hill": Layout(HILL)}


@pytest.fixture(params=[(kind, layout) for kind in KINDS for layout in LAYOUTS], ids=" on a ".join)
def case(request):
    kind, layout = request.param
    region = Sector(0.5, 0.9) if layout == "line" else Disc(-0.5, 0.3, 0.3)
    design = Design(LAYOUTS[layout], look=0.2, sectors=[region], **KINDS[kind])
    return design, np.exp(-2j * np.pi * design.layout.positions @ design.look_wave[0])


def sphere_mean(power, nodes, behind):
    """The mean over the sphere, on cones about the x axis."""
    places, shares = roots_legendre(nodes)
    cones = np.pi / 2 * places[:, None]
    turns = np.pi / 2 * (places + 1)
    across = np.cos(cones) * np.cos(turns)
    up = np.cos(cones) * np.sin(turns)
    front = np.stack([np.sin(cones) + 0 * turns, across, up], axis=-1).reshape(-1, 3)
    areas = np.pi / 16 * np.outer(shares * np.cos(cones[:, 0]), shares).ravel()
    return areas @ (power(front) + (power(front * (1, 1, -1)) if behind else 0))


def test_directivity_counts_the_whole_sphere_and_both_polarisations(case):
    design, weights = case
    response = Response(design)
    mean = sphere_mean(lambda waves: response.power(weights, waves), 70, behind=True)
    expected = 10 * np.log10(response.power(weights, design.look_wave)[0] / mean)
    assert measure(design, weights).directivity_db == pytest.approx(expected, abs=3e-3)


def test_the_map_is_the_response_at_its_pixels(case):
    design, weights = case
    picture = power_map(design, weights, pixels=(90, 80), u_range=(-0.6, 0.6), v_range=(-0.5, 0.6))
    waves = brute.unit(picture.u, picture.v[:, None]).reshape(-1, 3)
    expected = Response(design).power(weights, waves) / 256
    assert picture.power.ravel() == pytest.approx(expected, abs=2e-5)


def test_a_builds_peak_counts_both_polarisations_over_its_copolar_beam(case):
    design, weights = case
    builds = SignalWay(design).draw(2, seed=0)
    found = sector_peaks_db(design, weights, samples=20)
    expected = [
        built_peak_db(design, weights, builds[n : n + 1], *design.sectors, 4) for n in (0, 1)
    ]
    assert found[:2] == pytest.approx(expected, abs=0.02)


def test_builds_peaks_follow_coupling_over_a_band():
    design = Design(periodic_line(8), coupling=DipoleCoupling(), polarisation="y", bandwidth=0.02)
    design = replace(design, sectors=[(0.5, 0.6)], tolerance=Tolerance(0.02, phase_deg=5))
    expected = built_peak_db(
        design, np.ones(8), SignalWay(design).draw(1, seed=0), *design.sectors, 3
    )
    assert sector_peaks_db(design, np.ones(8), samples=9)[0] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(("elements", "expected"), [(1, 26.04), (16, 28.64)])
def test_directivity_resolves_a_narrow_cosine_element(elements, expected):
    design = Design(periodic_line(elements), element=CosineElement(100))
    assert measure(design, np.ones(elements)).directivity_db == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("layout", [periodic_line(16), grid(16), grid(9, 15.0)], ids=len)
@pytest.mark.parametrize(("width_deg", "aim_deg"), [(5, 0), (1, 0), (5, 40), (1, 75), (5, 90)])
def test_a_narrow_tabulated_beam_is_resolved_wherever_it_points(layout, width_deg, aim_deg):
    def beam(theta_deg):
        return 0.5 ** (2 * ((theta_deg - aim_deg) / width_deg) ** 2)

    angles = np.linspace(0, 90, 1801)
    element = TabulatedElement(beam(angles), angles_deg=angles)
    design = Design(layout, look=np.sin(np.radians(aim_deg)), element=element)
    weights = brute.steered(design)
    # The beam is a cone about z, round which the mean of each pair of elements is a Bessel J₀.
    theta = np.radians(
        np.linspace(max(aim_deg - 4 * width_deg, 0), min(aim_deg + 4 * width_deg, 90), 801)
    )
    gaps = np.linalg.norm(layout.positions[:, None] - layout.positions, axis=-1)
    rings = (weights.conj() @ j0(2 * np.pi * np.sin(theta)[:, None, None] * gaps) @ weights).real
    mean = np.trapezoid(rings * beam(np.degrees(theta)) ** 2 * np.sin(theta), theta) / 2
    expected = 10 * np.log10(abs(weights).sum() ** 2 / mean)
    assert measure(design, weights).directivity_db == pytest.approx(expected, abs=0.01)


def test_coupled_dipoles_have_the_directivity_of_their_impedances():
    # The radiated power is Iᴴ Re(Z) I, and one dipole has 1.641 at 73.13 Ω.
    design = Design(grid(16, 0.6), coupling=DipoleCoupling())
    impedance = design.coupling.impedance(design.layout)
    currents = np.linalg.solve(impedance + 50 * np.eye(16), np.ones(16))
    gain = 1.641 * 73.13 * abs(currents.sum()) ** 2 / (currents.conj() @ impedance.real @ currents)
    assert measure(design, np.ones(16)).directivity_db == pytest.approx(
        10 * np.log10(gain.real), abs=3e-3
    )


@pytest.mark.parametrize(("spacing", "expected"), [(0.55, []), (1.0, [-0.5])])
@pytest.mark.parametrize("layout", [periodic_line, lambda count, step: grid(count**2, step)])
def test_coupling_neither_hides_nor_invents_a_grating_lobe(layout, spacing, expected):
    design = Design(layout(8, spacing), look=0.5, coupling=DipoleCoupling())
    found = measure(design, np.exp(-1j * np.pi * design.layout.positions[:, 0]))
    assert [lobe.u for lobe in found.grating_lobes] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("beta", [6, 12])
def test_the_narrow_first_sidelobe_of_a_deep_taper_is_found_on_a_plane(beta):
    row = np.kaiser(24, beta)
    expected = peak_sidelobe_db(Design(periodic_line(24)), row)
    assert expected < -40
    found = peak_sidelobe_db(Design(grid(576)), np.outer(row, row).ravel())
    assert found == pytest.approx(expected, abs=1e-3)


def test_gain_errors_do_not_improve_an_antenna():
    # Log-normal gains of rms σ nepers have (E g)²/E g² = exp(−σ²).
    design = Design(periodic_line(8), tolerance=Tolerance(gain_db=3))
    expected = 10 * np.log10(np.e) * (3 * np.log(10) / 20) ** 2
    assert measure(design, np.ones(8)).gain_loss_db == pytest.approx(expected)


def test_a_users_element_may_write_to_the_waves_that_it_is_given():
    class Careless(ElementPattern):
        def field(self, directions):
            return np.ones((len(directions), 1), dtype=complex)

        def field_over_band(self, waves):
            waves /= np.linalg.norm(waves, axis=1, keepdims=True)
            return self.field(waves)

    design = Design(periodic_line(2), sectors=[(0.5, 1)], element=Careless())
    # The mean of cos²(πu/2) from 0.5 to 1.
    assert sector_power_db(design, [1, 1]) == pytest.approx(10 * np.log10(0.5 - 1 / np.pi))
