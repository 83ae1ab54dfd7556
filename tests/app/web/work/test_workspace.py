import pytest

from nullsector.exceptions import InputError
from nullsector_app.lessons import read_any_link
from nullsector_app.web.work import history, pins, reloading
from nullsector_app.web.work.workspace import Workspace


def opened(link=""):
    return follow(Workspace(), link)


def follow(workspace, link):
    workspace.open(read_any_link(link)[0])
    workspace.record()
    return workspace


def change(workspace, gesture=None, **changes):
    workspace.controls.change(changes)
    workspace.record(gesture)


def pin(workspace):
    workspace.pin()
    workspace.record()


def test_a_drag_is_one_step_and_a_new_change_ends_redo():
    workspace = opened("delta=0.1")
    assert not workspace.can_undo
    for gesture, delta in [(1, 0.2), (1, 0.3), (2, 0.4), (3, 0.5), (3, 0.4)]:
        change(workspace, gesture, delta=delta)
    seen = []
    while workspace.can_undo:
        workspace.undo()
        seen.append(workspace.study.design.delta)
    assert seen == [0.3, 0.1]
    workspace.redo()
    assert (workspace.study.design.delta, workspace.can_redo) == (0.3, True)
    change(workspace, elements=30)
    assert not workspace.can_redo


def test_another_screen_is_no_step_and_undo_returns_to_the_screen_of_the_change():
    workspace = opened()
    change(workspace, **{"view.tab": "compare"})
    assert not workspace.can_undo
    change(workspace, delta=0.1)
    change(workspace, **{"view.tab": "sidelobes"})
    workspace.undo()
    assert workspace.study.changes() == {"view.tab": "compare"}


def test_the_oldest_steps_are_forgotten(monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    workspace = opened()
    for elements in range(30, 35):
        change(workspace, elements=elements)
    for _ in range(5):
        workspace.undo()
    assert workspace.study.design.elements == 32


def test_the_design_and_its_pins_wait_behind_any_number_of_lessons():
    workspace = opened("elements=33")
    pin(workspace)
    for link in ("elements=33&view.tab=lessons", "lesson=tolerance", "lesson=trough"):
        follow(workspace, link)
    assert (workspace.pins, workspace.own.settings) == ((), {"elements": 33})
    workspace.back_to_own()
    assert (workspace.study.changes(), len(workspace.pins)) == ({"elements": 33}, 1)


def test_pins_are_compared_by_what_differs_and_can_be_restored():
    workspace = opened("elements=33")
    pin(workspace)
    with pytest.raises(InputError, match="pinned already"):
        pin(workspace)
    change(workspace, delta=0.1)
    pin(workspace)
    change(workspace, method="least-squares", taper="taylor:30")
    figures = dict(zip(workspace.pins, [{"Level": "−21 dB"}, {"Level": "−27 dB"}], strict=True))
    table = pins.comparison(figures, workspace.study, {})
    assert table["header"] == ["Tolerance δ", "Method", "Taper", "Level"]
    assert [tuple(cells) for _, cells in table["rows"]] == [
        ("0.2", "Minimum variance", "—", "−21 dB"),
        ("0.1", "Minimum variance", "—", "−27 dB"),
        ("0.1", "Least squares", "taylor:30", "—"),
    ]
    workspace.restore_pin(1)
    assert workspace.study.in_force("design").changes() == {"elements": 33}


def test_restoring_a_pin_keeps_the_settings_that_it_hid():
    workspace = opened("method=mask&mask=-20&taper=taylor:30&elements=16")
    pin(workspace)
    change(workspace, mask=-25, taper="chebyshev:20")
    workspace.restore_pin(1)
    assert (workspace.study.design.mask, workspace.study.design.taper) == (-20, "taylor:30")


def test_the_pins_and_the_design_behind_a_lesson_are_read_back_from_text():
    workspace = opened("elements=33")
    pin(workspace)
    follow(workspace, "lesson=tolerance")
    change(workspace, delta=0.4)
    pin(workspace)
    aside = reloading.write_aside(workspace.pins, workspace.own)
    work, complaints = reloading.read_work("delta=0.3", aside, read_any_link)
    assert (work.settings, complaints) == ({"delta": 0.3}, [])
    assert [each.settings["delta"] for each in work.pins] == [0.4]
    assert [each.settings for each in work.own.pins] == [work.own.settings] == [{"elements": 33}]


@pytest.mark.parametrize("aside", ["", "[", "7", '{"pins": [[9, ""], [1], 3], "own": {"link": 1}}'])
def test_damaged_text_gives_the_design_alone(aside):
    work, _ = reloading.read_work("delta=0.3", aside, read_any_link)
    assert work == history.Work({"delta": 0.3})


def test_a_pin_whose_data_is_gone_is_reported():
    aside = '{"pins": [[2, "element=given&patterns=omitted:0123456789abcdef"]]}'
    work, [complaint] = reloading.read_work("", aside, read_any_link)
    assert work.pins == ()
    assert complaint.startswith("Pinned 2 could not be brought back.")


def test_keeping_a_lessons_settings_keeps_both_sets_of_pins():
    workspace = opened("elements=33")
    pin(workspace)
    follow(workspace, "lesson=tolerance")
    change(workspace, elements=12)
    pin(workspace)
    change(workspace, **{"view.lesson": None})
    kept = [(each.name, each.settings["elements"]) for each in workspace.pins]
    assert kept == [("Pinned", 33), ("Pinned 2", 12)]
