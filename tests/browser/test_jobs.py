"""Five ordinary jobs, each from the first screen, in no more actions than its aim.

An action is a click, a drag or one typed value. Unfolding a group of controls is one too.
"""

import csv
import io
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy.signal.windows import taylor

from tests.browser.dialogs import downloaded


class User:
    """Uses only what is on show, and counts the actions."""

    def __init__(self, dashboard):
        self.dashboard = dashboard
        self.page = dashboard.page
        self.actions = 0

    def click(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name).first.click()
        self.page.wait_for_function("!/^#(lesson|example)=/.test(location.hash)")
        self.dashboard.settle()

    def type(self, key, text):
        box = self.page.locator(f'[id="{key}"]')
        if box.is_hidden():
            self.actions += 1
            self.page.locator("details", has=box).locator("summary").click()
        self.actions += 1
        if box.evaluate("(box) => box.tagName") == "SELECT":
            box.select_option(label=text)
        else:
            box.fill(text)
            box.press("Enter")
        self.dashboard.settle()

    def fill_in(self, values):
        for key, text in values.items():
            self.type(key, text)
        assert self.dashboard.problem == ""

    def choose_file(self, name, text):
        self.click("Import")
        self.actions += 1
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name="Choose files").click()
        chooser.value.set_files({"name": name, "mimeType": "", "buffer": text.encode()})

    def drop_file(self, name, text):
        self.actions += 1
        transfer = self.page.evaluate_handle(
            "([name, text]) => { const transfer = new DataTransfer();"
            " transfer.items.add(new File([text], name)); return transfer }",
            [name, text],
        )
        self.page.locator("main").dispatch_event("dragenter", {"dataTransfer": transfer})
        self.page.get_by_role("dialog").dispatch_event("drop", {"dataTransfer": transfer})

    def export(self, name):
        self.click("Export")
        self.actions += 1
        return downloaded(self.dashboard, self.page.get_by_role("button", name=name))

    def decibels(self, label):
        return float(self.dashboard.figure(label).split()[0].replace("−", "-"))


@pytest.fixture
def user(visit):
    return User(visit())


def radar_weights():
    """Taylor's taper less its part along three nulls across the clutter, with 6-bit phases."""
    x = (np.arange(32) - 15.5) / 2
    tapered = taylor(32, 4, 30) * np.exp(-2j * np.pi * x * np.sin(np.radians(10)))
    nulls = np.exp(2j * np.pi * np.outer(np.linspace(*np.sin(np.radians([-42, -38])), 3), x))
    exact = tapered - np.linalg.pinv(nulls) @ nulls @ tapered
    step = 2 * np.pi / 64
    return abs(exact) * np.exp(1j * step * np.round(np.angle(exact) / step))


def share_under_mask(weights):
    """Of 5,000 builds of the radar. Its position errors, of λ/300, are too small to count."""
    gain_db, phase_deg = np.random.default_rng(0).normal(size=(2, 5000, 32)) * [[[0.5]], [[3]]]
    built = weights * 10 ** (gain_db / 20) * np.exp(1j * np.radians(phase_deg))
    look = np.sin(np.radians(10))
    u = np.linspace(-1, 1, 1001)
    u = np.append(look, u[abs(u - look) > 0.099])
    fields = np.abs(built @ np.exp(1j * np.pi * np.outer(range(32), u)))
    return np.mean(fields[:, 1:].max(axis=1) < 10 ** (-25 / 20) * fields[:, 0])


def test_a_radar_engineer_learns_the_yield_and_takes_the_weights(user):
    user.click("Open all groups")
    user.fill_in(
        {
            "elements": "32 at λ/2",
            "method": "Least squares",
            "frequency": "9.4 GHz",
            "taper": "Taylor 30",
            "look": "10°",
            "sector": "-42° to -38°",
            "delta": "0.1 mm",
            "gain_error": "0.5 dB",
            "phase_error": "3°",
            "phase_bits": "6",
            "mask": "-25 dB",
            "tolerance.level": "-25 dB",
        }
    )
    answer = user.page.locator(".sentence:visible")
    expect(answer).to_be_in_viewport()
    share = re.search(r"([\d.]+)% meet it, short of the 95% required", answer.inner_text())

    assert f"{share[1]}% of builds pass" in user.dashboard.text(".figures")

    rows = csv.DictReader(io.StringIO(user.export("Weights, CSV").decode("utf-8-sig")))
    weights = np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])
    expected = radar_weights()
    assert weights / abs(weights).max() == pytest.approx(expected / abs(expected).max(), abs=1e-6)
    # Three standard errors of the page's 1,000 builds and these 5,000.
    assert float(share[1]) == pytest.approx(100 * share_under_mask(expected), abs=3.6)
    assert user.dashboard.x_range("pattern") == [-90, 90]
    assert user.actions <= 15


