"""Jobs are stepped by events, so no test here depends on how long anything takes."""

import asyncio
import threading

import pytest

from nullsector.exceptions import InputError
from nullsector_app.web.jobs import runner
from nullsector_app.web.jobs.runner import JobRunner

PATIENCE = 30


class Listener:
    def __init__(self):
        self.items = []
        self.errors = []
        self._idle = asyncio.Event()
        self.runner = JobRunner(
            on_item=self.items.append,
            on_error=self.errors.append,
            on_idle=self._idle.set,
        )

    async def idle(self):
        await asyncio.wait_for(self._idle.wait(), PATIENCE)
        self._idle.clear()


class Held:
    """A job that yields `first`, waits to be let go, reports progress and yields "late"."""

    def __init__(self, *first, error=None):
        self._first = first
        self._error = error
        self._waiting = threading.Event()
        self.go = threading.Event()

    def __call__(self, progress):
        yield from self._first
        progress(0.5)
        self._waiting.set()
        assert self.go.wait(PATIENCE)
        if self._error:
            raise self._error
        progress(0.9)
        yield "late"

    async def start(self):
        listener = Listener()
        listener.runner.request(self)
        assert await asyncio.to_thread(self._waiting.wait, PATIENCE)
        return listener


def finish(job, meanwhile):
    async def scenario():
        listener = await job.start()
        meanwhile(listener.runner)
        job.go.set()
        await listener.idle()
        assert not listener.runner.busy
        return listener

    return asyncio.run(scenario())


def request(*names):
    return lambda running: [running.request(lambda _, name=name: iter([name])) for name in names]


def test_items_come_in_order_with_progress_between():
    seen = []
    listener = finish(Held(1, 2), lambda running: seen.append((running.busy, running.fraction)))
    assert listener.items == [1, 2, "late"]
    assert seen == [(True, 0.5)]


def test_the_latest_request_wins_and_those_between_never_run():
    assert finish(Held("old"), request("a", "b", "c")).items == ["old", "c"]


@pytest.mark.parametrize(("grace", "items"), [(1e9, ["late", "new"]), (-1, ["new"])])
def test_a_superseded_job_shows_its_first_result_only_while_young(monkeypatch, grace, items):
    monkeypatch.setattr(runner, "_GRACE_SECONDS", grace)
    assert finish(Held(), request("new")).items == items


def test_cancelling_drops_the_job_and_the_one_waiting():
    def cancel(running):
        request("next")(running)
        running.cancel()
        assert not running.busy

    assert finish(Held(), cancel).items == []


def test_a_refusal_is_reported_unless_it_is_out_of_date():
    error = InputError("no")
    assert finish(Held(error=error), request()).errors == [error]
    assert finish(Held(error=error), request("new")).errors == []


def test_a_fault_is_logged_and_put_into_plain_words(caplog):
    (error,) = finish(Held(error=KeyError("inner")), request()).errors
    assert "fault in nullsector" in str(error)
    assert "inner" in caplog.text
