"""Compare gives each method's yield, which is what Tolerance finds once the method is used."""

import pytest

from tests.app.commands import run_json
from tests.app.displays import shown

SPECIFIED = "--geometry periodic --elements 16 --delta 0.02 --sector 0.5:0.6 --level -34"


def test_each_yield_is_that_of_the_tolerance_study():
    flags = f"{SPECIFIED} --samples 300 --sample-seed 4"
    compared = run_json(f"compare {flags}")["methods"]
    for name in ("min-variance", "min-sector-power", "phase-only"):
        alone = run_json(f"run {flags} --method {name}")["yield"]
        assert 0 < alone < 1
        assert compared[name]["yield"] == pytest.approx(alone)


@pytest.mark.parametrize(
    ("link", "has_yields"),
    [("", False), ("mask=-5&delta=0", False), ("sector=0.36:0.38@level=-18", True)],
)
def test_the_table_has_yields_for_a_specification_with_errors(link, has_yields):
    (table,) = shown(f"view.tab=compare&samples=200&{link}").display.tables
    assert (table.header[-1] == "Yield") == has_yields
    assert table.rows[0].cells[-1].endswith("%") == has_yields
