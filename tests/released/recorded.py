"""Reads what a release recorded, and holds today's results against it."""

import json
from pathlib import Path

import numpy as np

# Below this a level is rounding error, which differs between machines.
_FLOOR_DB = -150
# A search for a peak stops within some hundredths of a decibel of the top.
_TOLERANCES_DB = {"levels_db": 0.01, "peaks_db": 0.05}


def load(release, name):
    return json.loads((Path(__file__).parent / release / f"{name}.json").read_text("utf-8"))


def check_results(now, then):
    assert now.keys() == then.keys()
    for name, values in then.items():
        if name == "refusal":
            assert now[name] == values
        elif name in _TOLERANCES_DB:
            np.testing.assert_allclose(
                np.maximum(now[name], _FLOOR_DB),
                np.maximum(values, _FLOOR_DB),
                rtol=0,
                atol=_TOLERANCES_DB[name],
                err_msg=name,
            )
        else:
            np.testing.assert_allclose(now[name], values, rtol=1e-4, atol=1e-6, err_msg=name)
