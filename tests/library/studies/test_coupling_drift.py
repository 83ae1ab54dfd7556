"""The first-order drift of coupling, against builds whose coupling is worked out afresh."""

from dataclasses import replace

import numpy as np
import pytest

import nullsector as ns
from nullsector.studies.coupling_drift import level_with_coupling_drift_db
from tests.library.embedded import Embedded

LAYOUT = ns.Layout([0, 0.45, 1.3, 1.8, 2.9, 3.35, 4.4, 5.6])
DESIGN = ns.Design(LAYOUT, nulls=[0.3], tolerance=ns.Tolerance(0.01), coupling=ns.DipoleCoupling())


def test_it_follows_builds_of_dipoles_and_needs_only_their_patterns():
    weights = ns.synthesize(DESIGN).weights
    random = np.random.default_rng(0)
    fields = []
    for _ in range(300):
        x = LAYOUT.positions[:, 0] + random.uniform(-0.01, 0.01, len(LAYOUT))
        fields.append(
            np.exp(2j * np.pi * np.outer([0, 0.3], x))
            @ DESIGN.coupling.matrix(ns.Layout(x))
            @ weights
        )
    beam, null = np.transpose(fields)
    sampled = ns.db(np.mean(abs(null) ** 2) / abs(beam.mean()) ** 2)
    estimate = level_with_coupling_drift_db(DESIGN, weights)
    assert estimate == pytest.approx(sampled, abs=1)
    assert abs(ns.sector_power_db(DESIGN, weights) - sampled) > 2
    embedded = replace(
        DESIGN, coupling=None, element=Embedded(LAYOUT, DESIGN.coupling.matrix(LAYOUT))
    )
    assert level_with_coupling_drift_db(embedded, weights) == pytest.approx(estimate, abs=0.05)


def test_uncoupled_patterns_do_not_drift_and_unlike_ones_get_no_estimate():
    ideal = replace(DESIGN, coupling=None)
    identity = np.eye(len(LAYOUT))
    weights = ns.synthesize(ideal).weights
    level = level_with_coupling_drift_db(
        replace(ideal, element=Embedded(LAYOUT, identity)), weights
    )
    assert level == pytest.approx(ns.sector_power_db(ideal, weights), abs=1e-6)
    unlike = replace(ideal, element=Embedded(LAYOUT, identity, np.array([1, -1] * 4)))
    for design in (ideal, unlike, replace(DESIGN, tolerance=ns.Tolerance())):
        assert level_with_coupling_drift_db(design, weights) is None


def test_shared_errors_add_what_they_add_with_the_coupling_frozen():
    weights = ns.synthesize(DESIGN).weights
    shared = ns.SharedErrors(bow=0.02)
    bowed = replace(DESIGN, tolerance=ns.Tolerance(0.01, shared=shared))
    alone = ns.sector_power_db(replace(DESIGN, tolerance=ns.Tolerance(shared=shared)), weights)
    both = 10 ** (alone / 10) + 10 ** (level_with_coupling_drift_db(DESIGN, weights) / 10)
    assert level_with_coupling_drift_db(bowed, weights) == pytest.approx(ns.db(both), abs=0.05)
