"""Sizes past which input is refused before anything is allocated."""

from nullsector.exceptions import LimitError

MAX_ELEMENTS = 20_000
MAX_COUPLED_ELEMENTS = 2_048
MAX_DRIFTING_ELEMENTS = 256
MAX_ADAPTIVE_ELEMENTS = 1_024
MAX_SNAPSHOTS = 1_000_000_000
MAX_DELAY = 1_000.0
MAX_MODES = 2_000
MAX_APERTURE = 200_000.0
MAX_NULLS = 2_000
MAX_SAMPLES = 1_000_000
MAX_FILE_BYTES = 10_000_000
MAX_DELTA = 1_000.0
MAX_CUT_POINTS = 4_000_001
MAX_SECTOR_POINTS = 2_000_000


def within(size: float, limit: float, what: str, way_out: str) -> None:
    """Refuse `size` of `what` (a plural noun) when it is past `limit`."""
    if size > limit:
        raise LimitError(f"{_grouped(size)} {what} is past the limit of {limit:,.0f}: {way_out}.")


def _grouped(size: float) -> str:
    return f"{size:,.10g}" if size < 1e300 else "More than 1e300"
