"""Whether a design has a specification to be judged by."""

from nullsector.synthesis import METHODS, method_options
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.methods import REQUIREMENT


def designs_for_yield(method: str) -> bool:
    return any(each.kind == REQUIREMENT for each in method_options(METHODS[method]).values())


def is_specified(settings: DesignSettings) -> bool:
    """With a mask, a line with its own level, or a method that designs to a requirement."""
    has_levels = any(map(has_own_level, _targets(settings)))
    return settings.mask is not None or has_levels or designs_for_yield(settings.method)


def uses_required_level(settings: DesignSettings) -> bool:
    """Whether there is a sector or a null with no level of its own."""
    return not all(map(has_own_level, _targets(settings)))


def has_own_level(target: str) -> bool:
    return "level" in target.lower()


def _targets(settings: DesignSettings) -> tuple[str, ...]:
    keys = filter(settings.applies, ("sector", "region", "null"))
    return tuple(text for key in keys for text in getattr(settings, key))
