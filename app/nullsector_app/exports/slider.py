"""The part of a scan's report that has a slider over its cases."""

from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from nullsector.model.cuts import beam_cut
from nullsector.plots.along_cut import AlongCut
from nullsector.plots.description import Style
from nullsector.plots.wording import prose
from nullsector.studies.scan.cases import Setup
from nullsector.studies.scan.results import ScanCase
from nullsector_app.analysis.scan import ScanResult, make_cases
from nullsector_app.screens.scan import SCAN
from nullsector_app.settings.study import Study
from nullsector_app.views.masks import is_in_dbi
from nullsector_app.views.scan.names import case_name, noun
from nullsector_app.views.scan.plots import pattern_floor_db
from nullsector_app.views.scan.quantities import quantities

_SCRIPT = Path(__file__).with_name("slider.js")
# A level goes into the file as one byte. The last value stands for a direction past the horizon.
_UNSEEN = 255


def slider(result: ScanResult, study: Study) -> dict[str, Any]:
    """What the template needs: the script, its hash for the page's policy, and its data."""
    view = study.view
    cases = result.scan.cases
    made = make_cases(study.in_force(*SCAN.sections), result.over)
    found = quantities(result.scan).values()
    floor_db = pattern_floor_db(result, view)
    tops = (float(np.nanmax(case.pattern_db)) for case in cases if case.pattern_db is not None)
    top_db = 5 * float(np.ceil(max(tops, default=0.0) / 5 + 0.2))
    script = _SCRIPT.read_text(encoding="utf-8")
    return {
        "script": script,
        "hash": b64encode(sha256(script.encode()).digest()).decode(),
        "noun": noun(result.over),
        "data": {
            "floor": floor_db,
            "top": top_db,
            "degrees": view.axis == "degrees",
            "planar": result.settings.is_planar,
            "labels": [quantity.label for quantity in found],
            "cases": [
                {
                    "name": case_name(result.over, index),
                    "figures": [quantity.text(index) for quantity in found],
                    "remarks": [prose(text) for text in (case.refused, *case.warnings) if text],
                    "levels": _packed(case, floor_db, top_db),
                    **({} if case.refused else _limits(made[index].setup(), case)),
                }
                for index, case in enumerate(cases)
            ],
        },
    }


def _limits(setup: Setup, case: ScanCase) -> dict[str, Any]:
    """Where the sectors, the nulls and the mask lie on the case's cut."""
    cut = beam_cut(setup.design, azimuth_deg=setup.cut_deg)
    along = AlongCut(setup.design, cut)
    beam_dbi = 0.0
    if is_in_dbi(setup.design.mask) and case.metrics is not None:
        beam_dbi = case.metrics.directivity_db or 0.0
    drawn = along.mask_series(0.0, beam_on_mask_db=beam_dbi)
    lines = (side for side in drawn if side.style is Style.OUTLINE)
    mask = [np.column_stack([side.x, np.asarray(side.y)]).round(4).tolist() for side in lines]
    return {"sectors": along.spans, "nulls": along.marks, "mask": mask}


def _packed(case: ScanCase, floor_db: float, top_db: float) -> str:
    if case.pattern_db is None:
        return ""
    heights = np.clip((case.pattern_db - floor_db) / (top_db - floor_db), 0, 1) * (_UNSEEN - 1)
    return b64encode(np.nan_to_num(heights, nan=_UNSEEN).round().astype(np.uint8).data).decode()
