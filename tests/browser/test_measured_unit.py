"""From a board's calibration and its states to its codes, as a user goes there."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.dialogs import accept, button, dialog, downloaded, upload

BOARD = np.array([[-21.2, 0, 10], [-7, 3, -20], [7.1, -1, 30], [21, 0.5, 0], [35.2, -2, -35]])
PHASES_DEG = 5.625 * np.arange(64) + 2 * np.cos(np.arange(64))


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def test_a_calibration_and_states_come_in_and_codes_go_out(visit):
    page = visit("null=-30deg&sector=&attenuator_bits=7&gain_code=linear&rounding=search")
    box = dialog(page, "Import")
    upload(box, "board.csv", table("x (mm),gain (dB),phase (deg)", BOARD))
    expect(box.get_by_role("status")).to_contain_text("weights to apply, or the calibration")
    box.get_by_label("The table holds").select_option("calibration")
    expect(box.get_by_role("status")).to_contain_text("doubles every error")
    box.get_by_label("Gains and phases are").select_option("response")
    button(box, "Use the file's positions").click()
    box.get_by_label("Frequency", exact=True).fill("10GHz")
    box.get_by_label("Tolerance δ").fill("0")
    expect(box.get_by_role("status")).to_contain_text("Tolerance δ")
    accept(page, box)
    expect(page.page.get_by_text("After calibration (in use)")).to_be_visible()

    page.control("phase_states").click()
    box = page.page.get_by_role("dialog", name="Import")
    upload(box, "shifter.csv", table("code,phase (deg)", enumerate(PHASES_DEG)))
    expect(box.locator(".facts")).to_contain_text("64, codes 0 to 63")
    accept(page, box)
    assert page.control("phase_bits").is_hidden()

    page = visit(page.address().partition("#")[2])
    codes = downloaded(page, button(dialog(page, "Export"), "Hardware codes"))
    _, phases, sizes = np.loadtxt(codes.decode().splitlines()[1:], delimiter=",", dtype=int).T
    degrees = PHASES_DEG[phases] + BOARD[:, 2]
    signals = sizes * 10 ** (BOARD[:, 1] / 20) * np.exp(1j * np.radians(degrees))
    at_null = signals @ np.exp(-1j * np.pi * BOARD[:, 0] / 29.9792458)
    assert abs(at_null / signals.sum()) < 10 ** (-50 / 20)
    page.page.keyboard.press("Escape")

    page.control("calibration")
    page.press("Remove calibration")
    expect(page.page.get_by_text("After calibration (in use)")).to_be_hidden()


def test_another_count_of_elements_offers_to_drop_the_calibration(visit):
    page = visit("example=board")
    page.set("elements", "9")
    assert "rows for 8 elements" in page.problem
    page.press("Go on without the calibration")
    assert "calibration" not in page.address()
