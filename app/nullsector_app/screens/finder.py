"""Finds a setting on any screen, says why it is hidden, and offers ways to reach it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from nullsector_app.screens import SCREENS
from nullsector_app.screens.matching import Match, matches
from nullsector_app.screens.screen import Group
from nullsector_app.settings.section import Rule
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import EXPERIMENTS, TABS
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.wording import listed

# The experiments' settings share names with the design's, which are far more often meant.
_EXPERIMENT_HANDICAP = 2


@dataclass(frozen=True)
class Way:
    """A button. It types the `texts` into their settings, and then goes to the control `key`."""

    label: str
    texts: Mapping[str, str]
    key: str


@dataclass(frozen=True)
class Found:
    """A setting, as the search lists it. One that is on show here has no `ways`."""

    key: str
    label: str
    place: str
    help: str
    is_shown: bool
    condition: str
    ways: tuple[Way, ...]


def find_settings(study: Study, query: str, most: int) -> list[Found]:
    """The best matches first. Of equal ones, the nearest to the open screen comes first."""

    def rank(match: Match) -> tuple[float, bool, bool]:
        tab = _screen_for(study, match.key)
        is_aside = tab in EXPERIMENTS and tab != here
        score = match.score - _EXPERIMENT_HANDICAP * is_aside
        return -score, tab != here, not _shows(study, tab, match.key)

    here = study.view.tab
    return [_found(study, match) for match in sorted(matches(query), key=rank)[:most]]


def _found(study: Study, match: Match) -> Found:
    key = match.key
    declared = study.declaration(key)
    tab = _screen_for(study, key)
    group = _group(tab, key)
    unmet = group.unmet(key, study)
    is_here = tab == study.view.tab
    screen = f"Lessons › {TABS[tab]}" if tab in EXPERIMENTS else TABS[tab]
    needs = ", and ".join(rule.needs_on_screen or rule.needs for rule in unmet)
    subject = "On this screen it" if _shown_on(study, key) else "It"
    return Found(
        key=key,
        label=declared.label,
        place=" › ".join(filter(None, [screen, group.title])),
        help=declared.help if match.choice is None else f"Choose “{match.choice}” in its list.",
        is_shown=is_here and not unmet,
        condition=f"{subject} applies only {needs}." if unmet else "",
        ways=tuple(_ways(study, tab, key, unmet)),
    )


@cache
def _screens_with(key: str) -> list[str]:
    """In the order of the tabs, but for a section's own screen, which comes first."""
    tabs = [tab for tab, screen in SCREENS.items() if any(key in g.items for g in screen.groups)]
    return sorted(tabs, key=lambda tab: not key.startswith(f"{tab}."))


def _screen_for(study: Study, key: str) -> str:
    """The open screen if it has the control, even hidden. Else the best one that has."""
    tabs = _screens_with(key)
    return study.view.tab if study.view.tab in tabs else (_shown_on(study, key) or tabs)[0]


def _group(tab: str, key: str) -> Group:
    return next(group for group in SCREENS[tab].groups if key in group.items)


def _shows(study: Study, tab: str, key: str) -> bool:
    return not _group(tab, key).unmet(key, study)


def _shown_on(study: Study, key: str) -> list[str]:
    return [tab for tab in _screens_with(key) if _shows(study, tab, key)]


def _ways(study: Study, tab: str, key: str, unmet: list[Rule]) -> Iterator[Way]:
    """First a way that changes no setting, if there is one."""
    if not unmet and tab == study.view.tab:
        return
    for other in _shown_on(study, key)[:1]:
        yield Way(f"Open it on {TABS[other]}", {"view.tab": other}, key)
    if unmet:
        yield from _ways_to_meet(study, tab, key, unmet[0])


def _ways_to_meet(study: Study, tab: str, key: str, rule: Rule) -> Iterator[Way]:
    """A change that brings the control out, or else the control that the user must set first."""
    trials = [(changes, Study.of({**study.changes(), **changes})) for changes in rule.met_by]
    working = [(changes, trial) for changes, trial in trials if _shows(trial, tab, key)]
    if working:
        # A line stays a line and a plane a plane, if that can be.
        planar = study.design.is_planar
        changes, trial = min(working, key=lambda each: each[1].design.is_planar != planar)
        made = [name for name in changes if trial.get(name) != study.get(name)]
        said = [f"{study.declaration(n).label} to {setting_in_words(trial, n)}" for n in made]
        texts = {name: trial.text(name) for name in made}
        yield Way(f"Set {listed(said)}", {**texts, "view.tab": tab}, key)
    elif rule.first is not None:
        if unmet := _group(tab, rule.first).unmet(rule.first, study):
            yield from _ways_to_meet(study, tab, rule.first, unmet[0])
        else:
            yield Way(f"Go to {study.declaration(rule.first).label}", {"view.tab": tab}, rule.first)
