"""Every command in the manual can be pasted into PowerShell as well as bash."""

import re

import pytest

from tests.manual import PAGES, ROOT, blocks

_QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
_COMMENT = re.compile(r"(^|\s)#.*")
_NUMBER = re.compile(r"-[\d.]+")
# Text in single backticks that is a command, or a flag with its value.
_INLINE = re.compile(r"(?<!`)`((?:nullsector|make|uv|pip|python|docker|--[\w-]+) [^`\n]+)`")


def commands(page):
    lines = _INLINE.findall(page.read_text(encoding="utf-8"))
    for block in blocks(page, "console"):
        lines += re.findall(r"^\$ (.*)", block, re.M)
    for block in blocks(page, "(?:sh|bash|shell)"):
        lines += block.splitlines()
    return lines


def faults(command):
    """The parts of a command that the two shells would not read alike."""
    # Inside double quotes, each shell expands and escapes in its own way.
    found = [text for text in _QUOTED.findall(command) if re.match(r'".*[$`\\]', text)]
    # Windows PowerShell drops an empty argument, and the double quotes inside one.
    found += [text for text in _QUOTED.findall(command) if len(text) == 2 or '"' in text[1:-1]]
    words = _COMMENT.sub("", _QUOTED.sub("quoted", command)).split()
    if words and "=" in words[0]:
        found.append(words[0])
    for word in words:
        special = re.search(r"[\\`,;@$(){}&<]", word)
        like_a_parameter = re.match(r"-[^-].*[:.]", word) and not _NUMBER.fullmatch(word)
        if special or like_a_parameter:
            found.append(word)
    return found


@pytest.mark.parametrize("page", PAGES, ids=[page.relative_to(ROOT).as_posix() for page in PAGES])
def test_commands_paste_into_either_shell(page):
    assert not re.findall(r".*\\$", page.read_text(encoding="utf-8"), re.M)
    assert not [(command, faults(command)) for command in commands(page) if faults(command)]


@pytest.mark.parametrize(
    "command",
    [
        "nullsector run \\",
        "nullsector run --dead 5,20",
        "nullsector run --null 0.3@level=-40",
        "nullsector run --sector -0.7:-0.6",
        'nullsector run --save "$HOME/a.json"',
        'nullsector run --sector ""',
        "make docs && make test",
        "PORT=80 nullsector",
    ],
)
def test_what_the_shells_may_read_differently_is_found(command):
    assert faults(command)


def test_quoted_values_numbers_and_comments_pass():
    assert not faults('nullsector run --dead "5,20" --look -0.3 --null -30deg  # two (of 40), dead')
