"""Facing the zenith, no command, screen or file names a direction in any other way."""

import dataclasses
import json
import re

import pytest

from nullsector_app.screens import SCREENS
from tests.app.commands import refusal, run
from tests.app.displays import shown

# The setting "Cut azimuth" is typed as a bearing.
_OTHER_WORDS = re.compile(
    r"(?<!Cut )[Aa]zimuth|broadside|behind the array|[θφ] ?=? ?[-−]?\d|\(u, v\) = |at u = "
    r"|at \([-−]?\d|[Ss]ector [-−]?0\.\d+ to|rectangle u|bearing [-−]\d[^ ]* ?(?:,|$)"
)
_COMMON = "--facing zenith --delta 0.005"
_RING = f"--geometry ring --elements 12 --spacing 0.4 {_COMMON}"
_MAST = f"{_RING} --outward --element cardioid"
_SPARSE = f"--elements 4x4 --spacing 1.2 {_COMMON}"
_BEAM = "--look az=140,el=5"
_AIMS = (
    f"{_BEAM} --null az=30,el=20 --sector 0.1:0.12 --region az=250:260,el=0:10 "
    "--region disc:az=300,el=50,r=1deg"
)
_PICTURES = "--polar --az-el-cuts --pattern-3d --ranges"
_COMMANDS = [
    f"run {_RING} {_AIMS} --method min-sector-power --level -20 --mask -3 {_PICTURES}",
    f"run {_RING} {_BEAM} --null az=146,el=5 --correction probe",
    f"run {_RING} {_BEAM} --region rect:-0.5:-0.45,0.3:0.35 --method mask --mask -30",
    f"run {_RING} {_BEAM} --null az=300,el=0 --delta 0.5",
    f"run {_MAST} --look az=80,el=-10 --region az=200:210,el=-5:5 --method min-sector-power "
    f"--null az=300,el=-30 --level -20 {_PICTURES}",
    f"run {_SPARSE} --look az=45,el=50 --null az=10,el=10 --method mask --mask -20",
    f"run {_SPARSE} --region az=80:100,el=25:40 --method min-sector-power",
    f"compare {_RING} {_BEAM} --null az=30,el=20",
    f"tolerance {_RING} {_AIMS} --method min-sector-power --level -10 --samples 200",
    f"scan {_SPARSE} --null az=10,el=10 --over look=cone:40deg:40deg --samples 200",
    f"scan {_RING} --null az=90,el=5 --over look=az=0:180:45,el=5 --samples 200",
    f"place {_SPARSE} --look az=45,el=70 --null az=10,el=10 --effort 0.1",
]


def _texts(value):
    """Every string in a JSON value or a screen, without the names that only programs read."""
    if isinstance(value, str):
        yield value
    elif dataclasses.is_dataclass(value):
        for each in dataclasses.fields(value):
            if each.name != "key":
                yield from _texts(getattr(value, each.name))
    elif isinstance(value, dict):
        yield from _texts([each for key, each in value.items() if key != "along"])
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _texts(each)


def _strays(texts):
    joined = (" ".join(text.split()) for text in texts)
    return [
        text[max(found.start() - 50, 0) : found.end() + 30]
        for text in joined
        for found in _OTHER_WORDS.finditer(text)
    ]


@pytest.mark.parametrize("command", _COMMANDS)
def test_the_summary_the_json_and_the_report(command, tmp_path):
    report = tmp_path / "report.html"
    curves = tmp_path / "curves.csv"
    code, out, err = run(command, "--export", f"html:{report}", "--export", f"curves:{curves}")
    assert code in (0, 1), err
    document = json.loads(run(command, "--json")[1])
    # A picture's words are drawn as outlines, and each has its text in a comment.
    page = re.sub(r"<(?!!--)[^>]*>|data:[^\"]*", " ", report.read_text("utf-8"))
    assert "earing" in out + page
    assert _strays([out, err, page, curves.read_text("utf-8"), *_texts(document)]) == []


@pytest.mark.parametrize("tab", ["design", "compare", "scan"])
def test_every_screen(tab):
    changes = {"view.tab": tab, "samples": 200, "show.polar": True, "show.pattern_3d": True}
    changes |= {"null": "az=146,el=5", "scan.over": "look=cone:30deg:30deg", "view.axis": "degrees"}
    assert _strays(_texts(shown("example=ring", changes).display)) == []


@pytest.mark.parametrize(
    ("box", "region"),
    [
        (((-0.6, -0.3), (-0.6, -0.3)), "az=206.6°:243.4°,el=31.9°:64.9°"),
        (((-0.1, 0.1), (0.9, 1.04)), "az=-6.3°:6.3°,el=0°:25.8°"),
        (((-0.1, 0.3), (-0.4, 0.1)), "az=0°:360°,el=60°:90°"),
    ],
)
def test_a_dragged_region_is_a_box_of_bearings(box, region):
    source = shown("example=ring", {"samples": 10})
    changes = SCREENS["design"].selections["region"](source.study, source.result, box)
    assert changes["region"] == (region,)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (f"{_RING} {_BEAM} --null az=140,el=5", "null at bearing 140°, elevation 5° is on"),
        (f"{_RING} {_BEAM} --region az=130:150,el=0:10", "the beam at bearing 140°, elevation 5°"),
        (f"{_RING} --sector -0.5:0.5", "from bearing 270°, elevation 60° to bearing 90°"),
        (f"{_RING} --look az=90,el=50 --sector 0.5:1", "bearing 90°, elevation 0° to 60°"),
        (f"{_RING} --look az=10,el=-5", "bearing 10°, elevation -5° is outside"),
        (f"{_RING} --element cos:1 --null az=10,el=-5", "keep above the horizon"),
        (f"{_RING} --element cos:1 --look az=200,el=0", "beam at bearing 200°, elevation 0°"),
        (f"{_RING} --outward --element cos:1", "no mean beam at the zenith"),
        (f"{_MAST} --look az=0,el=0 --correction probe --probe az=270,el=0", "bearing 270°"),
        (f"--elements 4x4 --spacing 2 {_COMMON} --null az=0,el=60", "bearing 0°, elevation 60°"),
    ],
)
def test_refusals(flags, words):
    message = " ".join(refusal(f"run {flags}").split()).replace("−", "-")
    assert words in message
    assert _strays([message]) == []
