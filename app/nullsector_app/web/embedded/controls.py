"""Stock widgets for some settings, which follow the settings and edit them."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from nullsector.exceptions import InputError, NullsectorError
from nullsector_app.settings import kinds
from nullsector_app.settings.entries import enter
from nullsector_app.settings.given import Data
from nullsector_app.settings.study import Study
from nullsector_app.web.embedded.markup import html_pane
from nullsector_app.web.work import sliders

_FILL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}


class Control:
    """A box that takes what the setting's flag takes, and a slider under it for a number.

    Text that the setting refuses stays in its box, with the reason below it.
    """

    def __init__(self, study: Study, key: str, edit: Callable[[Callable[[], Any]], None]) -> None:
        self.key = key
        self._study = study
        self._edit = edit
        self._declared = study.declaration(key)
        self._shown: object = object()
        self._is_following = False
        self._box = self._make_box()
        self._box.param.watch(self._changed, "value")
        self._slider: Any = None
        if self._stops_and_place() is not None:
            self._slider = pn.widgets.DiscreteSlider(options=[0, 1], show_value=False, **_FILL)
            self._slider.param.watch(self._changed, "value")
        self._remark = html_pane(visible=False)
        parts = [part for part in (self._box, self._slider, self._remark) if part is not None]
        self.panel = pn.Column(
            *parts, margin=0, sizing_mode=None, styles={"flex": "1 1 130px", "max-width": "320px"}
        )

    def follow(self) -> None:
        """Shows the setting's present value."""
        kind, value, applies = self._study.in_use(self.key)
        slider = self._stops_and_place()
        if (value, applies, slider) == self._shown:
            return
        self._shown = (value, applies, slider)
        is_text = isinstance(self._box, pn.widgets.TextInput)
        self._is_following = True
        try:
            self._box.param.update(
                value=kind.text(value) if is_text else value, disabled=not applies
            )
            if slider is not None:
                stops, place = slider
                self._slider.param.update(options=stops, value=place, visible=applies)
        finally:
            self._is_following = False
        self._say(None)

    def _make_box(self) -> Any:
        declared = self._declared
        look = {"label": declared.label, **_FILL}
        match declared.kind:
            case Data():
                raise InputError(
                    f"The setting {self.key!r} holds imported data, and has no widget: load a "
                    "design file that has the data, with Settings.load."
                )
            case kinds.Switch():
                return pn.widgets.Checkbox(**look | {"margin": (28, 0, 0, 0)})
            case kinds.Choice(options=options):
                by_label = {label: value for value, label in options.items()}
                return pn.widgets.Select(options=by_label, description=declared.help, **look)
        blank = getattr(declared.kind, "blank", None) or ""
        help = declared.help
        if type(declared.kind) is kinds.Length:
            help += " In wavelengths, or with a frequency as 5mm."
        return pn.widgets.TextInput(placeholder=blank, description=help, **look)

    def _stops_and_place(self) -> tuple[list[Any], Any] | None:
        """The slider's values, in the unit that was typed, and the nearest to the setting's."""
        kind, value, _ = self._study.in_use(self.key)
        if not (isinstance(kind, kinds.Number) and kind.stops):
            return None
        position = sliders.position(kind, value, self._study.design, in_percent=False)
        if isinstance(position, dict):
            stops = position["stops"]
            values: list[Any] = [kinds.write_number(stop) + position["unit"] for stop in stops]
            position = position["value"]
        else:
            stops = kind.stops
            values = list(stops)
        if not isinstance(position, int | float):
            return values, values[0]
        gaps = [abs(stop - position) for stop in stops]
        return values, values[gaps.index(min(gaps))]

    def _changed(self, event: Any) -> None:
        if not self._is_following:
            self._edit(lambda: self._enter(event.new))

    def _enter(self, typed: object) -> None:
        try:
            enter(self._study, self.key, typed)
        except NullsectorError as error:
            self._say(f"{error} It is still {self._study.text(self.key) or 'blank'}.")
        else:
            # The text may be another spelling of the value that was there.
            self._shown = None
            self.follow()

    def _say(self, refusal: str | None) -> None:
        rule = self._declared.rule
        words = ""
        if refusal is not None:
            words = f'<p class="refusal" role="alert">{escape(refusal)}</p>'
        elif rule is not None and not self._study.applies(self.key):
            words = f'<p class="note">It applies only {escape(rule.needs)}.</p>'
        self._remark.param.update(object=words, visible=bool(words))
