import numpy as np

import nullsector as ns
from nullsector_app.analysis.importing.reading import given_layout
from nullsector_app.analysis.model.layout import make_layout
from nullsector_app.settings.study import Study


def test_a_layout_lasts_until_its_own_settings_change():
    study = Study()
    first = make_layout(study.design)
    study.set("delta", 0.05)
    assert make_layout(study.design) is first
    study.set("seed", 7)
    expected = ns.random_line(20, 100, seed=7).positions
    np.testing.assert_array_equal(make_layout(study.design).positions, expected)


def test_an_imported_layout_follows_the_frequency():
    given, _ = given_layout(b"x (m)\n-1\n1\n", "pair.csv", {})
    study = Study()
    study.update({"layout": given, "geometry": "given", "frequency": 299_792_458.0})
    first = make_layout(study.design)
    assert first.extent == 2
    assert make_layout(study.design) is first
    study.set("frequency", 2 * 299_792_458.0)
    assert make_layout(study.design).extent == 4
