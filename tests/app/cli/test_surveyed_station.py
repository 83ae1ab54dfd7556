"""A station that was surveyed in east and north, with a transmitter at a compass bearing."""

import numpy as np
import pytest
from scipy.io import loadmat

from tests.app.commands import refusal, run

POINTS = [(-8.29, -5.26), (6.03, 1.64), (-8.12, -1.34), (-0.42, -6.81), (4.69, -7.73), (1.2, 8.4)]
SURVEY = "Antenna;East [m];North [m];Height [m]"
FLAGS = "--frequency 110MHz --delta 2cm --samples 10"
REGION = "--region az=34:36,el=0:4"
WARNING = "For compass bearings, set Array faces to The zenith. (--facing zenith)"


def survey(folder, header=SURVEY):
    rows = [f"D{n};{east};{north};0".replace(".", ",") for n, (east, north) in enumerate(POINTS)]
    path = folder / "survey.csv"
    path.write_text("\n".join([header, *rows]))
    return path


def summary(arguments):
    code, out, err = run(f"run {arguments}")
    assert code == 0, err
    return " ".join(out.split())


@pytest.mark.parametrize(
    ("flags", "warns"),
    [
        (REGION, True),
        (f"{REGION} --frame as-is", True),
        ("--null az=40,el=2", True),
        ("--look az=40,el=60 --null 0.1,0.2", True),
        (f"{REGION} --facing zenith", False),
        ("--region horizon --method min-sector-power", False),
        ("--null theta=88,phi=40", False),
    ],
)
def test_az_and_el_from_broadside_are_warned_of(flags, warns, tmp_path):
    assert (WARNING in summary(f"--layout {survey(tmp_path)} {FLAGS} {flags}")) == warns


def test_a_bearing_that_is_refused_as_behind_the_array_names_the_remedy(tmp_path):
    message = refusal(f"run --layout {survey(tmp_path)} {FLAGS} --region az=214:216,el=0:4")
    assert "For compass bearings" in message
    assert "--facing" in message


def test_a_panel_in_x_and_y_is_not_taken_for_a_station(tmp_path):
    path = survey(tmp_path, "name;x [m];y [m];z [m]")
    assert "on the ground" not in summary(f"--layout {path} {FLAGS} {REGION}")


def test_latitude_and_longitude_are_on_the_ground(tmp_path):
    path = tmp_path / "survey.csv"
    rows = [f"{52 + north * 1e-5:.7f},{6 + east * 1e-5:.7f}" for east, north in POINTS]
    path.write_text("\n".join(["lat,lon", *rows]))
    assert WARNING in summary(f"--layout {path} {FLAGS} {REGION}")


def test_a_saved_design_still_lies_on_the_ground(tmp_path):
    saved = tmp_path / "station.json"
    summary(f"--layout {survey(tmp_path)} {FLAGS} --null 0.1,0.2 --save {saved}")
    assert '"The array lies on the ground, with x east and y north."' in saved.read_text()
    assert WARNING in summary(f"{saved} {REGION}")


def test_the_extent_is_in_the_unit_of_the_survey(tmp_path):
    extent = np.hypot(1.2 + 8.29, 8.4 + 5.26)
    assert f"Extent {extent:.2f} m (" in summary(f"--layout {survey(tmp_path)} {FLAGS}")


def test_matlab_finds_the_null_at_90_degrees_less_the_bearing(tmp_path):
    path = tmp_path / "station.mat"
    null = "--facing zenith --null az=215,el=2"
    summary(f"--layout {survey(tmp_path)} {FLAGS} {null} --export mat:{path}")
    held = loadmat(path)
    az, el = np.radians([90 - 215, 2])
    toward = np.array([np.cos(el) * np.cos(az), np.cos(el) * np.sin(az), np.sin(el)])
    response = np.vdot(held["weights"], np.exp(2j * np.pi * toward @ held["positions"]))
    assert abs(response) < 1e-9 * abs(held["weights"].sum())
