import copy
from collections import deque

import numpy as np
import pytest

from nullsector_app.settings.given import GivenLayout
from nullsector_app.web.jobs import channel
from nullsector_app.web.jobs.channel import Channel


class Wire(deque):
    """Both directions of a pipe, which are never in use at once."""

    poll = None
    recv_bytes = deque.popleft

    def send_bytes(self, data):
        self.last_size = len(data)
        self.append(bytes(data))


@pytest.fixture
def round_trip():
    """Sends a job and returns it. Gives the bytes of each way, and what came back."""
    wire = Wire()
    server = Channel(wire)
    worker = Channel(wire)

    def run(job):
        server.send(job, starts_job=True)
        there = wire.last_size
        worker.send(worker.receive())
        return there, wire.last_size, server.receive()

    run.ends = server, worker
    return run


def layout(count, seed=0):
    return GivenLayout.from_positions(np.random.default_rng(seed).random((count, 2)), "a.csv")


def test_bulky_data_crosses_once_and_is_pickled_once(round_trip, monkeypatch):
    given = layout(4000)
    there, back, returned = round_trip({"layout": given})
    assert there > given.coordinates.nbytes > 100 * back
    assert returned["layout"] is given
    monkeypatch.setattr(GivenLayout, "__reduce_ex__", lambda *_: pytest.fail("pickled again"))
    there, back, returned = round_trip([0.2, given])
    assert max(there, back) < 200
    assert returned[1] is given


def test_small_data_is_copied_and_not_kept(round_trip):
    given = layout(5)
    assert round_trip(given)[2] == given
    assert not any(end._kept for end in round_trip.ends)


def test_both_ends_forget_the_oldest_and_it_can_be_sent_again(round_trip, monkeypatch):
    monkeypatch.setattr(channel, "_KEPT_BYTES", 1)
    layouts = [layout(4000, seed) for seed in range(5)]
    for given in (*layouts, layouts[0], copy.copy(layouts[1])):
        there, _, returned = round_trip(given)
        assert there > given.coordinates.nbytes
        assert returned == given
        server, worker = round_trip.ends
        assert server._kept.keys() == worker._kept.keys()
        assert len(server._kept) <= 2
