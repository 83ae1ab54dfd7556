"""`--help` is short and its examples run. `--help-all` has every flag."""

import contextlib
import io
import re
import shlex

import pytest

from nullsector_app.cli import main, parser_for
from nullsector_app.cli.arguments import as_flags
from nullsector_app.cli.help.commands import COMMAND_GROUPS, COMMANDS
from nullsector_app.cli.help.questions import QUESTIONS
from nullsector_app.cli.terminal.quoting import command_line
from tests.app.commands import refusal, run


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def helped(line):
    with contextlib.redirect_stdout(io.StringIO()) as out, pytest.raises(SystemExit) as ended:
        main(line.split())
    assert ended.value.code == 0
    return out.getvalue()


def examples(command):
    return re.findall(r"^  nullsector (.*)", helped(f"{command} --help"), re.MULTILINE)


def listed_flags(text):
    headings = re.findall(r"^  (-.*?)(?:  |$)", text, re.MULTILINE)
    return re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(headings))


def accepted_flags(command):
    subparsers = parser_for(command)._subparsers._group_actions[0]
    return subparsers.choices[command].flags


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_help_is_short_has_two_examples_and_points_to_the_rest(command):
    text = helped(f"{command} --help")
    assert len(text.splitlines()) < 70
    assert max(map(len, text.splitlines())) <= 80
    assert len(examples(command)) == 2
    assert "--help-all" in text
    assert helped(f"{command} -h") == helped(f"help {command}") == text


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_run_and_need_no_other_quotes(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    served = []
    if command == "serve":
        monkeypatch.setattr("nullsector_app.web.jobs.worker.start_imports", lambda: None)
        monkeypatch.setattr("nullsector_app.web.server.startup.serve", lambda **o: served.append(o))
    for line in examples(command):
        words = shlex.split(line)
        assert command_line(words) == line
        if command == "validate":
            # It is slow, and both its forms have tests of their own.
            parser_for(command).parse_args(words)
        else:
            code, out, err = run(line)
            assert code == 0, err
            assert out or served.pop()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_full_help_has_every_flag_once_under_a_question(command):
    text = helped(f"{command} --help-all")
    assert sorted(listed_flags(text)) == sorted(accepted_flags(command))
    assert max(map(len, text.splitlines())) <= 80
    titles = [block.splitlines()[0] for block in text.split("\n\n") if "\n  -" in block]
    assert [title for title in titles if not title.endswith("?")] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_common_flag_is_one_that_the_command_takes(command):
    common = {usage.split()[0] for usage in COMMANDS[command].common}
    assert common <= set(listed_flags(helped(f"{command} --help")))


def test_the_top_level_lists_every_command_and_in_full_every_flag():
    assert sorted(name for names in COMMAND_GROUPS.values() for name in names) == sorted(COMMANDS)
    flags = {flag for command in COMMANDS for flag in accepted_flags(command)}
    assert flags - set(listed_flags(helped("--help-all"))) == {"-h", "--help", "--help-all"}


def test_no_flag_answers_two_questions():
    names = " ".join(QUESTIONS.values()).split()
    assert len(names) == len(set(names))


def test_a_default_in_the_short_help_is_that_of_the_command():
    assert "Builds to simulate (default 10000)" in helped("tolerance --help")
    assert "(default 50)" in helped("sidelobes --help")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("run --tapr taylor:30", "Did you mean --taper?"),
        ("run --freq 3GHz", "Did you mean --frequency?"),
        ("run --over look=0:10:5deg", "it is for tolerance, scan, place."),
        ("--elements 32", "The command serve has no --elements: it is for run,"),
        ("run design.json --look az=10 el=5", "Put quotes round a value"),
    ],
)
def test_an_unknown_word_gets_a_guess_at_what_was_meant(line, advice):
    assert advice in refusal(line)


@pytest.mark.parametrize(
    ("word", "written"),
    [
        ("taylor:30", "taylor:30"),
        ("-35", "-35"),
        ("--max-gain-loss", "--max-gain-loss"),
        ("-0.4:-0.38", '"-0.4:-0.38"'),
        ("az=10,el=5", '"az=10,el=5"'),
        ("0.3@level=-40", '"0.3@level=-40"'),
        ("0.1; 0.2", '"0.1; 0.2"'),
        ("cos^2", '"cos^2"'),
        ("$1", "'$1'"),
    ],
)
def test_a_word_is_quoted_where_either_shell_would_change_it(word, written):
    assert command_line([word]) == written
    assert shlex.split(written) == [word]


def test_an_offer_s_flags_are_quoted_for_either_shell():
    assert as_flags({"correction": "probe,survey"}) == '--correction "probe,survey"'
