"""Servers for the dashboard's benchmarks, and what they and their workers use."""

import sys
from contextlib import suppress

import psutil

from tests.browser.servers import Server


def bare_app(name, *flags):
    return Server(*flags, command=(sys.executable, "-m", "benchmarks.bare_apps", name))


def _total(server, measure):
    root = psutil.Process(server.process.pid)
    total = 0.0
    for process in (root, *root.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += measure(process)
    return total


def cpu_seconds(server):
    """Workers that have ended count too."""
    return _total(server, lambda process: sum(process.cpu_times()[:4]))


def memory_mb(server):
    """Where the system can tell, memory that the processes share counts once."""

    def size(process):
        memory = process.memory_full_info()
        return getattr(memory, "pss", memory.rss) / 1e6

    return _total(server, size)
