"""An effect that is added as one stage reaches every result, and every accelerator steps aside."""

import numpy as np
import pytest

import nullsector as ns
from nullsector.engine.builds import built_fields
from nullsector.engine.fast import support
from nullsector.engine.plain import signal_way
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.engine.plain.stages.stage import Stage
from nullsector.engine.response import Response
from tests.library.brute import unit

LAYOUTS = [ns.periodic_line(40), ns.grid(49)]
ERRORS = ns.Tolerance(0.02, phase_deg=3)
CUT = ns.Cut(-1, 1, 801)


class Shading(Stage):
    """A toy: the elements at the two ends of the array hear the two sides of the sky better."""

    def __init__(self, design):
        super().__init__(design)
        self.effects = {"shading"}

    def factor(self, waves):
        return shading(waves, len(self.design.layout))


def shading(waves, count):
    return 1 + 0.5 * waves[..., :1] * np.linspace(-1, 1, count)


class ShadedElements(ns.ElementPattern):
    """The same toy, as a pattern for each element."""

    radiates_behind = True

    def __init__(self, count):
        self._count = count

    @property
    def count(self):
        return self._count

    @property
    def detail(self):
        return 0.0

    def field(self, directions):
        return shading(directions, self.count) + 0j


class Delay(Stage):
    """A toy before the coupling: a line of its own length behind each port."""

    def __init__(self, design):
        super().__init__(design)
        self.effects = {"delay"}

    def factor(self, waves):
        lengths = np.linspace(0, 3, len(self.design.layout))
        return np.exp(-2j * np.pi * np.linalg.norm(waves, axis=-1, keepdims=True) * lengths)


def results(design):
    solution = ns.synthesize(design, ns.MinSectorPower())
    weights = solution.weights
    metrics = ns.measure(design, weights)
    return {
        "weights": weights,
        "nominal": ns.array_pattern(design, weights, u=[0.3, 0.6]),
        "variance": ns.moments(design, weights, CUT).variance,
        "simulated": ns.simulate(design, weights, CUT, samples=60).power,
        "map": ns.power_map(design, weights, pixels=96).power,
        "peaks": ns.estimate_yield(design, weights, ns.Requirement(-30), samples=200).peaks_db,
        "metrics": [metrics.directivity_db, metrics.peak_sidelobe_db, metrics.sector_peak_db],
    }


@pytest.mark.parametrize("layout", LAYOUTS, ids=["line", "grid"])
def test_a_toy_stage_reaches_every_result(monkeypatch, layout):
    sector = (0.4, 0.5) if layout.is_line else ns.Disc(0.5, 0.1, 0.1)
    fields = {"tolerance": ERRORS, "sectors": [sector], "look": 0.1}
    without = results(ns.Design(layout, **fields))
    expected = results(ns.Design(layout, element=ShadedElements(len(layout)), **fields))

    monkeypatch.setattr(signal_way, "STAGES", [*signal_way.STAGES, Shading])
    design = ns.Design(layout, **fields)
    assert not any(each.serves(SignalWay(design)) for each in support.ACCELERATORS)
    for name, found in results(design).items():
        allowed = 1e-3 * np.abs(expected[name]).max()
        assert np.abs(np.subtract(found, expected[name])).max() < allowed, name
        assert np.abs(np.subtract(found, without[name])).max() > allowed, name


def test_a_toy_stage_before_the_coupling_acts_on_the_ports(monkeypatch):
    layout = ns.periodic_line(6)
    design = ns.Design(layout, coupling=ns.DipoleCoupling(), tolerance=ERRORS, bandwidth=0.2)
    weights = np.exp(1j * np.arange(6))[None]
    wave = 1.05 * unit([0.3])
    delayed = weights * Delay(design).factor(wave)
    before = Response(design)
    builds = before.draw(3, seed=0)
    expected = [*before.moments(delayed, wave), built_fields(before, delayed, builds, wave)]

    monkeypatch.setattr(signal_way, "STAGES", [Delay, *signal_way.STAGES])
    after = Response(design)
    found = [*after.moments(weights, wave), built_fields(after, weights, builds, wave)]
    for one, other in zip(found, expected, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-9)
