"""A design and its pins, saved as a lesson and read again."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nullsector.exceptions import LimitError
from nullsector_app.analysis.importing.reading import given_calibration
from nullsector_app.lessons import lessons, read_any_link
from nullsector_app.lessons.examples import EXAMPLES
from nullsector_app.lessons.reading import read_lessons
from nullsector_app.lessons.writing import title_and_key, write_lesson
from nullsector_app.settings.design_file import open_design
from nullsector_app.settings.link import write_link
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import PINNED_SECTIONS
from nullsector_app.web.work.keeper import Keeper, Stores
from nullsector_app.web.work.pins import settings_of
from nullsector_app.web.work.workspace import Workspace

AWKWARD = "a \"b\" 'c' \\n {d} <i>é</i> # = 😀\x7f\n.csv"


def reopened(study, pinned=(), title="Week 1"):
    """Checks that the saved lesson opens with the same settings and pins, and returns it."""
    pins = [settings_of(each, PINNED_SECTIONS) for each in pinned]
    title, key = title_and_key(title, lessons())
    [lesson], _ = read_lessons(write_lesson(title, key, study.changes(), pins), "")
    workspace = Workspace({key: lesson})
    workspace.open(read_any_link(f"lesson={key}", served=workspace.lessons)[0])
    assert workspace.study.changes() == study.changes() | {"view.lesson": key}
    assert [pin.settings for pin in workspace.pins] == pins
    for step, pin in zip(lesson.pins, pins, strict=True):
        workspace.controls.change(lesson.step_changes(step, workspace.study))
        assert settings_of(workspace.study, PINNED_SECTIONS) == pin
    return lesson


def study_of(link):
    return read_any_link(link)[0]


def measured(rows, name):
    gains = np.random.default_rng(rows).normal(size=(rows, 2))
    lines = (f"{number},{gain},{phase}" for number, (gain, phase) in enumerate(gains, 1))
    table = "element,measured gain (dB),measured phase (deg)\n" + "\n".join(lines)
    study = study_of(f"geometry=periodic&elements={rows}")
    study.set("calibration", given_calibration(table.encode(), name, {})[0])
    return study


@pytest.mark.parametrize("key", EXAMPLES)
def test_each_example_comes_back_with_the_others_pinned(key):
    others = [example.study() for name, example in EXAMPLES.items() if name != key]
    reopened(EXAMPLES[key].study(), [Study(), *others[-5:]])


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_design_comes_back_as_the_design_and_as_a_pin(version):
    study = open_design(str(Path(__file__).parents[1] / f"fixtures/design-v{version}.json"))
    reopened(study, [Study()])
    reopened(Study(), [study])


def test_a_step_is_named_by_what_differs():
    pinned = [study_of("delta=0.1"), study_of("delta=0.3"), study_of("elements=9&delta=0.1")]
    lesson = reopened(study_of("delta=0.1&view.floor=-50"), pinned)
    assert [step.label for step in lesson.steps] == [
        "Tolerance δ: 0.1; Elements N: 20",
        "Tolerance δ: 0.3; Elements N: 20",
        "Tolerance δ: 0.1; Elements N: 9",
    ]


@pytest.mark.parametrize(("present", "pin_count"), [(2, 2), (2, 3), (0, 3)])
def test_the_steps_keep_the_order_in_which_they_were_made(present, pin_count):
    designs = [study_of(f"geometry=periodic&spacing={pitch}") for pitch in (0.5, 0.7, 1)]
    lesson = reopened(designs[present], designs[:pin_count])
    assert [step.label for step in lesson.steps] == ["Spacing: 0.5", "Spacing: 0.7", "Spacing: 1"]


def test_data_too_big_for_a_link_comes_back_and_so_do_links_into_its_lesson():
    study = measured(3000, AWKWARD)
    assert not study.design.calibration.fits_link
    lesson = reopened(study, [measured(8, AWKWARD), Study()])
    keeper = Keeper(Stores(), {lesson.key: lesson})
    again, complaints = keeper.read_link(write_link(lesson.opening()))
    assert (again.design.calibration, complaints) == (study.design.calibration, [])
    workspace = Workspace({lesson.key: lesson})
    workspace.open(again)
    assert workspace.left_out == []
    workspace.controls.change({"view.lesson": None})
    assert workspace.left_out == [study.design.calibration.source]


@given(
    st.text(max_size=100) | st.sampled_from([AWKWARD, "None", "Tapers", "\u200b"]),
    st.floats(0, 1000),
)
def test_any_title_and_any_number_come_back(title, delta):
    study = Study()
    study.set("delta", delta)
    lesson = reopened(study, title=title)
    assert lesson.title == title_and_key(title, ())[0]
    assert lesson.key not in lessons()


def test_a_lesson_that_could_not_be_read_again_is_not_written(monkeypatch):
    study = measured(100, "unit.csv")
    monkeypatch.setattr("nullsector._common.limits.MAX_FILE_BYTES", 2000)
    with pytest.raises(LimitError, match=r"unit\.csv is too large for a lesson"):
        write_lesson("Title", "key", study.changes(), [])
