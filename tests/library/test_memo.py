"""The cache of results that belong to a layout, a pattern or a design."""

import pytest

import nullsector as ns
from nullsector._common.memo import kept_with


@pytest.mark.parametrize("result", [None, False, 1.5])
def test_any_result_is_computed_once(result):
    layout = ns.periodic_line(2)
    calls = []

    def make():
        calls.append(result)
        return result

    assert [kept_with(layout, "result", None, make, most=1) for _ in range(3)] == [result] * 3
    assert len(calls) == 1