def test_a_satellite_terminal_is_pictured_with_its_beam_and_its_null(user):
    user.fill_in({"elements": "16x16"})
    user.fill_in({"look": "az=30,el=10", "null": "az=-25,el=15"})
    picture = user.page.locator("[data-scene=layout] canvas")
    expect(picture).to_be_in_viewport()
    expect(picture).to_have_accessible_name(
        re.compile("azimuth 30°, elevation 10°.*azimuth −25°, elevation 15°")
    )
    assert user.dashboard.value("sector") == ""
    assert user.actions <= 8


def test_microphones_are_imported_focused_and_given_a_null(user):
    turns = np.arange(64)
    spiral = 0.7 * np.sqrt((turns + 0.5) / 64) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * turns)
    places = "".join(
        f'<pos Name="Point {n}" x="{z.real:.4f}" y="{z.imag:.4f}" z="0"/>\n'
        for n, z in enumerate(spiral, 1)
    )
    user.drop_file("spiral.xml", f'<?xml version="1.0"?>\n<MicArray>\n{places}</MicArray>')
    user.actions += 1
    user.page.get_by_label("Units").select_option("m")
    for label, text in (("Frequency", "2 kHz"), ("Wave speed", "air")):
        user.actions += 1
        user.page.get_by_role("dialog").get_by_label(label).fill(text)
    user.click("Use this layout")
    assert user.dashboard.value("sector") == ""
    user.fill_in({"delta": "2 mm", "focus": "1 m", "null": "30°"})
    assert user.decibels("Gain loss") < 1
    assert user.decibels("Null level") < -40
    assert user.actions <= 8


def test_steered_weights_are_judged_as_they_are(user):
    x = np.arange(16) / 2
    weights = np.hamming(16) * np.exp(-2j * np.pi * x * 0.5)
    rows = "".join(f"{at},{w.real},{w.imag}\n" for at, w in zip(x, weights, strict=True))
    user.choose_file("mine.csv", f"x (wavelengths),real,imag\n{rows}")
    user.click("Use my weights as they are")
    user.fill_in({"delta": "0.02"})
    assert user.actions <= 4

    u, shown = user.dashboard.curve("pattern", "Constrained, exact")
    nominal = np.abs(np.exp(2j * np.pi * np.outer(u, x)) @ weights) ** 2
    in_step = np.sinc(2 * u * 0.02) ** 2
    mean = 10 * np.log10(in_step * nominal + (1 - in_step) * np.sum(np.abs(weights) ** 2))
    high = mean > mean.max() - 42
    assert (shown - shown.max())[high] == pytest.approx((mean - mean.max())[high], abs=0.05)
    assert user.decibels("Peak sidelobe") < -30
    user.dashboard.press("Undo")
    user.dashboard.press("Undo")
    assert user.dashboard.value("sector") == "0.36:0.38"


def test_a_student_meets_u_and_delta_and_sees_the_null_fill_in_the_first_lesson(user):
    user.click("New to arrays? Start here", "link")
    words = user.dashboard.text(".lesson")
    assert all(phrase in words for phrase in ("u = sin θ", "off its place by up to δ", "fills in"))
    expect(user.page.locator("[data-scene=layout] canvas")).to_be_in_viewport(ratio=0.9)
    user.click("A null at 22°")
    assert user.dashboard.figure("Null level") == "< −200 dB"
    user.click("Misplaced by δ")
    assert "−26" not in user.dashboard.text(".lesson")
    user.click("Answer")
    assert f"−{-user.decibels('Null level'):.0f}" in user.dashboard.text(".answer")
