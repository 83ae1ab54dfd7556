"""The nullsector dashboard and command line.

The names in `__all__` are the public interface, for scripts, notebooks and Panel apps.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nullsector_app.scripting import Settings
    from nullsector_app.web.embedded.live_view import view

__all__ = ["Settings", "view"]

# Each is imported when it is asked for, so that the command line starts without Panel.
_MODULES = {"Settings": "scripting", "view": "web.embedded.live_view"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
