"""A setting's value, as a list of settings or a button shows it."""

from nullsector_app.settings.given import Given
from nullsector_app.settings.kinds import Choice, Switch
from nullsector_app.settings.study import Study

_LONGEST = 200


def setting_in_words(study: Study, key: str) -> str:
    kind, value, _ = study.in_use(key)
    if isinstance(value, Given):
        return value.description
    if isinstance(kind, Choice):
        return kind.options[value]
    if isinstance(kind, Switch):
        return "on" if value else "off"
    return kind.text(value)[:_LONGEST] or getattr(kind, "blank", None) or "none"
