"""The buttons under a refusal, each of which changes the settings so that it goes away."""

from nullsector.exceptions import NullsectorError
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.kinds import write_frequency
from nullsector_app.settings.study import Study
from nullsector_app.views.as_typed import setting_in_words
from nullsector_app.views.design.advice import method_in_words
from nullsector_app.views.display import Offer
from nullsector_app.views.wording import listed


def suggested_settings(error: NullsectorError) -> tuple[Offer, ...]:
    """The settings that a refusal suggests, as a button."""
    declared = DesignSettings.declarations()
    changes = {key: value for key, value in error.suggestion.items() if key in declared}
    if isinstance(name := changes.get("method"), str):
        return (Offer(f"Use {method_in_words(name)}", {"method": name}),)
    if not changes or "samples" in changes:
        return ()
    if all(value is None for value in changes.values()):
        names = [f"the {declared[key].label.lower()}" for key in changes]
        return (Offer(f"Go on without {listed(names)}", changes),)
    if isinstance(hertz := changes.get("frequency"), float):
        changes["frequency"] = write_frequency(hertz)
    study = Study.of(changes)
    words = [f"{declared[key].label} to {setting_in_words(study, key)}" for key in changes]
    return (Offer(f"Set {listed(words)}", changes),)


def more_samples(error: NullsectorError, prefix: str = "") -> tuple[Offer, ...]:
    """`prefix` starts the keys of the screen's settings."""
    return tuple(
        Offer(f"Use {count:,} samples", {prefix + name: count})
        for name, count in error.suggestion.items()
        if name in ("samples", "sweep_samples")
    )


def with_optional_scan(error: NullsectorError) -> tuple[Offer, ...]:
    """Every remedy of a screen that samples builds, and that works without a scan too."""
    alone = [Offer("Leave out the scan", {"scan.over": None})] if "over" in error.suggestion else []
    return (*alone, *suggested_settings(error), *more_samples(error))
