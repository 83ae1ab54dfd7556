"""A lecturer's folder of lessons, as `--lessons` reads it."""

from importlib.resources import files

import pytest

from nullsector_app.lessons import lessons, read_any_link, with_own_lessons
from nullsector_app.lessons.folder import read_folder
from nullsector_app.settings.view import MOST_PINS
from nullsector_app.web.page import lesson_guide
from nullsector_app.web.work import reloading
from nullsector_app.web.work.keeper import Keeper, Stores
from nullsector_app.web.work.pins import COLOURS
from nullsector_app.web.work.workspace import Workspace
from tests.app.commands import refusal
from tests.app.displays import shown

HEAD = '[[lesson]]\nkey = "mine"\ntitle = "Größe, δ"\n'
STEPS = "[lesson.steps]\n" + "".join(f'"{n}" = {{ elements = {10 + n} }}\n' for n in range(7))


def served(folder, text, name="week1.toml"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return with_own_lessons(str(folder))


def test_own_lessons_come_first_in_the_order_of_their_numbers(tmp_path):
    (tmp_path / "._week2.toml").write_bytes(b"\x00\x05\x16\x07")
    served(tmp_path, HEAD.replace("mine", "ten"), "Week10.TOML")
    found, remarks = served(tmp_path, HEAD, "week2.toml")
    assert (list(found), remarks) == (["mine", "ten", *lessons()], [])
    assert found["mine"].source == "week2"


def test_our_own_lessons_draw_no_remark():
    assert read_folder(files("nullsector_app.lessons"))[1] == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_unicode_and_any_line_ending_is_read(tmp_path, encoding, ending):
    found, remarks = served(tmp_path, HEAD.replace("\n", ending).encode(encoding))
    assert (found["mine"].title, remarks) == ("Größe, δ", [])


def test_what_the_lecturer_may_not_have_meant_is_remarked_on(tmp_path):
    (tmp_path / "week2.toml.txt").touch()
    text = '[[lesson]]\nkey = "trough"\ntitle = "22°"\nsettings = { taper = "taylor:30" }'
    found, remarks = served(tmp_path, text.encode("cp1252"))
    assert found["trough"].title == "22°"
    expected = ("take .txt off", "not UTF-8", "'taper' has no effect", "takes the place")
    assert all(words in remark for words, remark in zip(expected, remarks, strict=True))


def test_settings_are_typed_as_in_the_controls(tmp_path):
    text = f"""[settings]\nview.floor = -50\n{HEAD}[lesson.settings]
        delta = "0.1 rms"\npdf = "gaussian"\nelements = "4x3"\nshow.polar = true
        null = ["az=10,el=0", "az=20,el=0"]"""
    study = served(tmp_path, text)[0]["mine"].opening()
    design = study.design
    assert (design.delta, design.elements, design.columns, len(design.null)) == (0.1, 12, 4, 2)
    assert (study.view.floor, study.show.polar) == (-50, True)


def test_a_lesson_with_no_plain_step_opens_at_its_first(tmp_path):
    found, _ = served(tmp_path, HEAD.replace("mine", "größe") + STEPS)
    study, complaints = read_any_link("lesson=gr%C3%B6%C3%9Fe&delta=0.1", served=found)
    assert (study.design.elements, study.design.delta, complaints) == (10, 0.1, [])


FAULTS = [
    ("", "There is no lesson"),
    (HEAD.replace("[[lesson]]", "[lesson]"), "in two brackets"),
    ('title = "x"', "put it under [[lesson]]"),
    ('[[lesson]]\ntitle = "x"', "In lesson 1: It needs a key"),
    ('[[lesson]]\nkey = "a"', "In lesson 'a': It needs a title"),
    (HEAD.replace("mine", "my lesson"), "with no spaces"),
    (HEAD.replace("mine", "none"), "A link cannot hold this key"),
    (HEAD + HEAD, "earlier lesson in week1.toml"),
    (HEAD + 'anwser = "x"', "In lesson 'mine': There is no key called 'anwser'. Did you mean 'ans"),
    (HEAD + "delta = 0.1", "put it under [lesson.settings]"),
    (HEAD + "text = 3", "In lesson 'mine', at 'text': It must be text"),
    (HEAD + f'text = "{"x" * 2001}"', "2,001 characters is past the limit of 2,000"),
    (HEAD + "text = “x”", "line 4, column 8). Use straight quotes"),
    (HEAD + "text =\xa0'x'", "a no-break space"),
    (f"```toml\n{HEAD}```", "line of backticks"),
    (HEAD + "settings = { null = 22deg }", "a number with a unit, go between quotes"),
    (HEAD + 'text = "One\ntwo"', "Text of several lines"),
    (HEAD + 'text = "A "grating" lobe"', "three single quotes"),
    (HEAD + 'steps."d: 0.7" = { spacing = 0,7 }', "Write a number as 0.7"),
    (HEAD + "settings.spacing = .7", "a digit before it"),
    (HEAD + "settings.show.polar = True", "in small letters"),
    (HEAD + "settings = { spacing = 0.7\n", "Close the brace"),
    (HEAD + "settings = { spacing: 0.7 }", "in place of the colon"),
    (HEAD + "settings = { spacing = 0.7 delta = 0 }", "Put a comma"),
    (HEAD + "[lesson.steps]\nWide apart = {}", "A label with a space"),
    (HEAD + 'title = "Again"\n', "No name may come twice"),
    (HEAD + 'question = "Why?"', "Did you mean 'try'?"),
    (HEAD + r'text = "At \theta = 30"', "at 'text': TOML has read a backslash"),
    (HEAD + 'text = """open', "each quote and bracket is closed"),
    (HEAD + r'equation = "\sum x"', "'single quotes'"),
    (HEAD + r'equation = "\frac{1}{2}"', "'single quotes'"),
    (HEAD + r'equation = "\theta"', "'single quotes'"),
    (HEAD + r"equation = '\href{page.html}{x}'", r"remove \href"),
    (HEAD + 'plots = ["patern"]', "at 'plots': There is no plot called 'patern'. Did you mean 'pa"),
    (HEAD + "plots = 3", "a list of names"),
    ("[settings]\ndelta = -1\n" + HEAD, "In [settings], at 'delta': The tolerance δ"),
    (HEAD + "settings = { delta = nan }", "In lesson 'mine', at 'delta'"),
    (HEAD + "settings = { delta = 2020-01-01 }", "In lesson 'mine', at 'delta'"),
    (HEAD + "settings = { elements = 1000000 }", "20,000"),
    (HEAD + 'settings = { layout = "array.csv" }', "only a file's name"),
    (HEAD + 'settings = { view.lesson = "x" }', "cannot open another lesson"),
    (HEAD + '[lesson.settings]\nanswer = "x"', "move its line up"),
    (
        HEAD + "[lesson.steps]\nWide = { detla = 1 }",
        "In lesson 'mine', step 'Wide', at 'detla': There is no setting called 'detla'. "
        "Did you mean 'delta'?",
    ),
    (HEAD + "[lesson.steps]\nWide = 1", "step 'Wide': Settings go between braces"),
    (HEAD + '[lesson.steps]\n" " = {}', "a label of its own"),
    (HEAD + '[[lesson.steps]]\nlabel = "a"', "under [lesson.steps]"),
    (HEAD + STEPS + 'pins = ["1"]', "Move the line pins"),
    (HEAD + "[lesson.steps]\n" + "".join(f"s{n} = {{}}\n" for n in range(21)), "21 steps is past"),
    (HEAD + f"pins = {list('0123456')}\n" + STEPS, "at 'pins': 7 pins is past the limit of 6"),
    (HEAD + 'pins = ["9"]\n' + STEPS, "There is no step called '9'. If you renamed"),
    (HEAD + 'pins = ["a", "b"]\n[lesson.steps]\na = {}\nb = { view.floor = -50 }', "same design"),
    ("".join(HEAD.replace("mine", f"k{n}") for n in range(201)), "201 lessons is past"),
    ("a = " + "[" * 5000, "nested too deeply"),
    ("#" * 10_000_001, "bytes is past the limit of 10,000,000"),
    ("PK\x03\x04\x14\x00\x06", "not plain text"),
]


@pytest.mark.parametrize(("text", "words"), FAULTS, ids=[words for _, words in FAULTS])
def test_a_bad_file_is_refused_with_its_place_and_cause(tmp_path, text, words):
    (tmp_path / "week1.toml").write_bytes(text.encode())
    with pytest.raises(ValueError, match=r"^week1\.toml: ") as refused:
        with_own_lessons(str(tmp_path))
    assert words in str(refused.value)


def test_the_command_refuses_a_bad_folder_before_it_serves(tmp_path, monkeypatch):
    monkeypatch.setattr("nullsector_app.web.jobs.worker.start_imports", lambda: None)
    assert "no folder of lessons" in refusal("--lessons", tmp_path / "absent")
    assert "no name in it ends in .toml" in refusal("--classroom --lessons", tmp_path)
    assert "is empty" in refusal("--lessons", "")
    (tmp_path / "a.toml").write_text("[[lesson]]")
    assert "give the folder that holds it" in refusal("--lessons", tmp_path / "a.toml")
    assert "a.toml: In lesson 1: It needs a key" in refusal("--lessons", tmp_path)


def opened(workspace, link):
    workspace.open(read_any_link(link, served=workspace.lessons)[0])
    workspace.record()
    return workspace


def test_a_lessons_pins_come_and_go_with_it(tmp_path):
    found, _ = served(tmp_path, HEAD + 'pins = ["2", "1"]\n' + STEPS)
    workspace = opened(Workspace(found), "lesson=mine")
    assert [pin.settings for pin in workspace.pins] == [{"elements": 12}, {"elements": 11}]
    work, _ = reloading.read_work("", reloading.write_aside(workspace.pins, None), read_any_link)
    for pins in (workspace.pins, work.pins):
        assert [pin.name for pin in pins] == ["Pinned (2)", "Pinned (1)"]
    assert opened(workspace, "example=radar").pins == ()


def test_pins_that_do_not_fit_are_named_before_and_after_and_can_be_had_back(tmp_path):
    assert len(COLOURS) == MOST_PINS
    found, _ = served(tmp_path, HEAD + f"pins = {list('012345')}\n" + STEPS)
    workspace = Workspace(found)
    for elements in (10, 30, 31):
        opened(workspace, f"elements={elements}").pin()
    opened(workspace, "lesson=mine")
    assert "would drop Pinned (4) and Pinned (5)" in lesson_guide.content(workspace)["crowded"]
    assert lesson_guide.lost_pins(workspace) == []
    workspace.controls.change({"view.lesson": None})
    assert "without Pinned (4) and Pinned (5)" in lesson_guide.lost_pins(workspace)[0]
    workspace.record()
    assert [pin.settings["elements"] for pin in workspace.pins] == [10, 30, 31, 11, 12, 13]
    workspace.undo()
    assert [pin.settings["elements"] for pin in workspace.pins] == [10, 11, 12, 13, 14, 15]


def test_a_link_into_another_servers_lesson_says_so_and_keeps_its_settings():
    study, [complaint] = Keeper(Stores()).read_link("elements=12&view.lesson=mine")
    assert study.changes() == {"elements": 12}
    assert "no lesson called 'mine'" in complaint


def test_only_a_lecturers_lesson_keeps_the_cautions(tmp_path):
    found, _ = served(tmp_path, HEAD)
    display = shown("geometry=periodic&elements=12&frequency=1GHz&delta=0.001").display
    cautions = tuple(offer for offer in display.offers if offer.warns)
    assert cautions
    for key, kept in [("mine", cautions), ("trough", ())]:
        workspace = opened(Workspace(found), f"lesson={key}")
        assert lesson_guide.without_offers(workspace, display).offers == kept
