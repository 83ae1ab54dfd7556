"""The dashboard's settings as one object, for scripts, notebooks and Panel apps."""

import os
import re
from collections.abc import Mapping
from os import PathLike
from typing import Any, Self

from param.parameterized import batch_call_watchers

from nullsector.exceptions import InputError
from nullsector.files.disk import write_atomic
from nullsector.model.design import Design
from nullsector.synthesis import Solution, synthesize
from nullsector_app.analysis.model import make_design, make_method, make_quantiser, make_requirement
from nullsector_app.lessons import read_any_link
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design_file import open_design, write_design
from nullsector_app.settings.entries import depends_on_others, enter
from nullsector_app.settings.kinds import quoted
from nullsector_app.settings.link import left_out_of_link, write_link
from nullsector_app.settings.study import Study
from nullsector_app.settings.tolerance import ToleranceSettings
from nullsector_app.settings.view import ShowSettings, ViewSettings

# An address, or the part of one that holds the settings.
_LINK = re.compile(r"https?://|([^#]*#)?[\w.]+=")


class Settings(DesignSettings):
    """Every setting of the dashboard, as a `param.Parameterized`.

    The design's settings are its own Parameters, named as the flags are. Each takes a value, or
    the text that its flag takes. A value that is refused leaves the old one in place.

    Parameters
    ----------
    **values : object
        Settings by name. As on the command line, a ``null``, a ``region`` or a ``mask`` takes the
        place of the example's sector, unless ``sector`` is given too.

    Attributes
    ----------
    tolerance, show, view : param.Parameterized
        The requirement, the extra curves and the plots' axes. The other screens' settings are
        attributes too, under the names that they have in a design file.

    Raises
    ------
    InputError
        If a name is unknown, or a value makes no sense.
    LimitError
        If a value is past a stated limit.

    Examples
    --------
    >>> import nullsector_app as app
    >>> settings = app.Settings(elements=32, delta="0.1mm", frequency="9.4GHz")
    >>> round(settings.design().tolerance.delta, 5)
    0.00314
    """

    tolerance: ToleranceSettings
    show: ShowSettings
    view: ViewSettings

    def __init__(self, **values: Any) -> None:
        # A subclass may have Parameters that are no settings, and all have `name`.
        others = [key for key in values if key in self.param and key not in self.declarations()]
        super().__init__(**{key: values.pop(key) for key in others})
        self._study = Study(design=self)
        sections = self._study.sections().items()
        vars(self).update({name: section for name, section in sections if section is not self})
        self._study.update(_changes_for(values))

    @classmethod
    def load(cls, source: str | PathLike[str]) -> Self:
        """Read a design file, or a link from the dashboard. A link is not visited.

        Parameters
        ----------
        source : str or path
            The file's path, a whole link, or the part of a link after its ``#``.

        Returns
        -------
        Settings
            All that it holds, with any imported data.

        Raises
        ------
        InputError
            If any part of it cannot be read.

        Examples
        --------
        >>> import nullsector_app as app
        >>> app.Settings.load("http://localhost:5006/#v=1&elements=32&pdf=gaussian")
        Settings(elements=32, pdf='gaussian')
        """
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"Settings load from a path or a link, not {quoted(source)}.")
        if isinstance(source, str) and _is_link(source):
            study = _open_link(source)
        else:
            study = open_design(os.fspath(source))
        settings = cls()
        settings._study.update(study.changes())
        return settings

    def save(self, path: str | PathLike[str]) -> None:
        """Write a design file, which the dashboard and the command line open too.

        Parameters
        ----------
        path : str or path
            Where to write. A file that is there is replaced.

        Raises
        ------
        InputError
            If it cannot be written.
        """
        write_atomic(path, write_design(self._study))

    def link(self, address: str = "http://localhost:5006/") -> str:
        """A link that opens these settings in a dashboard.

        Parameters
        ----------
        address : str
            Where the dashboard is served.

        Returns
        -------
        str
            The address, with the settings that differ from their defaults after a ``#``.

        Raises
        ------
        InputError
            If imported data is too big for a link.

        Examples
        --------
        >>> import nullsector_app as app
        >>> app.Settings(elements=32).link()
        'http://localhost:5006/#v=1&elements=32'
        """
        if too_big := left_out_of_link(self._study):
            raise InputError(f"A link has no room for {', '.join(too_big)}: save a design file.")
        return f"{address.partition('#')[0]}#{write_link(self._study)}".removesuffix("#")

    def design(self) -> Design:
        """The library's design for the present settings, with its lengths in wavelengths.

        Returns
        -------
        Design
            The same that the dashboard works on. On a plane, δ is along both x and y.

        Raises
        ------
        NullsectorError
            If the settings do not go together, as a length in mm and no frequency do not.
        """
        return make_design(self.in_force())

    def synthesize(self) -> Solution:
        """Find the weights for `design`, with the method and the rounding that are set.

        Returns
        -------
        Solution
            The same that the dashboard shows.

        Raises
        ------
        NullsectorError
            If the settings do not go together, or the method cannot meet them.

        Examples
        --------
        >>> import nullsector_app as app
        >>> app.Settings(elements="8x8", method="least-squares").synthesize().weights.shape
        (64,)
        """
        in_force = self.in_force()
        method = make_method(in_force, make_requirement(self.tolerance))
        return synthesize(
            make_design(in_force),
            method,
            quantiser=make_quantiser(in_force),
            samples=in_force.samples,
            seed=in_force.errors_seed,
        )

    def in_force(self) -> DesignSettings:  # type: ignore[override]
        return self._design_copy().in_force()

    def _design_copy(self) -> DesignSettings:
        return DesignSettings(**self.changes())

    def __setattr__(self, name: str, value: Any) -> None:
        if isinstance(value, str) and depends_on_others(name):
            # Text such as "16x16" sets several, and no watcher may see only some of them.
            changes = enter(Study(design=self._design_copy()), name, value)
            with batch_call_watchers(self):
                for key, each in changes.items():
                    super().__setattr__(key, each)
            return
        if type(self) is Settings and name not in (*self.param, "set_aside") and name[0] != "_":
            # A misspelt name would change nothing, in silence. Looking it up refuses it.
            self._study.declaration(name)
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        own = self.changes()
        words = [f"{name}={value!r}" for name, value in own.items()]
        if others := {key: each for key, each in self._study.changes().items() if key not in own}:
            words.append(f"**{others!r}")
        return f"{type(self).__name__}({', '.join(words)})"

    __str__ = __repr__

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), (self._study.changes(), {})

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        self._study.update(state[0])


