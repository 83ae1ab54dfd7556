"""When a screen's analysis starts, goes on, and is spared."""

import asyncio
import threading

import pytest

from nullsector_app.lessons import read_any_link
from nullsector_app.web.page import screen_runner
from nullsector_app.web.page.screen_runner import ScreenRunner
from nullsector_app.web.work.keeper import Keeper, Stores

FIRST = read_any_link("samples=10")[0]
SECOND = read_any_link("samples=10&delta=0.1")[0]


class Workers:
    """Counts the analyses. Each gives its results, and then runs on until it `may_end`."""

    def __init__(self):
        self.started = 0
        self.may_end = threading.Event()

    def run(self, job, progress):
        self.started += 1
        yield from job(progress)
        while not self.may_end.wait(0.01):
            progress(0.9)


@pytest.fixture
def workers(monkeypatch):
    monkeypatch.setattr(screen_runner, "_WORTH_KEEPING_SECONDS", 0)
    return Workers()


def new_runner(workers, keeper):
    return ScreenRunner("design", workers, keeper, on_change=lambda: None, on_select=print)


async def until(holds):
    async with asyncio.timeout(60):
        while not holds():
            await asyncio.sleep(0.005)


async def finish(runner, study):
    runner.ask(study, ())
    await until(lambda: not runner.busy)


def test_a_finished_result_is_kept_for_its_own_browser_alone(workers):
    async def scenario():
        stores = Stores()
        keeper = Keeper(stores)
        runner = new_runner(workers, keeper)
        for study in (FIRST, SECOND, FIRST):
            await finish(runner, study)
        reloaded = new_runner(workers, keeper)
        await finish(reloaded, SECOND)
        assert (workers.started, reloaded.current) == (2, True)
        assert reloaded.outcome.result.settings.delta == 0.1
        await finish(new_runner(workers, Keeper(stores)), SECOND)
        assert workers.started == 3

    workers.may_end.set()
    asyncio.run(scenario())


def test_a_stopped_result_is_neither_restarted_nor_kept_as_finished(workers):
    async def scenario():
        runner = new_runner(workers, Keeper(Stores()))
        runner.ask(FIRST, ())
        await until(lambda: runner.current)
        runner.stop()
        runner.leave(FIRST)
        await finish(runner, FIRST)
        assert (workers.started, runner.stopped) == (1, True)
        workers.may_end.set()
        runner.run_again()
        await finish(runner, FIRST)
        assert (workers.started, runner.stopped) == (2, False)

    asyncio.run(scenario())


@pytest.mark.parametrize(("meanwhile", "analyses"), [(FIRST, 1), (SECOND, 2)])
def test_an_analysis_goes_on_unseen_while_its_settings_hold(workers, meanwhile, analyses):
    async def scenario():
        runner = new_runner(workers, Keeper(Stores()))
        runner.ask(FIRST, ())
        await until(lambda: runner.current)
        runner.leave(meanwhile)
        workers.may_end.set()
        await finish(runner, FIRST)
        assert (workers.started, runner.current) == (analyses, True)

    asyncio.run(scenario())
