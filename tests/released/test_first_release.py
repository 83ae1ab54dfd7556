"""Programs written against the first release keep working, and keep their results."""

import pytest

from tests.released.first.results import results
from tests.released.interface import check_module, check_name, names_by_module
from tests.released.recorded import check_results, load

INTERFACE = load("first", "interface")
MODULES = names_by_module(INTERFACE)
RESULTS = load("first", "results")
# On this random disc, that release's subarrays depended on the order of the rows.
CORRECTED = {30}


@pytest.mark.parametrize("path", INTERFACE)
def test_a_name_keeps_its_module_its_parameters_and_its_members(path):
    check_name(path, INTERFACE[path])


@pytest.mark.parametrize("module", MODULES)
def test_an_old_module_gives_its_names_to_a_star_import(module):
    check_module(module, MODULES[module])


def test_an_old_module_refuses_a_name_that_it_never_had():
    with pytest.raises(ImportError, match="never_there"):
        from nullsector.tapers import never_there  # noqa: F401


@pytest.mark.parametrize("seed", sorted(set(range(len(RESULTS))) - CORRECTED))
def test_a_design_keeps_its_results(seed):
    check_results(results(seed), RESULTS[seed])
