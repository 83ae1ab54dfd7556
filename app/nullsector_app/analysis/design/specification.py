"""Whether a design has a specification to be judged by, and where its lines lie on the cut."""

from nullsector.synthesis import METHODS, method_options
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.methods import REQUIREMENT


def designs_for_yield(method: str) -> bool:
    return any(each.kind == REQUIREMENT for each in method_options(METHODS[method]).values())


def is_specified(settings: DesignSettings) -> bool:
    """With a mask, a line with its own level, or a method that designs to a requirement."""
    lines = (*settings.sector, *settings.region, *settings.null)
    has_levels = any("level" in text.lower() for text in lines)
    return settings.mask is not None or has_levels or designs_for_yield(settings.method)
