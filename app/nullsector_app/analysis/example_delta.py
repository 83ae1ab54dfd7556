"""The default δ, which is the example's, on an array of the user's own."""

from collections.abc import Collection

from nullsector.units import format_metres
from nullsector_app.settings.design import DesignSettings
from nullsector_app.settings.design.array import ArraySettings

# On the first screen these explore the example, with the slider of δ beside them.
_EXPLORING = {"elements", "aperture", "seed"}


def example_delta(settings: DesignSettings, typed: Collection[str] = ()) -> tuple[str, ...]:
    """A remark, if one is due. `typed` are the keys that were given as flags."""
    changes = settings.changes()
    own = changes.keys() & (ArraySettings.declarations().keys() - _EXPLORING)
    own |= changes.keys() & typed & {"elements", "aperture"}
    if not own or "delta" in changes or "delta" in typed:
        return ()
    delta = settings.in_wavelengths(settings.delta)
    wavelength = settings.wavelength
    metric = "" if wavelength is None else f" ({format_metres(delta * wavelength)})"
    return (
        f"These figures rest on δ = {delta:g} λ{metric}, which is the example's tolerance and far "
        "coarser than most arrays are built to. Set δ to your own.",
    )
