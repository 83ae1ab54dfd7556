"""What a page costs the server: processor time to open it, and memory once it is closed.

The time is that of the server and its workers, from the request to the first plots sent. No scripts
are fetched. The memory is their proportional set size.
"""

import asyncio
import sys

from benchmarks.processes import bare_app, cpu_seconds, memory_mb
from benchmarks.report import row
from tests.browser.servers import Server
from tests.browser.sockets import Socket, Visitor

_PAGES = 20
# Long enough for Panel's collection of garbage, which follows the last closing.
_REST_SECONDS = 12


async def _opening() -> bool:
    with Server() as ours, bare_app("widgets") as bare:
        seconds = {ours: 0.0, bare: 0.0}
        pages = []
        for number in range(_PAGES + 2):
            for server, kind in ((ours, Visitor), (bare, Socket)):
                before = cpu_seconds(server)
                pages.append(await kind(server.url).open())
                await asyncio.sleep(0.1)
                assert sum(m["type"] in ("Plot", "Figure") for m in pages[-1].models.values()) >= 4
                if number >= 2:
                    seconds[server] += (cpu_seconds(server) - before) / _PAGES
        for page in pages:
            await page.close()
    ratio = seconds[ours] / seconds[bare]
    return row(
        "Server CPU to open a page, against a bare 25-widget, four-plot page",
        f"{ratio:.2f} times ({1e3 * seconds[ours]:.0f} ms, {1e3 * seconds[bare]:.0f} ms)",
        "at most 0.5",
        ratio <= 0.5,
    )


async def _memory() -> bool:
    sizes = []
    with Server() as server:
        for count in (50, 150):
            for _ in range(count):
                page = await Visitor(server.url).open()
                await page.set("delta", 0.1)
                await page.close()
            await asyncio.sleep(_REST_SECONDS)
            sizes.append(memory_mb(server))
    growth = sizes[1] / sizes[0] - 1
    return row(
        "Memory after 200 pages opened and closed, against the first 50",
        f"{growth:+.1%} ({sizes[1]:.0f} MB, {sizes[0]:.0f} MB)",
        "within 10%",
        growth <= 0.1,
    )


def main() -> bool:
    return all([asyncio.run(_opening()), asyncio.run(_memory())])


if __name__ == "__main__":
    sys.exit(not main())
