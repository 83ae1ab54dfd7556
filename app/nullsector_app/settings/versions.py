"""The format version of design files and links.

Each is written in the lowest version that holds it, so that a design which uses nothing new still
opens in an older release, and one that does tells that release to upgrade.
"""

import re

from nullsector_app.settings.study import Study
from nullsector_app.settings.syntax.options import NAMED_ELEMENTS

LATEST = 3
_VERSION_1_KEYS = """
elements aperture geometry layout spacing height columns min_spacing seed element element_table
frequency speed delta pdf delta_y delta_z gain_error phase_error failure phase_bits attenuator_bits
attenuator_step samples sample_seed sector region look null null_order null_spacing bandwidth focus
cut method taper max_gain_loss element_costs metric angular_weighting interferer linearised
controlled subarrays fresnel show.percentile_band show.builds show.ratio show.beams
show.cancellation tolerance.level tolerance.yield tolerance.fewest sidelobes.elements
sidelobes.aperture sidelobes.probability sidelobes.level sidelobes.look sidelobes.start
sidelobes.curves sidelobes.steinberg sidelobes.layouts sidelobes.min_spacing sidelobes.samples
sidelobes.sweep_samples sidelobes.seed perturbed.elements perturbed.pdf perturbed.ends
perturbed.spread perturbed.both_pdfs perturbed.curves perturbed.samples perturbed.sweep_samples
perturbed.seed view.tab view.axis view.floor view.variance_db view.lesson
"""
_VERSION_1_METHODS = """
min-variance min-sector-power least-squares max-gain max-sinr phase-only selected-elements subarrays
"""
_VERSION_3_KEYS = """
calibration phase_states gain_states gain_code spreading scan.over delay delay_step arc outward
correction probe probe_gain_error probe_phase_error survey_error snapshots loading delay_error
place.min_spacing place.aperture place.main_lobe place.keep place.fixed place.max_move
place.symmetric place.effort row_spacing outline rings facing
"""
# A level of its own, azimuth and elevation, a power with its unit, or a disc's radius as an angle.
_NEWER_PHRASE = re.compile(r"(?i)level|az=|db|decibel|^dis[ck][^,]*,[^,]*,[^@]*(?:°|deg)")
_NEWER_SPEED = re.compile("air|water|sea", re.IGNORECASE)


def first_version(key: str) -> int:
    """The version that a setting came with."""
    if key in _VERSION_1_KEYS.split():
        return 1
    return 3 if key in _VERSION_3_KEYS.split() else 2


def version_needed(study: Study) -> int:
    design = study.design
    weighted = getattr(design, "angular_weighting", ())
    phrases = (design.look, *design.sector, *design.region, *design.null, *weighted)
    values_fit_version_1 = (
        design.method in _VERSION_1_METHODS.split()
        and not design.element_is_patterns
        and not any(map(_NEWER_PHRASE.search, phrases))
        and not _NEWER_PHRASE.search(study.sidelobes.look)
        and not _NEWER_SPEED.search(design.speed or "")
        and not isinstance(design.bandwidth, str)
        and (design.layout is None or design.layout.is_version_1)
    )
    values_need_version_3 = study.view.tab in ("scan", "layout") or isinstance(design.mask, str)
    values_need_version_3 |= design.geometry in ("cylinder", "triangular", "ring")
    values_need_version_3 |= design.layout_has_normals
    values_need_version_3 |= (design.element or "").lower() in NAMED_ELEMENTS
    for_values = 3 if values_need_version_3 else 1 if values_fit_version_1 else 2
    return max([for_values, *map(first_version, study.changes())])
