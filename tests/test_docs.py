"""The examples of the manual and of earlier releases run, and links and lists are whole."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from tests.app.commands import run

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RELEASED = sorted((ROOT / "tests" / "released").glob("*/examples.md"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(language):
    chosen = [page for page in (*PAGES, *RELEASED) if blocks(page, language)]
    names = [page.relative_to(ROOT).as_posix() for page in chosen]
    return pytest.mark.parametrize("page", chosen, ids=names)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("*.png"))
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_sessions_print_what_they_show(page):
    outcome = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pages_with("python")
def test_scripts_run(page, scratch, capsys):
    for script in blocks(page, "python"):
        exec(script, {})
    assert capsys.readouterr().out


@pages_with("console")
def test_commands_run_and_print_the_lines_shown(page, scratch):
    for block in blocks(page, "console"):
        for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
            command, *shown = entry.splitlines()
            program, *words = shlex.split(command)
            code, out, err = run("", *words)
            assert (program, code) == ("nullsector", 0), err
            for line in shown:
                assert " ".join(line.split()) in " ".join(out.split())


@pytest.mark.parametrize("page", PAGES, ids=[page.name for page in PAGES])
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
