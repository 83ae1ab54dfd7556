"""The fields that the Import dialog offers, and the question that a reader's error asks."""

from typing import Any

from nullsector.exceptions import NullsectorError
from nullsector_app.analysis.importing.fitting import TYPED_KEYS
from nullsector_app.analysis.importing.measured import OWN_ARRAY
from nullsector_app.analysis.importing.preview import KINDS, Preview
from nullsector_app.analysis.importing.reading import (
    CALIBRATION_CHOICES,
    LAYOUT_CHOICES,
    PATTERN_CHOICES,
    STATES_CHOICES,
    WEIGHTS_CHOICES,
)
from nullsector_app.analysis.importing.tables import weights_choice
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.given import (
    GivenCalibration,
    GivenFarFields,
    GivenLayout,
    GivenNetwork,
    GivenPattern,
    GivenStates,
)
from nullsector_app.settings.kinds import Choice, write_frequency

# A field has a `label` and a `help`, and is a list if it has `options`. `blank` stands for no
# choice, and `value` shows until the user changes it. A `main` field is in view from the start,
# and a `stated` one cannot be changed.
Field = dict[str, Any]

_READER_CHOICES = {
    "layout": LAYOUT_CHOICES,
    "weights": WEIGHTS_CHOICES,
    "pattern": PATTERN_CHOICES,
    "calibration": CALIBRATION_CHOICES,
    "phase_states": STATES_CHOICES,
    "gain_states": STATES_CHOICES,
}
# The dialog's field for an argument of the library that goes by another name.
_FIELDS = {"layout": "array", "elements": "array", "phase": "pattern_phase"}
# The kind of import for each reader that a refusal may suggest.
_KIND_OF_READER = {
    "patterns": "patterns",
    "coupling": "network",
    "layout": "layout",
    "element-table": "pattern",
}
_BLANKS = {"frequency": "such as 1.4GHz", "speed": "light, or air", "delta": "such as 0.5mm"}


def present_questions(found: Preview) -> dict[str, Any]:
    """An error is a `question` if the fields in `wanted` would settle it, or else a `problem`."""
    fields = _fields(found)
    error = found.error
    wanted = [_FIELDS.get(name, name) for name in (error.arguments if error else ())]
    wanted = [name for name in wanted if name in fields and not fields[name].get("stated")]
    suggestion = None
    array = found.request.choices.get("array")
    if "array" in wanted and _has_survey(found) and array != OWN_ARRAY:
        suggestion = {"label": "Use the file's positions", "choices": {"array": OWN_ARRAY}}
    elif "array" in wanted and array not in ("line", "grid"):
        count = _element_count(found)
        suggestion = {"label": f"Use a line of {count:,}", "choices": {"array": "line"}}
    elif error is not None:
        suggestion = (_answer(error, fields) if wanted else None) or _other_kind(error)
    return {
        "choices": {name: each for name, each in fields.items() if name != "columns"},
        "wanted": wanted,
        "question": str(error) if wanted else None,
        "problem": str(error) if error and not wanted else None,
        "suggestion": suggestion,
        "ready": error is None,
    }


def _fields(found: Preview) -> dict[str, Field]:
    readers = {name: vars(each) for name, each in _READER_CHOICES.get(found.kind, {}).items()}
    typed = {key: _typed_field(found, key) for key in TYPED_KEYS.get(found.kind, ())}
    if found.kind == "layout":
        own = _layout_fields(found, readers)
        fields = {"units": own.pop("units"), **typed, **own}
    else:
        fields = typed | _impedance_field(found) | _array_field(found) | _phase_field(found)
    if "holds" in readers:
        readers["holds"] = readers["holds"] | {"blank": "as the header tells"}
    fields = _purpose_field(found) | fields
    return fields | {name: each for name, each in readers.items() if name not in fields}


def _purpose_field(found: Preview) -> dict[str, Field]:
    is_asked = found.error is not None and "purpose" in found.error.arguments
    if not (is_asked or found.request.choices.get("purpose")):
        return {}
    field = {
        "label": "The table holds",
        "help": "Weights are what you apply. A calibration is what was measured on one unit.",
        "options": [("weights", "Weights"), ("calibration", "A calibration")],
        "blank": "choose…",
        "main": True,
    }
    return {"purpose": field}


def _has_survey(found: Preview) -> bool:
    return isinstance(found.given, GivenCalibration) and found.given.table.has_positions


