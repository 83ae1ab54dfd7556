"""Programs written against the second release keep working, and keep their results."""

import pytest

from tests.released.interface import check_module, check_name, names_by_module
from tests.released.recorded import check_results, load
from tests.released.second.commands import flags, json_keys
from tests.released.second.results import CASES, results

INTERFACE = load("second", "interface")
MODULES = names_by_module(INTERFACE)
COMMANDS = load("second", "commands")
RESULTS = load("second", "results")


@pytest.mark.parametrize("path", INTERFACE)
def test_a_name_keeps_its_module_its_parameters_and_its_members(path):
    check_name(path, INTERFACE[path])


@pytest.mark.parametrize("module", MODULES)
def test_an_old_module_gives_its_names_to_a_star_import(module):
    check_module(module, MODULES[module])


@pytest.mark.parametrize("command", COMMANDS["flags"])
def test_a_command_keeps_its_flags(command):
    assert set(COMMANDS["flags"][command].split()) - flags(command) == set()


@pytest.mark.parametrize("line", COMMANDS["keys"])
def test_a_command_keeps_its_json_keys(line):
    assert set(COMMANDS["keys"][line].split()) - json_keys(line) == set()


@pytest.mark.parametrize("case", CASES)
def test_a_case_keeps_its_results(case):
    check_results(results(case), RESULTS[case])
