"""Sharing worker processes. Order is checked, never time."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

from nullsector.exceptions import InputError, LimitError
from nullsector_app.screens import SCREENS
from nullsector_app.settings.study import Study
from nullsector_app.web.jobs import worker
from nullsector_app.web.jobs.analysis import analyse
from nullsector_app.web.jobs.pool import WorkerPool
from tests.app import worker_jobs
from tests.browser.servers import eventually

LOWEST = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)


class StopError(Exception):
    pass


def stop(_):
    raise StopError


def quietly(_):
    pass


@pytest.fixture
def pool():
    made = []
    yield lambda *options: made.append(WorkerPool(*options)) or made[-1]
    for each in made:
        each.close()


def test_a_worker_is_another_process_and_outlives_refusals_and_faults(pool):
    workers = pool(1)
    (pid,) = workers.run(worker_jobs.pid, quietly)
    assert pid != os.getpid()
    with pytest.raises(InputError, match="why"):
        list(workers.run(partial(worker_jobs.fail, InputError("why")), quietly))
    with pytest.raises(RuntimeError, match="KeyError"):
        list(workers.run(partial(worker_jobs.fail, KeyError()), quietly))
    assert list(workers.run(worker_jobs.pid, quietly)) == [pid]


@pytest.mark.parametrize("start", ["as usual", "as on macOS and Windows"])
def test_a_job_that_never_reports_is_stopped_with_its_process(pool, start, monkeypatch):
    if start != "as usual":
        monkeypatch.setenv("NULLSECTOR_START_METHOD", "spawn")
        # Time enough to reap it on a busy machine.
        monkeypatch.setattr(worker, "_STOP_SECONDS", 2)
    workers = pool(1)
    stopping = []
    running = workers.run(worker_jobs.deaf, lambda done: stopping and stop(done))
    stopping.append(psutil.Process(next(running)))
    with pytest.raises(StopError):
        next(running)
    eventually(lambda: not stopping[0].is_running())
    assert len(list(workers.run(worker_jobs.pid, quietly))) == 1


def test_a_worker_that_the_system_ends_is_reported_and_replaced(pool):
    workers = pool(1)
    running = workers.run(worker_jobs.deaf, quietly)
    psutil.Process(next(running)).kill()
    with pytest.raises(LimitError, match="memory"):
        next(running)
    assert len(list(workers.run(worker_jobs.pid, quietly))) == 1


def test_a_long_job_gives_way_and_goes_on_at_low_priority(pool):
    workers = pool(1, 0)
    long = workers.run(worker_jobs.busy, quietly)
    process = psutil.Process(next(long))
    assert process.nice() != LOWEST or psutil.Process().nice() > 10
    assert list(workers.run(worker_jobs.pid, quietly)) != [process.pid]
    eventually(lambda: list(workers.run(worker_jobs.pid, quietly)) and process.nice() == LOWEST)
    long.close()
    eventually(lambda: not process.is_running())


def test_a_job_is_not_charged_for_its_workers_earlier_ones():
    one = worker.Worker(None)
    one.wait_until_ready()
    list(one.run(partial(worker_jobs.working, 1.5), quietly))
    waiting = one.run(worker_jobs.deaf, quietly)
    next(waiting)
    one.demote(1.0)
    was_demoted = one.demoted
    one.kill()
    waiting.close()
    one.reap()
    assert not was_demoted


def test_a_spawned_worker_is_not_charged_for_its_start(pool, monkeypatch):
    """Every job counts as long at once, and a second starts while the first holds its worker."""
    monkeypatch.setenv("NULLSECTOR_START_METHOD", "spawn")
    workers = pool(1, 0)
    first = workers.run(worker_jobs.pid, quietly)
    pids = {next(first), *workers.run(worker_jobs.pid, quietly)}
    assert list(first) == []
    assert len(pids) == 2
    for pid in pids:
        assert "spawn_main" in " ".join(psutil.Process(pid).cmdline())
        assert psutil.Process(pid).nice() != LOWEST or psutil.Process().nice() > 10
    # Stopping a job that is shorter than a start leaves its worker alive too.
    running = workers.run(worker_jobs.brief, quietly)
    stopped = next(running)
    running.close()
    assert list(workers.run(worker_jobs.pid, quietly)) == [stopped]


def test_a_worker_that_cannot_start_is_reported(pool, monkeypatch, caplog):
    def refuse(_):
        raise OSError("no memory")

    monkeypatch.setattr("nullsector_app.web.jobs.pool.Worker", refuse)
    with pytest.raises(LimitError, match="could not start"):
        list(pool(1).run(worker_jobs.pid, quietly))
    assert "no memory" in caplog.text


def test_quick_jobs_queue_in_order_and_may_leave_the_queue(pool):
    workers = pool(1, 1e9)
    order = []
    first = workers.run(worker_jobs.deaf, quietly)
    next(first)
    with pytest.raises(StopError):
        next(workers.run(worker_jobs.pid, stop))

    def job(name, queued):
        for _ in workers.run(worker_jobs.pid, lambda _: queued.set()):
            order.append(name)

    with ThreadPoolExecutor(3) as threads:
        for name in "abc":
            threads.submit(job, name, queued := threading.Event())
            assert queued.wait(30)
        assert order == []
        first.close()
    assert order == list("abc")


@pytest.mark.parametrize("tab", SCREENS)
def test_every_screen_gets_its_first_result_across(pool, tab):
    screen = SCREENS[tab]
    study = Study()
    job = partial(analyse, tab, study.in_force(*screen.sections))
    here = next(job(quietly))
    assert type(next(pool(1).run(job, quietly))[0]) is type(here[0])


@pytest.mark.parametrize(("early_seconds", "kept"), [(600, [2]), (0, [0, 1, 2])])
def test_only_early_items_give_way_to_later_ones(pool, monkeypatch, early_seconds, kept):
    monkeypatch.setattr(worker, "_EARLY_SECONDS", early_seconds)
    assert list(pool(1).run(partial(worker_jobs.counting, 2), quietly)) == kept
