"""The workshop's limits, against the exponential law of one null and against fresh yields."""

from dataclasses import replace

import numpy as np
import pytest

from nullsector.model.antennas.dipoles import DipoleCoupling
from nullsector.model.design import Design
from nullsector.model.requirement import Mask, Requirement
from nullsector.model.shared_errors import SharedErrors
from nullsector.model.standard_layouts import periodic_line
from nullsector.model.tapers import Chebyshev
from nullsector.model.tolerance import Tolerance
from nullsector.montecarlo.yields import estimate_yield
from nullsector.studies.tolerance.delta_search import max_delta
from nullsector.studies.tolerance.workshop import delta_against_phase, workshop_budget
from nullsector.synthesis import LeastSquares, Quantiser, synthesize
from nullsector.synthesis.methods.mask import UnderMask

# At one null |f|²/N² is exponential, with the mean (sum of the errors' variances)/N.
NULL = Design(periodic_line(200), nulls=[0.31])
WANTED = Requirement(-45, 0.9)
ALLOWED = 200 * 10**-4.5 / np.log(10)
PER_DELTA = (2 * np.pi * 0.31) ** 2 / 3


def test_each_limit_takes_the_variance_that_the_others_leave():
    design = replace(NULL, tolerance=Tolerance(0.02, phase_deg=1))
    budget = workshop_budget(design, WANTED, samples=2000)
    position = PER_DELTA * 0.02**2
    phase = np.radians(1) ** 2
    found = {limit.name: limit.limit for limit in budget.limits}
    assert found["position"] == pytest.approx(np.sqrt((ALLOWED - phase) / PER_DELTA), rel=0.06)
    assert found["phase"] == pytest.approx(np.degrees(np.sqrt(ALLOWED - position)), rel=0.06)
    left = ALLOWED - position - phase
    assert found["gain"] == pytest.approx(20 / np.log(10) * np.sqrt(left), rel=0.06)
    assert budget.common_factor.limit == pytest.approx(
        np.sqrt(ALLOWED / (position + phase)), rel=0.06
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_certain_values_truly_pass_and_give_up_little(seed):
    design = replace(NULL, tolerance=Tolerance(0.02, phase_deg=1))
    budget = workshop_budget(design, WANTED, samples=500, seed=seed)
    position, gain, phase, *_ = (limit.certain for limit in budget.limits)
    own_position = PER_DELTA * 0.02**2
    own_phase = np.radians(1) ** 2
    variances = [
        PER_DELTA * position**2 + own_phase,
        own_position + own_phase + (gain * np.log(10) / 20) ** 2,
        own_position + np.radians(phase) ** 2,
        (own_position + own_phase) * budget.common_factor.certain**2,
    ]
    assert 0.6 * ALLOWED < min(variances) <= max(variances) < ALLOWED


def test_the_certain_failure_rate_truly_passes():
    # One dead element of 20 fills the null to −26 dB, so a build passes only if all 20 live.
    design = Design(periodic_line(20), nulls=[0.5])
    failures = workshop_budget(design, Requirement(-40, 0.95), samples=1000).limits[3]
    assert failures.certain < failures.limit
    assert 0.95 < (1 - failures.certain) ** 20 < 0.98


def test_no_value_is_certain_where_the_design_only_just_passes_without_that_error():
    edge = max_delta(NULL, WANTED, samples=300).tolerance
    position, gain, *_ = workshop_budget(replace(NULL, tolerance=edge), WANTED, samples=300).limits
    assert position.certain < edge.delta
    assert gain.limit is not None
    assert gain.certain is None


def test_an_error_that_cannot_be_simulated_has_a_reason_and_no_limit():
    errors = Tolerance(0.001, shared=SharedErrors(bow=0.001))
    design = Design(periodic_line(8), nulls=[0.5], coupling=DipoleCoupling(), tolerance=errors)
    gain = workshop_budget(design, Requirement(-25, 0.9), samples=100).limits[1]
    assert (gain.limit, gain.certain) == (None, None)
    assert "coupling" in gain.refusal


def test_the_trade_of_delta_against_phase_is_an_ellipse():
    phases, deltas = np.array(delta_against_phase(NULL, WANTED, samples=2000)).T
    assert (len(phases), phases[0], deltas[-1]) == (5, 0, 0)
    assert np.radians(phases) ** 2 + PER_DELTA * deltas**2 == pytest.approx(ALLOWED, rel=0.12)


def test_every_limit_passes_and_a_little_more_fails():
    shared = SharedErrors(panel_size=4, panel_phase_deg=0.5, bow=0.005)
    own = Tolerance(0.005, gain_db=0.1, phase_deg=1, failure=1e-4, shared=shared)
    design = Design(periodic_line(16), look=0.13, mask=Mask(-24, 0.2), tolerance=own)
    method = LeastSquares(taper=Chebyshev(30))
    wanted = Requirement(-20, 0.9)
    bits = Quantiser(8, 6)

    def met(tolerance, quantiser=bits):
        changed = replace(design, tolerance=tolerance)
        weights = synthesize(changed, method, quantiser=quantiser).weights
        return estimate_yield(changed, weights, wanted, samples=300).met

    changes = {
        "position": lambda size: replace(own, delta=size),
        "gain": lambda size: replace(own, gain_db=size),
        "phase": lambda size: replace(own, phase_deg=size),
        "failures": lambda size: replace(own, failure=size),
        "panel_phase_error": lambda size: replace(
            own, shared=replace(shared, panel_phase_deg=size)
        ),
        "bow": lambda size: replace(own, shared=replace(shared, bow=size)),
    }
    *errors, phase_bits, attenuator_bits = workshop_budget(
        design, wanted, method, quantiser=bits, samples=300
    ).limits
    assert [limit.name for limit in errors] == list(changes)
    for limit in errors:
        assert [met(changes[limit.name](limit.limit * more)) for more in (1, 1.08)] == [True, False]
    for limit in (phase_bits, attenuator_bits):
        fewer = [replace(bits, **{limit.name: limit.limit - less}) for less in (0, 1)]
        assert [met(own, quantiser) for quantiser in fewer] == [True, False]
        assert limit.certain >= limit.limit


def test_a_design_that_fails_has_a_factor_below_one_and_no_room_for_other_errors():
    budget = workshop_budget(replace(NULL, tolerance=Tolerance(0.1)), WANTED, samples=500)
    assert [limit.limit is None for limit in budget.limits] == [False, True, True, True, True]
    assert 0.1 * budget.common_factor.limit == pytest.approx(budget.limits[0].limit, rel=0.03)
    assert workshop_budget(NULL, WANTED, samples=100).common_factor is None


def test_the_mask_method_is_tuned_only_at_the_answers_and_its_limit_passes(monkeypatch):
    own = Tolerance(0.005, phase_deg=1)
    wanted = Requirement(-20, 0.9)
    design = Design(periodic_line(12), mask=Mask(-20, 0.25), tolerance=own)
    method = UnderMask(wanted)
    kappas = []
    solve = UnderMask.solve
    monkeypatch.setattr(
        UnderMask, "solve", lambda self, p: kappas.append(self.kappa) or solve(self, p)
    )
    delta = max_delta(design, wanted, method, samples=300).delta
    assert kappas.count(None) <= 5 < len(kappas)
    for more, met in ((1, True), (1.15, False)):
        changed = replace(design, tolerance=replace(own, delta=more * delta))
        weights = synthesize(changed, method).weights
        assert estimate_yield(changed, weights, wanted, samples=300).met == met
