"""The searches for a tolerance, where a build must pass at every beam."""

from dataclasses import replace

import numpy as np
import pytest

import nullsector as ns

DESIGN = ns.Design(
    ns.periodic_line(16), nulls=[0.8], tolerance=ns.Tolerance(0.01, phase_deg=1), mask=ns.Mask(-11)
)
LOOKS = [-0.5, -0.31, -0.1, 0.08, 0.3]
REQUIRED = ns.Requirement(-32, 0.9)


def joint_share(**errors):
    design = replace(DESIGN, tolerance=replace(DESIGN.tolerance, **errors))
    return ns.scan(design, LOOKS, REQUIRED, samples=500).share


def test_the_largest_delta_is_where_the_joint_yield_crosses():
    found = ns.max_delta(DESIGN, REQUIRED, samples=500, looks=LOOKS)
    assert found.achieved.share == joint_share(delta=found.delta) >= 0.9
    assert joint_share(delta=1.01 * found.delta) < 0.9
    alone = [ns.max_delta(replace(DESIGN, look=u), REQUIRED, samples=500).delta for u in LOOKS]
    assert found.delta < 0.9 * min(alone)


def test_the_largest_delta_agrees_with_a_plain_simulation():
    design = ns.Design(ns.periodic_line(16), nulls=[0.8])
    delta = ns.max_delta(design, REQUIRED, samples=8000, looks=LOOKS).delta
    weights = np.array([ns.synthesize(replace(design, look=u)).weights for u in LOOKS])
    x = design.layout.positions[:, 0] + np.random.default_rng(3).uniform(-delta, delta, (8000, 16))
    nulls = np.exp(2j * np.pi * 0.8 * x) @ weights.T
    beams = (np.exp(2j * np.pi * np.multiply.outer(LOOKS, x)) * weights[:, None]).sum(axis=2).T
    passes = (np.abs(nulls / beams) ** 2 <= 10**-3.2).all(axis=1)
    assert passes.mean() == pytest.approx(0.9, abs=0.015)


def test_the_workshop_s_limits_hold_at_every_beam():
    limits = ns.workshop_budget(DESIGN, REQUIRED, samples=500, looks=LOOKS).limits
    phase = next(limit.limit for limit in limits if limit.name == "phase")
    assert joint_share(phase_deg=phase) >= 0.9 > joint_share(phase_deg=1.05 * phase)


def test_a_method_that_tunes_itself_is_tuned_at_each_beam():
    design = ns.Design(ns.periodic_line(8), tolerance=ns.Tolerance(0.01), mask=ns.Mask(-14, 0.3))
    required = ns.Requirement(-20, 0.9)
    method = ns.UnderMask(required)
    found = ns.max_delta(design, required, method, samples=200, looks=[0, 0.4])
    at_limit = replace(design, tolerance=found.tolerance)
    assert ns.scan(at_limit, [0, 0.4], required, method, samples=200).share == found.achieved.share
    assert found.achieved.met


def test_a_blind_beam_has_no_tolerance():
    with pytest.raises(ns.InfeasibleError, match="blind beam"):
        ns.max_delta(DESIGN, REQUIRED, looks=[0, 0.8])


@pytest.mark.parametrize(
    "correction", [{"probe": ns.Probe(0.8)}, {"survey": ns.Survey()}, {"adaptive": ns.Adaptive(64)}]
)
def test_each_beam_carries_the_correction(correction):
    errors = ns.Tolerance(0.02, phase_deg=3 * ("probe" in correction), **correction)
    design = ns.Design(ns.periodic_line(16), nulls=[0.8], tolerance=errors)
    required = ns.Requirement(-38, 0.9)
    found = ns.scan(design, [-0.3, 0.2], required, samples=200)
    for case in found.cases:
        alone = ns.synthesize(replace(design, look=case.look), samples=200)
        built = ns.estimate_yield(alone.design, alone.weights, required, samples=200)
        assert case.excess_db == pytest.approx(built.excess_db)
        assert case.metrics.sector_power_db == ns.sector_power_db(alone.design, alone.weights)
    drawn = replace(design, tolerance=ns.Tolerance(0.02, phase_deg=errors.phase_deg))
    plain = ns.scan(drawn, [-0.3, 0.2], required, samples=200)
    assert found.worst.excess_db < plain.worst.excess_db - 1