def study_of(settings: Settings) -> Study:
    """All the sections of `settings`, by key. A change to one is a change to the other."""
    return settings._study


def _changes_for(values: Mapping[str, object]) -> dict[str, Any]:
    """What some keywords set, read as the command line reads its flags."""
    study = Study()
    for key in sorted(values, key=depends_on_others):
        before = {other: study.get(other) for other in values if not depends_on_others(other)}
        for other, value in enter(study, key, values[key]).items():
            if other != key and before.get(other, value) != value:
                raise InputError(
                    f"{key}={quoted(values[key])} means {other}={value!r}: leave {other} out."
                )
    design = study.design
    if "sector" not in values and (design.null or design.region or design.mask is not None):
        design.sector = ()
    return study.changes()


def _is_link(text: str) -> bool:
    """A file of that name comes first, however odd the name."""
    return _LINK.match(text.strip()) is not None and not os.path.exists(text)  # noqa: PTH110


def _open_link(link: str) -> Study:
    address, has_fragment, fragment = link.strip().partition("#")
    if not has_fragment and "://" in address:
        if not address.endswith("/") and address.count("/") > 2:
            raise InputError(
                f"The link {quoted(link)} has no settings after a #: copy it again from Share. "
                "A design file must be downloaded first."
            )
        return Study()
    study, complaints = read_any_link(fragment if has_fragment else address)
    if complaints:
        raise InputError(" ".join(complaints))
    return study
