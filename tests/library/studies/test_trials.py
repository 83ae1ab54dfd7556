"""Verdicts from few builds are those that all the builds give."""

import gc
import tracemalloc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import binomtest, hypergeom

import nullsector as ns
from nullsector.engine.plain.signal_way import SignalWay
from nullsector.montecarlo import confidence
from nullsector.montecarlo.sector_peaks import PeakSampler
from nullsector.studies.tolerance.trials import Trials

DESIGN = ns.Design(
    ns.random_line(24, 30, seed=3), sectors=[(0.3, 0.4)], tolerance=ns.Tolerance(0.1, phase_deg=2)
)
WEIGHTS = np.hanning(26)[1:-1].astype(complex)
SAMPLES = 4000


@pytest.fixture
def sampled(monkeypatch):
    """The size of each slice of builds whose peaks were found."""
    slices = []
    find = PeakSampler.peaks_of

    def counted(sampler, builds, floors_db=None):
        slices.append(len(builds))
        return find(sampler, builds, floors_db)

    monkeypatch.setattr(PeakSampler, "peaks_of", counted)
    return slices


def trials(level_db, method=None, quantiser=None):
    method = method or ns.MinSectorPower()
    return Trials(DESIGN, ns.Requirement(level_db), method, quantiser, SAMPLES, 0)


@pytest.mark.parametrize(("level_db", "met", "most"), [(-5, True, 500), (-50, False, 128)])
def test_a_plain_verdict_stops_early(sampled, level_db, met, most):
    assert trials(level_db).judge(DESIGN.tolerance, stop_early=True).met == met
    assert sum(sampled) <= most


@pytest.mark.parametrize("seen", [8, 300, 2000, 3900])
def test_stopping_early_takes_a_risk_of_one_in_a_million(seen):
    failures = np.arange(min(seen, 260) + 1)
    plain = np.array([confidence.is_plain(int(n), seen, 4000, 200) for n in failures])
    looks_met = failures * 4000 <= 200 * seen
    wrong_pass = hypergeom(4000, 201, seen).cdf
    wrong_fail = hypergeom(4000, 200, seen).sf
    risks = np.where(looks_met, wrong_pass(failures), wrong_fail(failures - 1))
    assert (plain == (risks < 1e-6)).all()


def test_the_sure_rank_is_the_first_whose_interval_passes():
    rank = confidence.sure_rank(0.9, 777)
    below, at = (binomtest(hits, 777).proportion_ci().low for hits in (rank - 1, rank))
    assert below < 0.9 <= at


@pytest.mark.parametrize("quantiser", [None, ns.Quantiser(phase_bits=6)])
def test_early_verdicts_are_those_of_all_the_builds(quantiser):
    level_db = trials(-20, quantiser=quantiser).achieved(DESIGN.tolerance).percentile_db
    quick = trials(level_db, quantiser=quantiser)
    whole = trials(level_db, quantiser=quantiser)
    quick.achieved(DESIGN.tolerance)
    others = [replace(DESIGN.tolerance, delta=d) for d in (0.08, 0.097, 0.0999, 0.1002, 0.104)]
    found = [(quick.judge(each, stop_early=True).met, quick.is_sure(each)) for each in others]
    built = [whole.achieved(each) for each in others]
    assert found == [(each.met, each.met and each.is_certain) for each in built]
    assert {met for met, _ in found} == {True, False}


def test_a_trial_close_to_an_earlier_one_searches_few_builds_for_the_same_verdict(sampled):
    whole = trials(trials(-20).achieved(DESIGN.tolerance).percentile_db)
    quick = replace(whole)
    near = replace(DESIGN.tolerance, delta=0.1001)
    quick.judge(DESIGN.tolerance, stop_early=True)
    sampled.clear()
    found = quick.judge(near, stop_early=True)
    assert sum(sampled) < SAMPLES / 3
    expected = whole.judge(near)
    assert (found.met, found.is_certain) == (expected.met, expected.is_certain)
    assert found.excess_db == pytest.approx(expected.excess_db, abs=1e-9)
    assert found.margin_db == pytest.approx(expected.margin_db, abs=1e-9)
    assert quick.achieved(near).peaks_db == pytest.approx(whole.achieved(near).peaks_db)


def test_a_slice_of_builds_is_freed_without_the_garbage_collector(monkeypatch):
    alive = weakref.WeakSet()
    draw = SignalWay.draw

    def watched(*given, **named):
        alive.add(builds := draw(*given, **named))
        return builds

    monkeypatch.setattr(SignalWay, "draw", watched)
    gc.disable()
    try:
        slices = list(PeakSampler(DESIGN, WEIGHTS, 0).slices(500, None, growing=True))
        assert (len(slices) > 1, len(alive)) == (True, 0)
    finally:
        gc.enable()


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.floats(0, 1), st.sampled_from([0, 1, 9]), st.booleans())
def test_a_rank_among_many_samples_is_that_of_a_sort(seed, share, decimals, striped):
    values = np.random.default_rng(seed).normal(size=70_000).round(decimals)
    # Every fourth is all that the first look sees.
    values[::4] += 3 * striped
    rank = max(1, round(share * len(values)))
    assert confidence.ranked(values, rank) == np.sort(values)[rank - 1]


@pytest.mark.parametrize(("most", "counted"), [(1000, 3000), (101, 1000)])
def test_running_percentiles_are_those_of_the_rows_that_fit(most, counted):
    rows = np.random.default_rng(0).normal(size=(3000, 3))
    running = confidence.RunningPercentiles(0.9, len(rows), most)
    for part in np.split(rows, 30):
        running.add(part)
    expected = np.quantile(rows[:counted], 0.9, axis=0, method="inverted_cdf")
    assert running.found() == expected.tolist()


def test_a_search_holds_about_two_numbers_for_each_sample():
    design = ns.Design(ns.periodic_line(4), nulls=[0.5, -0.5], tolerance=ns.Tolerance(0.01))

    def peak_bytes(samples):
        tracemalloc.start()
        try:
            found = ns.max_delta(design, ns.Requirement(-20), samples=samples)
            assert len(found.achieved.peaks_db) == samples
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(600_000) - peak_bytes(200_000) < 20 * 400_000
