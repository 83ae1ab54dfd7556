"""The names by which a lesson or an embedded link asks for a plot."""

_SCANNED = "yield margin level sidelobe directivity scan_loss gain_loss band_edge reflection"
_OF_SCREEN = {
    "design": "pattern variance layout magnitude phase sector map sphere-map band ratio beams "
    "polar azimuth elevation pattern-3d reflection",
    "layout": "pattern elements history",
    "scan": " ".join(["scan.patterns", *(f"scan.{name}" for name in _SCANNED.split())]),
    "compare": "sector pattern",
    "tolerance": "histogram delta trade",
    "sidelobes": "distribution upcrossings aperture",
    "perturbed": "patterns main-lobe positions spread elements beamwidth",
}
PLOT_NAMES = tuple(dict.fromkeys(" ".join(_OF_SCREEN.values()).split()))


def plot_name(key: str) -> str:
    """A plot's key, less the ending that changes with the axis or with the shape of a scan."""
    stem, _, ending = key.rpartition(".")
    return stem if ending in ("u", "degrees", "map") and stem else key
