"""The results of what the second release added, through that release's interface alone.

`python -m tests.released.second.results` prints them. results.json was printed by that release.
The near field is left out, since that release's model of it had only the phase.
"""

import json
from functools import partial

import numpy as np

import nullsector as ns

LINE = ns.periodic_line(16)
GRID = ns.grid(36)
REQUIREMENT = ns.Requirement(-25, 0.9)


def design(layout=LINE, shared=None, errors=None, **options):
    is_planar = layout is not LINE
    tolerance = ns.Tolerance(0.01, delta_y=0.01 * is_planar, shared=shared, **(errors or {}))
    sector = ns.Disc(0.5, 0.4, 0.06) if is_planar else ns.Sector(0.45, 0.5)
    return ns.Design(layout, tolerance=tolerance, **{"sectors": [sector], **options})


def far_field(kind):
    theta_deg = np.arange(0, 181, 10)
    phi_deg = np.arange(0, 360, 20)
    theta, phi = np.meshgrid(np.radians(theta_deg), np.radians(phi_deg), indexing="ij")
    if kind == "circular":
        fields = np.array([np.cos(theta) * np.exp(-1j * phi), -1j * np.exp(-1j * phi)])
    else:
        fields = np.array([np.cos(theta) * np.sin(phi), np.cos(phi)])
    if kind == "embedded":
        turns = np.exp(1j * np.arange(len(LINE)))[:, None, None]
        fields = fields[:, None] * (1 + 0.15 * turns * np.sin(theta) * np.cos(phi))
    return ns.FarFieldElement(*fields, theta_deg=theta_deg, phi_deg=phi_deg)


def s_matrix():
    apart = np.abs(np.subtract.outer(LINE.positions[:, 0], LINE.positions[:, 0]))
    return ns.SMatrixCoupling(0.15 * np.exp(-2j * np.pi * apart) / (1 + 4 * apart))


def solved(design, method=None, quantiser=None):
    weights = ns.synthesize(design, method or ns.MinSectorPower(), quantiser=quantiser).weights
    cut = ns.Cut(-0.9, 0.95, 5)
    metrics = ns.measure(design, weights)
    built = ns.estimate_yield(design, weights, REQUIREMENT, samples=100, seed=1)
    return {
        "weights": [*weights[:3].real, *weights[:3].imag],
        "exact": ns.moments(design, weights, cut).power,
        "simulated": ns.simulate(design, weights, cut, samples=50, seed=1).power,
        "levels_db": [metrics.sector_power_db, metrics.peak_sidelobe_db, metrics.directivity_db],
        "peaks_db": [metrics.sector_peak_db, built.median_db, built.percentile_db],
    }


def worst_case():
    bounded = design(errors={"gain_bound_db": 0.2, "phase_bound_deg": 2})
    found = ns.worst_case(bounded, ns.synthesize(bounded).weights)
    return {"peaks_db": [found.power_db, found.level_db]}


def coupling_risk():
    weights = ns.synthesize(design(), ns.MinSectorPower()).weights
    coupled = design(coupling=ns.DipoleCoupling())
    return {
        "levels_db": [ns.level_with_coupling_drift_db(coupled, weights)],
        "peaks_db": [ns.level_on_dipoles_db(design(), weights)],
        "reflection": np.abs(ns.active_reflection(coupled, weights)).ravel()[:4],
    }


def random_arrays():
    array = ns.RandomArray(40, 60, look=0.2)
    return {
        "stationary": ns.stationary_upcrossings(array, [-12, -8]),
        "nonstationary": ns.nonstationary_upcrossings(array, [-12, -8]),
        "peaks_db": ns.best_layout(array, layouts=5).peaks_db,
    }


HARDWARE = {"gain_db": 0.4, "phase_deg": 3, "failure": 0.01}
DIPOLES = ns.DipoleCoupling()
MASK = ns.Mask(-18, main_lobe=0.2)
PANELS = ns.SharedErrors(panel_size=4, panel_delta=0.01, panel_delta_z=0.02, panel_tilt_deg=0.3)
FEEDS = ns.SharedErrors(panel_size=(3, 3), panel_gain_db=0.3, panel_phase_deg=3, panel_failure=0.02)
SURFACE = ns.SharedErrors(warp=0.02, warp_length=2, bow=0.03)
SOLVED = {
    "dipoles": (design(coupling=DIPOLES),),
    "dipoles, ignored": (design(coupling=DIPOLES), ns.MinSectorPower(uncompensated=True)),
    "dipoles over a band": (design(coupling=DIPOLES, bandwidth=0.02),),
    "dipoles that drift": (design(coupling=DIPOLES, coupling_drift=True),),
    "S-matrix": (design(errors=HARDWARE, coupling=s_matrix()),),
    "linear polarisation": (design(GRID, element=far_field("linear"), polarisation="y"),),
    "circular polarisation": (
        design(GRID, element=far_field("circular"), polarisation="rhcp"),
        ns.MinSectorPower(copolar=True),
    ),
    "embedded patterns": (design(errors=HARDWARE, element=far_field("embedded")),),
    "panels": (design(shared=PANELS),),
    "feeds": (design(GRID, shared=FEEDS),),
    "warp and bow": (design(GRID, shared=SURFACE),),
    "dead elements": (design(errors=HARDWARE, dead=[3, 9]), ns.LeastSquares(ns.Chebyshev(25))),
    "mask": (design(errors=HARDWARE, mask=MASK), ns.LeastSquares(ns.Taylor(30))),
    "mask on a plane": (design(GRID, mask=ns.Mask(-12, main_lobe=0.45)),),
    "box in azimuth and elevation": (design(GRID, sectors=[ns.AzElBox(-36, -30, 10, 16)]),),
    "attenuators": (design(), ns.LeastSquares(ns.Chebyshev(25)), ns.Quantiser(6, 5)),
    "given weights": (design(), ns.Given(np.hamming(len(LINE)))),
}
CASES = {
    **{name: partial(solved, *arguments) for name, arguments in SOLVED.items()},
    "worst case": worst_case,
    "risk of coupling": coupling_risk,
    "random arrays": random_arrays,
}


def results(case):
    found = CASES[case]()
    return {name: [float(f"{value:.7g}") for value in values] for name, values in found.items()}


if __name__ == "__main__":
    print(
        "{", ",\n".join(f'"{case}": {json.dumps(results(case))}' for case in CASES), "}", sep="\n"
    )
