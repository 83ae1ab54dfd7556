"""Module paths of earlier releases, which keep importing."""

import importlib
import sys
from functools import partial
from types import ModuleType

_METHODS = (
    *("least_squares", "max_gain", "max_sinr", "min_sector_power", "min_variance"),
    *("phase_only", "selected_elements", "subarrays"),
)
_PAPERS = (
    *("bar_ness", "level_crossings", "perturbed_array", "perturbed_patterns"),
    *("random_arrays", "random_sidelobes", "steyskal"),
)
MOVED: dict[str, tuple[str, ...]] = {
    "arrays": ("_common.arrays", "_common.progress"),
    "cuts": ("model.cuts",),
    "design": ("model.design",),
    "directions": ("model.directions",),
    "elements": ("model.antennas.elements",),
    "errors": ("exceptions",),
    "geometry": ("model.layout",),
    "layouts": ("model.standard_layouts",),
    "limits": ("_common.limits",),
    "maps": ("pattern.maps",),
    "model.az_el": ("model.regions.az_el",),
    "model.compass": ("model.regions.compass",),
    "model.curved_layouts": ("model.standard_layouts.curved",),
    "model.lattices": ("model.standard_layouts.lattices",),
    "model.rings": ("model.standard_layouts.rings",),
    "pdfs": ("model.pdfs",),
    "sectors": ("model.regions",),
    "tapers": ("model.tapers",),
    "tolerances": ("model.tolerance",),
    "statistics": (),
    "statistics.bands": ("montecarlo.percentile_band",),
    "statistics.budget": ("studies.tolerance.budget",),
    "statistics.crossings": ("papers.level_crossings",),
    "statistics.delta_search": ("studies.tolerance.delta_search",),
    "statistics.element_search": ("studies.tolerance.element_search",),
    "statistics.moments": ("pattern.moments",),
    "statistics.perturbation": ("papers.perturbed_array",),
    "statistics.perturbed": ("papers.perturbed_patterns",),
    "statistics.random_arrays": ("papers.random_arrays",),
    "statistics.sidelobes": ("papers.random_sidelobes",),
    "statistics.simulation": ("montecarlo.simulation",),
    "statistics.yields": ("montecarlo.yields",),
    "synthesis": ("studies.bandwidth", "papers.bar_ness", "studies.compare", "papers.steyskal"),
    "synthesis.band": ("studies.bandwidth",),
    "synthesis.bar_ness": ("papers.bar_ness",),
    "synthesis.compare": ("studies.compare",),
    "synthesis.steyskal": ("papers.steyskal",),
    **{f"studies.{name}": (f"papers.{name}",) for name in _PAPERS},
    **{f"synthesis.{name}": (f"synthesis.methods.{name}",) for name in _METHODS},
}
"""Each old module, and those that now hold its names."""


def install() -> None:
    """Register the old modules. Each looks its names up in the new ones."""
    for old in MOVED:
        path = f"nullsector.{old}"
        module = sys.modules.setdefault(path, ModuleType(path))
        vars(module)["__getattr__"] = partial(_find, old)
        parent, _, name = path.rpartition(".")
        setattr(sys.modules[parent], name, module)


def _find(old: str, name: str) -> object:
    homes = [vars(importlib.import_module(f"nullsector.{new}")) for new in MOVED[old]]
    names = {key: value for home in homes for key, value in home.items() if key[0] != "_"}
    if name == "__all__":
        return list(names)
    if name not in names:
        raise AttributeError(f"module 'nullsector.{old}' has no attribute {name!r}")
    return names[name]
