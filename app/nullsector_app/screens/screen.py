"""A screen: which controls it has, what it computes and how it shows the result."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from nullsector._common.progress import Progress
from nullsector.exceptions import NullsectorError
from nullsector_app.settings.given import Data
from nullsector_app.settings.section import Rule
from nullsector_app.settings.study import Study
from nullsector_app.settings.view import ViewSettings
from nullsector_app.views.display import Box, Display, Offer, Span

Result = TypeVar("Result")
Changes = Mapping[str, object]


@dataclass(frozen=True)
class Button:
    label: str
    help: str
    changes: Callable[[Study], Changes] = lambda _: {}
    applies: Callable[[Study], bool] = lambda _: True


@dataclass(frozen=True)
class Group:
    """Setting keys and buttons. With a title, the group starts folded.

    `only` has further rules, for settings whose use depends on another section's settings. They
    judge the whole study.
    """

    title: str | None
    items: tuple[str | Button, ...]
    only: Mapping[str, tuple[Rule, ...]] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        return [item for item in self.items if isinstance(item, str)]

    def unmet(self, key: str, study: Study) -> list[Rule]:
        """The rules that hide a setting's control. With none, it is on show."""
        declared = study.declaration(key)
        rules = [rule for rule in self.only.get(key, ()) if not rule.holds(study)]
        # A file's line always shows, since importing is how it comes to apply.
        if declared.rule is None or isinstance(declared.kind, Data) or study.applies(key):
            return rules
        return [declared.rule, *rules]


@dataclass(frozen=True)
class Screen(Generic[Result]):
    """`analyse` reads only `sections`, and yields ever better results, which must pickle.

    `forecast` says about how many seconds that will take.
    `refine` adds detail for the zoomed axes. `selections` turn a drag on a plot into settings,
    and `remedies` are one-click ways out of a refusal.
    """

    sections: tuple[str, ...]
    groups: tuple[Group, ...]
    analyse: Callable[[Study, Progress], Iterator[Result]]
    present: Callable[[Result, ViewSettings], Display]
    forecast: Callable[[Study], float] = lambda _: 0.0
    refine: Callable[[Result, Mapping[str, Span], Progress], Result] = lambda result, *_: result
    selections: Mapping[str, Callable[[Study, Result, Box], Changes]] = field(default_factory=dict)
    remedies: Callable[[NullsectorError], tuple[Offer, ...]] = lambda _: ()
