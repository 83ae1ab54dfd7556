import csv
import io
import re

import numpy as np
import pytest
from defusedxml import ElementTree
from matplotlib.image import imread

from nullsector_app.exports import EXPORTS
from nullsector_app.settings.given import GivenLayout, GivenPattern
from tests.app.displays import shown

HOSTILE = "'\"); raise SystemExit # <script>alert(1)</script> $x_$"
QUICK = "sidelobes.samples=300&sidelobes.curves=&perturbed.samples=50&perturbed.sweep_samples=10"
LINKS = [
    "",
    "method=phase-only&taper=taylor:25:3&null=-35deg&look=20deg&phase_bits=7&element=cos:1",
    "geometry=disc&elements=40&aperture=5&region=disc:0.5,0.2,0.05&method=min-sector-power&cut=10",
    "focus=900&fresnel=true&frequency=3GHz&delta=5mm&delta_z=0.01&failure=0.01&bandwidth=0.002",
    "view.tab=tolerance&tolerance.fewest=false&phase_error=2&attenuator_bits=6",
    f"view.tab=sidelobes&sidelobes.look=20deg&{QUICK}",
    f"view.tab=perturbed&perturbed.ends=free&{QUICK}",
]


def printed_numbers(source):
    lines = []
    exec(EXPORTS["python"].make(source).decode(), {"print": lambda *words: lines.append(words)})
    return lines


@pytest.mark.parametrize(
    "link",
    [
        "min_spacing=0.5&mask=-5&place.fixed=1,5&phase_bits=6",
        "geometry=periodic&sector=&place.keep=16&place.symmetric=true&scan.over=look=0:20:20deg",
    ],
)
def test_the_layout_screens_script_finds_the_same_layout(link):
    source = shown(f"view.tab=layout&place.effort=0.1&samples=200&{link}")
    (_, sidelobe), (_, positions) = printed_numbers(source)
    assert sidelobe == pytest.approx(source.result.placement.sidelobe_db)
    np.testing.assert_allclose(positions, source.result.placement.layout.positions, atol=1e-9)


def as_number(text):
    return float(re.match(r"[-\d.]+", text.replace("−", "-"))[0])


@pytest.mark.parametrize("link", LINKS)
def test_the_script_prints_the_numbers_on_screen(link):
    source = shown(link)
    lines = printed_numbers(source)
    assert len(lines) >= 2
    for label, value in lines:
        start = label.split(",")[0].replace("delta", "δ").rstrip(":")
        [text] = [f.value for f in source.display.figures if f.label.startswith(start)]
        last_digit = 10.0 ** -len(re.match(r"[^.\s]*\.?(\d*)", text)[1])
        assert value * (100 if "%" in text else 1) == pytest.approx(as_number(text), abs=last_digit)


def test_the_comparisons_script_has_every_row():
    source = shown("view.tab=compare&method=subarrays&taper=chebyshev:18")
    rows = [row.cells for row in source.display.tables[0].rows if row.offer is not None]
    assert len(rows) == 8
    for (label, level, _), cells in zip(printed_numbers(source), rows, strict=True):
        assert cells[0].startswith(label)
        assert level == pytest.approx(as_number(cells[1]), abs=0.051)


def imported():
    positions = np.column_stack([np.arange(8) * 0.6, np.zeros((8, 2))])
    layout = GivenLayout(
        positions, "wavelengths", (HOSTILE,) * 8, np.linspace(1, 2, 8) + 0j, source=HOSTILE
    )
    table = GivenPattern(np.array([0.0, 45, 90]), np.array([1, 0.7j, 0.1]), source=HOSTILE)
    changes = {"layout": layout, "element_table": table}
    return shown("geometry=given&element=given&method=least-squares&taper=given", changes)


def test_imported_data_goes_into_the_script_and_names_stay_text():
    source = imported()
    assert printed_numbers(source)[0][1] == pytest.approx(source.result.levels.sector_db)


def test_the_report_stands_alone_and_names_stay_text():
    source = imported()
    report = EXPORTS["html"].make(source).decode()
    assert "<script" not in report
    assert "&lt;script&gt;" in report
    assert all(
        address.startswith("data:") for address in re.findall(r'(?:src|href)="(.*?)"', report)
    )
    assert source.display.sentence in report
    assert "Least squares" in report
    assert report.count("<img") == 4


def test_curves_come_at_full_resolution():
    source = shown("aperture=1000&null=0.5&sector=&samples=2")
    rows = list(csv.DictReader(io.StringIO(EXPORTS["curves"].make(source).decode("utf-8-sig"))))
    assert len(rows) == 16_001
    power = [float(row["power"]) for row in rows]
    np.testing.assert_allclose(power, source.result.trace.curves["power"], rtol=1e-9)


@pytest.mark.parametrize("link", [LINKS[2], *LINKS[4:]])
def test_every_screen_has_its_pictures_and_its_curves(link):
    source = shown(link)
    picture = imread(io.BytesIO(EXPORTS["png"].make(source)))
    assert picture.shape[1] > 1200
    assert (picture[..., :3].std(axis=-1) > 0.1).mean() > 0.002
    svg = EXPORTS["svg"].make(source)
    assert ElementTree.fromstring(svg).tag.endswith("svg")
    assert all(plot.title.encode() in svg for plot in source.display.plots)
    assert b"nan" not in EXPORTS["curves"].make(source).lower()
