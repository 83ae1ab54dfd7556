"""Random designs that have the effects that are asked for."""

import numpy as np

import nullsector as ns
from nullsector.engine.plain.stages.stage import Effect
from tests.library.builds import KinkedElements, TiltedDipoles, passive_matrix

_OVER_BAND = {Effect.COUPLING_OVER_BAND, Effect.RESPONSE_OVER_BAND, Effect.STEERING_DELAY}
_DELAY_LINES = {"delay": ns.TimeDelay(), "look": (0.3, 0.1)}


def _calibration(effects, rng, elements):
    def gains(*shape):
        return rng.uniform(0.6, 1.4, shape) * np.exp(0.5j * rng.normal(size=shape))

    known = {}
    if Effect.RESPONSE_OVER_BAND in effects:
        known |= {"response": gains(2, elements), "ratios": [0.98, 1.02]}
    elif Effect.MEASURED_RESPONSE in effects:
        known["response"] = gains(elements)
    if Effect.SURVEYED_OFFSETS in effects:
        known["offsets"] = 0.1 * rng.normal(size=(elements, rng.integers(1, 4)))
    return ns.Calibration(**known) if known else None


def design_with(effects, rng, elements=12, sides=None, **fields):
    """It has as many of `effects` as go together, and perhaps none but the path."""

    def one_of(*options):
        return options[rng.integers(len(options))]

    if sides is None:
        sides = one_of((12, 0, 0), (5, 5, 0), (5, 5, 1))
    layout = ns.Layout((rng.random((elements, 3)) - 0.5) * sides)
    is_near = Effect.NEAR_FIELD in effects
    spreading = Effect.SPREADING in effects

    errors = {}
    if Effect.POSITION_ERRORS in effects:
        x, y, z = one_of(1e-4, 0.02, 0.2) * np.array(one_of((1, 0, 0), (1, 1, 0), (1, 0.5, 0.7)))
        errors |= {"delta": x, "delta_y": y, "delta_z": z, "pdf": one_of("uniform", "gaussian")}
    has_coupling = not effects.isdisjoint({Effect.COUPLING, Effect.COUPLING_OVER_BAND})
    if (Effect.COUPLED_CHANNEL_ERRORS if has_coupling else Effect.CHANNEL_ERRORS) in effects:
        errors |= {"gain_db": 0.7, "phase_deg": 6, "failure": one_of(0, 0.05)}
    shared = {}
    if Effect.PANEL_ERRORS in effects:
        shared |= {"panels": np.arange(elements) % 3, "panel_phase_deg": 5, "panel_gain_db": 0.4}
        if not is_near:
            shared |= {"panel_delta": 0.01, "panel_delta_z": 0.02, "panel_tilt_deg": 0.2}
    if Effect.SURFACE_ERRORS in effects and not is_near:
        shared |= {"warp": 0.02, "warp_length": 0.5 * max(sides)}
    if shared and not has_coupling:
        errors["shared"] = ns.SharedErrors(**shared)

    if Effect.DELAY_ERRORS in effects:
        errors["delay"] = 2.0
    is_probed = Effect.PROBE in effects and not (has_coupling or shared)
    if is_probed or Effect.SAMPLED_CORRECTION in effects:
        errors |= {"probe": ns.Probe((0.3, -0.2), gain_db=0.1, phase_deg=1), "failure": 0}

    element = None
    if Effect.OWN_PATTERNS in effects and not has_coupling:
        element = one_of(KinkedElements(elements), TiltedDipoles(elements))
    elif Effect.COMMON_PATTERN in effects and (Effect.OWN_PATTERNS in effects or not spreading):
        element = one_of(ns.CosineElement(1), TiltedDipoles(1))
    coupling = None
    if has_coupling:
        matrices = [passive_matrix(rng, elements) for _ in range(2)]
        coupling = ns.SMatrixCoupling(matrices, ratios=[0.8, 1.2])
    return ns.Design(
        layout,
        tolerance=ns.Tolerance(**errors),
        focus=one_of(3, 30) * max(sides) if is_near else None,
        spreading=spreading,
        element=element,
        polarisation="y" if isinstance(element, TiltedDipoles) else None,
        coupling=coupling,
        coupling_drift=Effect.DRIFT in effects and has_coupling and not is_near,
        bandwidth=0.0 if effects.isdisjoint(_OVER_BAND) else 0.02,
        calibration=_calibration(effects, rng, elements),
        **(_DELAY_LINES if Effect.STEERING_DELAY in effects else {}),
        **fields,
    )
