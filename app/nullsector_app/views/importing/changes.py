"""What an import would replace and what it would keep, in the words of the form."""

from typing import Any

from nullsector.plots.wording import prose
from nullsector_app.analysis.importing.plan import ARRAY_KEYS, DATA_OF
from nullsector_app.analysis.importing.preview import Plan, Preview
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import GEOMETRIES
from nullsector_app.settings.kinds import Length
from nullsector_app.settings.study import Study
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.wording import counted, listed

# A setting's name, its present value, its new value, and the reason if it was not asked for.
Change = tuple[str, str, str, str]

AS_THEY_ARE = "Use my weights as they are"
_DATA_KEYS = tuple(key for keys in DATA_OF.values() for key in keys)
_ENDS_LESSON = "It ends the lesson, and starts from the lesson's settings."
_NOT_SOLVED = "This design is too large to be solved here: only its parts were checked."
_UNDO = "Undo returns to the present design."


def present_changes(found: Preview, accept: str) -> list[dict[str, Any]]:
    """A list for each way to accept the import. `accept` is the label of the first."""
    if found.error is not None:
        return []
    # A design file's own settings are listed as its facts.
    rows = _changes(found.plan, only_chosen=found.study is not None)
    lists = [{"title": "What changes", "rows": rows, "remark": _remark(found)}]
    if found.as_they_are is not None:
        others = _changes(found.as_they_are)
        shared = [row for row in rows if row in others]
        lists[0]["rows"] = shared
        for label, each in ((accept, rows), (AS_THEY_ARE, others)):
            if own := [row for row in each if row not in shared]:
                lists.append({"title": f"With “{label}”", "rows": own, "remark": ""})
        lists[-1]["remark"] = lists[0].pop("remark")
    return lists


def summary_of_changes(found: Preview) -> str:
    """It stands beside the buttons, so it is in view when the lists are not."""
    if found.error is not None:
        return ""
    if found.study is not None:
        return f"It replaces every setting. {_UNDO}"
    names = [row[0] for row in _changes(found.plan)]
    return f"It changes {listed(names)}." if names else ""


def _changes(plan: Plan, *, only_chosen: bool = False) -> list[Change]:
    """With `only_chosen`, settings that are at their defaults now are left out."""
    before = plan.before.in_force()
    after = plan.after
    rows: list[Change] = []
    if any(getattr(before, key) != getattr(after, key) for key in ARRAY_KEYS):
        rows.append(("Array", _array(before), _array(after), plan.reasons.get("layout", "")))
    if _weights(before) != "none" and before.layout != after.layout:
        rows.append(("Imported weights", _weights(before), _weights(after), ""))
    for key, declared in DesignSettings.declarations().items():
        if key in (*ARRAY_KEYS, *_DATA_KEYS):
            continue
        keys = (key, *DATA_OF.get(key, ()))
        is_same = all(getattr(before, each) == getattr(after, each) for each in keys)
        if is_same or (only_chosen and key not in before.changes()):
            continue
        reason = prose(plan.reasons.get(key, ""))
        rows.append((declared.label, _value(before, key), _value(after, key), reason))
    return rows


def _value(settings: DesignSettings, key: str) -> str:
    if not settings.applies(key):
        return "not used"
    for data_key in DATA_OF.get(key, ()):
        if (given := getattr(settings, data_key)) is not None:
            return str(given.description)
    is_length = type(settings.declarations()[key].kind) is Length
    unit = " λ" if is_length and isinstance(getattr(settings, key), float) else ""
    return prose(setting_in_words(Study(design=settings), key)) + unit


def _array(settings: DesignSettings) -> str:
    if settings.layout is not None:
        return settings.layout.description
    name = GEOMETRIES[settings.geometry]
    if not settings.applies("elements"):
        return f"{name}, with no file"
    return f"{name} of {counted(settings.elements, 'element')}"


def _weights(settings: DesignSettings) -> str:
    layout = settings.layout
    return "none" if layout is None or layout.weights is None else f"those of {layout.source}"


def _remark(found: Preview) -> str:
    if found.study is not None:
        return ""
    sentences = [_kept(found)]
    if found.request.in_lesson:
        sentences.append(_ENDS_LESSON)
    if not found.plan.is_solved:
        sentences.append(_NOT_SOLVED)
    return " ".join(filter(None, [*sentences, _UNDO]))


def _kept(found: Preview) -> str:
    """The settings of an example or a lesson that would go on to shape the user's own array."""
    plan = found.as_they_are or found.plan
    if "layout" not in plan.changes:
        return ""
    after = plan.after
    declared = after.declarations()
    kept = [
        f"{declared[key].label} ({_value(after, key)})"
        for key in after.changes()
        if key in found.request.borrowed and key not in plan.changes
    ]
    owner = "lesson" if found.request.in_lesson else "example"
    return f"Kept from the {owner}: {listed(kept)}." if kept else ""
