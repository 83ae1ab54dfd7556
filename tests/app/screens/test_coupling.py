"""What the Design screen says about coupling: where it is left out, and where it is modelled."""

import numpy as np
import pytest

from nullsector_app.analysis.design.stages import analyse_design
from nullsector_app.settings.study import Study
from tests.app.commands import refusal, run, run_json
from tests.app.displays import shown

EIGHT = (
    "run --geometry periodic --elements 8 --sector 0.45:0.5 --delta 0.005 "
    "--method min-sector-power --samples 2"
)


def about_coupling(result):
    return [caution for caution in result["cautions"] if "coupling" in caution]


def test_a_deep_level_on_ideal_elements_carries_the_figure_for_dipoles():
    ideal = run_json(EIGHT)
    # NEC-2 gives −33.5 dB for these weights, and the ideal model −49.8 dB.
    assert ideal["metrics"]["sector_power_db"] == pytest.approx(-49.8, abs=0.05)
    figure = ideal["coupling_risk"]["dipole_level_db"]
    assert figure == pytest.approx(-33.5, abs=1)
    [caution] = about_coupling(ideal)
    assert f"{-figure:.1f} dB" in caution
    tried = run_json(f"{EIGHT} --coupling dipoles")
    assert tried["coupling"]["ignoring"]["sector_power_db"] == pytest.approx(figure)
    assert "--coupling dipoles" in run(EIGHT)[1]


@pytest.mark.parametrize(
    "line",
    ["run --samples 2", f"{EIGHT} --frequency 2kHz --speed sound", f"{EIGHT} --coupling dipoles"],
)
def test_there_is_no_caution_for_large_errors_for_sound_or_with_coupling(line):
    assert run_json(line)["coupling_risk"] is None


@pytest.mark.parametrize("elements", [8, 200])
def test_the_caution_comes_with_a_small_arrays_first_level_and_after_a_large_ones(elements):
    study = Study()
    study.update({"geometry": "periodic", "elements": elements, "delta": 1e-4, "samples": 2})
    results = list(analyse_design(study.in_force("design"), lambda _: None))
    assert (results[0].coupling_risk is not None) == (elements == 8)
    assert results[-1].coupling_risk is not None


def test_elements_too_close_for_dipoles_get_a_caution_with_no_figure_and_no_button():
    link = "geometry=grid&elements=36&spacing=0.3&sector=&null=0.7,0.1&delta=0.001&samples=2"
    [caution] = [offer for offer in shown(link).display.offers if offer.warns]
    assert "too close" in caution.reason
    assert not caution.label


def test_both_kinds_of_weights_are_shown_whichever_is_in_use():
    knowing, ignoring = (
        run_json(f"{EIGHT} --coupling dipoles {f}") for f in ("", "--uncompensated")
    )
    for name, result in ("knowing", knowing), ("ignoring", ignoring):
        for source in knowing, ignoring:
            figures = source["coupling"][name]
            assert figures == pytest.approx({key: result["metrics"][key] for key in figures})
    assert knowing["coupling"]["promised"]["sector_power_db"] == pytest.approx(-49.8, abs=0.05)
    np.testing.assert_allclose(
        knowing["curves"]["power_uncompensated"], ignoring["curves"]["power"]
    )
    np.testing.assert_allclose(ignoring["curves"]["power_compensated"], knowing["curves"]["power"])
    assert "guide" in knowing["coupling"]["trust"]
    assert "do not apply" in knowing["bar_ness"]["warnings"][0]


def test_the_active_reflection_is_that_of_the_files_matrix(tmp_path):
    (tmp_path / "pair.s2p").write_text("# GHz S RI R 50\n1 0.1 0 0 0.3 0 0.3 0.1 0\n")
    line = "run --geometry periodic --elements 2 --null 0.6 --delta 0 --samples 2 --coupling"
    result = run_json(line, tmp_path / "pair.s2p")
    weights = np.array(result["weights"]) @ [1, 1j]
    reflection = np.array(result["coupling"]["active_reflection"]) @ [1, 1j]
    np.testing.assert_allclose(reflection, np.array([[0.1, 0.3j], [0.3j, 0.1]]) @ weights / weights)


def test_the_cross_polar_part_is_shown_only_for_polarised_elements():
    link = "geometry=grid&elements=16&coupling=dipoles&polarisation=y&cut=45&samples=2"
    source = shown(f"{link}&show.cross_polar=true")
    [pattern] = [plot for plot in source.display.plots if plot.key == "pattern"]
    curves = {series.label: series.y for series in pattern.series}
    # At φ = 45° a dipole's Ludwig 3 fields are in the ratio (1 − cos θ) / (1 + cos θ).
    cosine = np.sqrt(1 - source.result.trace.u**2).clip(0, 1 - 1e-9)
    share = (1 - cosine) ** 2 / ((1 - cosine) ** 2 + (1 + cosine) ** 2)
    off_axis = share > 1e-4
    measured = curves["Cross-polar"] - curves["Constrained, exact"]
    np.testing.assert_allclose(measured[off_axis], 10 * np.log10(share[off_axis]), atol=0.01)
    assert "--cross-polar applies only" in refusal("run --cross-polar --json")


def test_a_look_direction_in_which_the_elements_are_weak_is_named():
    # cos⁴θ in field is 24 dB down at 60°.
    cautions = run_json("run --element cos:4 --look 60deg --samples 2")["cautions"]
    assert any("radiate 24 dB less" in caution for caution in cautions)


def test_the_drift_of_coupling_is_given_and_is_a_caution_where_it_is_large():
    line = (
        "run --aperture 20 --seed 1 --min-spacing 0.4 --sector 0.36:0.42 --delta 0.01 --samples 2"
    )
    result = run_json(f"{line} --method min-sector-power --coupling dipoles")
    drifted, level = (result["metrics"][f"sector_power{how}_db"] for how in ("_with_drift", ""))
    assert drifted > level + 3
    assert any(f"about −{-drifted:.1f} dB" in caution for caution in result["cautions"])
    assert f"expect about −{-drifted:.1f} dB" in result["verdict"]["sentence"]


def test_errors_that_the_coupled_model_refuses_still_get_an_estimate():
    errors = "delta=0.001&phase_error=0.1&panel_size=4&panel_phase_error=0.05"
    source = shown(f"geometry=periodic&elements=8&sector=&null=0.45&samples=2&{errors}")
    [caution] = [offer for offer in source.display.offers if offer.warns]
    assert "raise it to about" in caution.reason
    assert not caution.label
    # Errors this small hardly count beside the coupling.
    coupled = shown("geometry=periodic&elements=8&sector=&null=0.45&samples=2&delta=0")
    expected = coupled.result.coupling_risk.dipole_level_db
    assert source.result.coupling_risk.dipole_level_db == pytest.approx(expected, abs=0.1)
