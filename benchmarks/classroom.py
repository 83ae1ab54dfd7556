"""Thirty pages on loopback, each moving a slider once a second for a minute.

With NULLSECTOR_START_METHOD=spawn in the environment, workers start as on Windows and macOS.
"""

import asyncio
import gc
import sys
import time

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from benchmarks.processes import cpu_seconds
from benchmarks.report import row
from nullsector.model.cuts import beam_cut
from nullsector.montecarlo.simulation import simulate
from nullsector.pattern.moments import moments
from nullsector.synthesis import synthesize
from nullsector_app.analysis.model import make_design
from nullsector_app.settings.study import Study
from tests.browser.servers import Server
from tests.browser.sockets import Visitor

_CLIENTS = 30
_SECONDS = 60
# A million samples of the default design would be over in seconds.
_HUGE = "elements=1000&aperture=1000&samples=1000000"
_UNTUNED = """
import gc, runpy
gc.freeze = gc.set_threshold = lambda *_: None
runpy.run_module("nullsector_app", run_name="__main__")
"""


async def _move(page, random, start, seconds):
    """One move at a random moment of each second. No two pages ask for the same δ."""
    waits = []
    for second in range(seconds):
        await asyncio.sleep(start + second + random.random() - time.perf_counter())
        delta = round(random.uniform(0.05, 0.4), 6)
        waits.append(await page.set("delta", delta))
    return waits, delta


async def move_all(pages, random, seconds):
    """Each page's waits, and the δ that it ends on."""
    # The clients' own collections would count as the server's delay.
    gc.disable()
    start = time.perf_counter()
    pairs = zip(pages, random.spawn(len(pages)), strict=True)
    moved = await asyncio.gather(*(_move(page, own, start, seconds) for page, own in pairs))
    gc.enable()
    return moved


def _is_right(page, delta):
    settings = Study.of({"delta": delta}).design
    design = make_design(settings)
    weights = synthesize(design).weights
    cut = beam_cut(design)
    sampled = simulate(design, weights, cut, samples=settings.samples, seed=settings.errors_seed)
    expected = {"exact": moments(design, weights, cut), "simulated": sampled}
    return all(
        np.allclose(page.curve("variance", f"Constrained, {name}")[1], each.variance, 1e-5, 1e-9)
        for name, each in expected.items()
    )


async def _session(pages, random):
    """The 95th percentile of the waits, and how many pages end in a wrong state."""
    psutil.cpu_times_percent()
    moved = await move_all(pages, random, _SECONDS)
    # On a virtual machine the host's other guests can swamp the figure, so say when they did.
    if (stolen := getattr(psutil.cpu_times_percent(), "steal", 0)) >= 1:
        print(f"With {len(pages)} open, the host took {stolen:.0f}% of the processors' time.")
    wrong = sum(not _is_right(page, delta) for page, (_, delta) in zip(pages, moved, strict=True))
    return np.percentile([waits for waits, _ in moved], 95), wrong


async def _measure(server, untuned) -> bool:
    random = np.random.default_rng(0)
    pages = [await Visitor(server.url).open()]
    lone, wrong = await _session(pages, random)
    pages += await asyncio.gather(*(Visitor(server.url).open() for _ in range(_CLIENTS - 1)))
    before = cpu_seconds(server)
    sessions = {"": await _session(pages, random)}
    each = (cpu_seconds(server) - before) / (_CLIENTS * _SECONDS)
    print(f"A move costs the server and its workers {1e3 * each:.0f} ms of processor time.")
    huge = await Visitor(server.url).open(_HUGE, settle=False)
    await huge.until(lambda: (huge.status.get("progress") or 0) >= 0.25)
    begun = huge.status["progress"]
    sessions[", while another runs a million samples"] = await _session(pages, random)
    assert huge.status["settled"] is None, "The long simulation ended too soon to count"
    assert huge.status["progress"] > begun, "The long simulation made no headway"
    for page in (*pages, huge):
        await page.close()
    met = [
        row(
            f"p95 of {_CLIENTS} clients against a lone client's{when}",
            f"{p95 / lone:.2f} times ({1e3 * p95:.0f} ms, {1e3 * lone:.0f} ms)",
            "at most 3",
            p95 <= 3 * lone,
        )
        for when, (p95, _) in sessions.items()
    ]
    tuned = sessions[""][0]
    figure = f"{untuned / tuned:.2f} times ({1e3 * untuned:.0f} ms, {1e3 * tuned:.0f} ms)"
    name = f"p95 of {_CLIENTS} clients with the garbage collector left untuned"
    met.append(row(name, figure, "at least 2, to earn its place", untuned >= 2 * tuned))
    faults = wrong + sum(each for _, each in sessions.values()) + server.log.count("Traceback")
    return all([*met, row("Errors and wrong final states", str(faults), "none", faults == 0)])


async def _with_an_untuned_collector(server) -> float:
    pages = [await Visitor(server.url).open() for _ in range(_CLIENTS)]
    p95, _ = await _session(pages, np.random.default_rng(0))
    for page in pages:
        await page.close()
    return p95


def main() -> bool:
    with threadpool_limits(1):
        with Server(command=(sys.executable, "-c", _UNTUNED)) as server:
            untuned = asyncio.run(_with_an_untuned_collector(server))
        with Server() as server:
            return asyncio.run(_measure(server, untuned))


if __name__ == "__main__":
    sys.exit(not main())