def _typed_field(found: Preview, key: str) -> Field:
    """A setting of the design, with the value that it would have."""
    declared = DesignSettings.declarations()[key]
    field = {"label": declared.label, "help": declared.help, "main": True}
    given = found.given
    hertz = given.imported.frequency if isinstance(given, GivenFarFields | GivenNetwork) else None
    if key == "frequency" and hertz and not found.guesses_frequency:
        return field | {"stated": write_frequency(hertz)}
    value = found.plan.changes.get(key, getattr(found.plan.before, key))
    return field | {"blank": _BLANKS[key], "value": declared.kind.text(value)}


def _layout_fields(found: Preview, readers: dict[str, Field]) -> dict[str, Field]:
    given = found.given if isinstance(found.given, GivenLayout) else None
    frames = readers["frame"]["options"]
    fields = {
        "units": readers["units"] | {"main": True, "blank": "choose…"},
        "frame": readers["frame"] | {"main": True, "options": frames[1:]},
    }
    if given is not None and given.units and not found.request.choices.get("units"):
        fields["units"]["stated"] = given.units
    if given is not None and given.weights is not None:
        fields["weights"] = {
            "label": "The file's weights",
            "help": "They become the taper, with least squares unless the method takes a taper.",
            "options": [("leave", "Leave them out"), ("use", "Start from them")],
            "blank": None,
            "value": weights_choice(found),
            "main": True,
        }
    return fields


def _impedance_field(found: Preview) -> dict[str, Field]:
    """Only for a Touchstone file that does not state its reference."""
    is_asked = found.error is not None and "impedance" in found.error.arguments
    if not (is_asked or found.request.choices.get("impedance")):
        return {}
    field = {
        "label": "Ports' impedance, Ω",
        "help": "The reference of the S-parameters, which the file does not state.",
        "blank": "such as 50",
        "main": True,
    }
    return {"impedance": field}


def _array_field(found: Preview) -> dict[str, Field]:
    """For files with something for each element, which may have no positions."""
    if (count := _element_count(found)) < 2:
        return {}
    given = found.given
    has_layout = isinstance(given, GivenFarFields) and given.imported.layout is not None
    options = [("present", "The present one")] if has_layout else []
    options += [(OWN_ARRAY, "The file's positions")] * _has_survey(found)
    options += [("line", f"A line of {count:,}"), ("grid", f"A grid of {count:,}")]
    field = {
        "label": "Array",
        "help": "Where the elements are. A line or a grid takes the design's spacing.",
        "blank": "The files' own" if has_layout else "The present one",
        "options": options,
        "main": True,
    }
    return {"array": field}


def _element_count(found: Preview) -> int:
    given = found.network or found.given
    if found.weights is not None:
        return len(found.weights)
    if isinstance(given, GivenFarFields | GivenNetwork):
        return len(given.imported)
    if isinstance(given, GivenCalibration):
        return len(given.table)
    if isinstance(given, GivenStates):
        return len(given.table.labels or ())
    return given.count if isinstance(given, GivenPattern) else 0


def _phase_field(found: Preview) -> dict[str, Field]:
    given = found.given
    has_phases = isinstance(given, GivenPattern) and given.count > 1
    if not (has_phases or isinstance(given, GivenFarFields)):
        return {}
    declared = DesignSettings.declarations()["pattern_phase"]
    assert isinstance(declared.kind, Choice)
    (_, blank), *options = declared.kind.options.items()
    field = {"label": declared.label, "help": declared.help, "main": True}
    return {"pattern_phase": field | {"blank": blank, "options": options}}


def _other_kind(error: NullsectorError) -> dict[str, Any] | None:
    """One button that reads the file as what it is."""
    if (kind := _KIND_OF_READER.get(str(error.suggestion.get("reader")))) is None:
        return None
    return {"label": f"Read as: {KINDS[kind]}", "kind": kind}


def _answer(error: NullsectorError, fields: dict[str, Field]) -> dict[str, Any] | None:
    """One button that answers the question."""
    if isinstance(hertz := error.suggestion.get("frequency"), float):
        text = write_frequency(hertz)
        return {"label": f"Use {text}", "choices": {"frequency": text}}
    if error.suggestion.get("skip_gaps"):
        return {"label": "Skip the rows with gaps", "choices": {"skip_gaps": "yes"}}
    answers = {_FIELDS.get(name, name): str(value) for name, value in error.suggestion.items()}
    if not answers or not answers.keys() <= fields.keys():
        return None
    role, _, column = answers.get("columns", "").rpartition(",")[2].partition("=")
    if role == "ignore":
        return {"label": f"Leave out column {column}", "choices": answers}
    if column == "none":
        return {"label": f"Use no column as {role}", "choices": answers}
    label = f"Read column {column} as {role}" if role else f"Use {', '.join(answers.values())}"
    return {"label": label, "choices": answers}
