"""The examples of the manual and of earlier releases run, and links and lists are whole."""

import doctest
import re
import shlex
import shutil

import pytest

from tests.app.commands import run
from tests.manual import PAGES, ROOT, blocks, files_shown

RELEASED = sorted((ROOT / "tests" / "released").glob("*/examples.md"))


def each_of(pages):
    names = [page.relative_to(ROOT).as_posix() for page in pages]
    return pytest.mark.parametrize("page", pages, ids=names)


def pages_with(language):
    return each_of([page for page in (*PAGES, *RELEASED) if blocks(page, language)])


@pytest.fixture
def scratch(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("*.png"))
    for name, content in files_shown(page).items():
        (tmp_path / name).write_text(content, encoding="utf-8")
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


@each_of(PAGES)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
