"""Public names that came after the second release keep importing from their first modules."""

import pytest

from tests.released.interface import check_name


@pytest.mark.parametrize(
    "path",
    [
        "model.compass.BearingBox",
        "model.curved_layouts.cylinder",
        "model.curved_layouts.facing_outward",
        "model.lattices.grid",
        "model.lattices.triangular",
        "model.rings.ring",
    ],
)
def test_a_name_imports_from_the_module_that_it_has_left(path):
    check_name(f"nullsector.{path}", {"members": [], "parameters": []})
