"""Share links: the settings that differ from their defaults, after the # of the address.

Links leave defaults out, so the defaults are part of the format and never change.
"""

from collections.abc import Iterable
from urllib.parse import parse_qsl, quote

from nullsector.exceptions import NullsectorError
from nullsector_app.settings.given import Given
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.study import Study
from nullsector_app.settings.versions import LATEST, version_needed

_MOST_COMPLAINTS = 20


def write_link(study: Study) -> str:
    changes = study.changes()
    data = {key: value for key, value in changes.items() if isinstance(value, Given)}
    # Data goes last: a link that is cut short then loses it, which cannot pass unnoticed.
    keys = [key for key in changes if key not in data]
    keys += [key for key, given in data.items() if given.fits_link or study.applies(key)]
    pairs = [f"{key}={quote(study.text(key), safe=':,@')}" for key in keys]
    return "&".join([f"v={version_needed(study)}", *pairs]) if pairs else ""


def left_out_of_link(study: Study) -> list[str]:
    """The names of the files in use whose data is too big for a link."""
    return [
        value.source
        for key, value in study.changes().items()
        if isinstance(value, Given) and not value.fits_link and study.applies(key)
    ]


def read_link(
    link: str, at_hand: Iterable[Given] = (), *, start: Study | None = None
) -> tuple[Study, list[str]]:
    """The study that a link stands for, and a complaint for each value that was left out.

    Data that was too big for the link is taken from `at_hand`, if it is there. The link's values
    are written into `start`, if one is given.
    """
    study = start or Study()
    complaints = list[str]()
    known = {given.packed: given for given in at_hand}
    for key, text in parse_qsl(link, keep_blank_values=True):
        if len(complaints) == _MOST_COMPLAINTS:
            return study, [*complaints, "The rest of the link was left out: ask for it again."]
        if key == "v":
            if text not in map(str, range(1, LATEST + 1)):
                complaints.append(
                    f"This link is of version {quoted(text)}, and this nullsector reads up to "
                    f"version {LATEST}: check the settings, or upgrade."
                )
            continue
        try:
            study.set(key, known.get(text, text))
        except NullsectorError as error:
            complaints.append(f"The link's {quoted(key)} was left out. {error}")
    return study, complaints
