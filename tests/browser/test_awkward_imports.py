"""Files that leave something open, through the Import dialog."""

from playwright.sync_api import expect

from tests.browser.dialogs import accept, button, dialog, upload
from tests.library.files import solver_files as write

LINE = "geometry=periodic&elements=2&sector=&null=0.9&samples=10"


def test_the_gaps_of_a_measurement_are_skipped_on_request(visit):
    page = visit(LINE)
    box = dialog(page, "Import")
    upload(box, "range.csv", b"pan,re,im\n-90,0.1,0\n-20,0.9,\n0,1,0\n90,0.1,0\n")
    button(box, "Skip the rows with gaps").click()
    expect(box).to_contain_text("Rows with gaps were skipped (1 of 4)")
    accept(page, box)
    assert page.problem == ""
    page.page.wait_for_url("**element=given*")


def test_an_unstated_impedance_is_typed_in(visit):
    page = visit(LINE)
    box = dialog(page, "Import")
    upload(box, "a.s2p", b"!Data is not renormalized\n# GHz S MA\n1 .1 0 .2 0 .2 0 .1 0\n")
    expect(box.locator(".wanted label")).to_have_text("Ports' impedance, Ω")
    expect(button(box, "Use this S-matrix")).to_be_disabled()
    box.get_by_label("Ports' impedance").fill("75")
    expect(box.locator(".facts")).to_contain_text("75 Ω")
    accept(page, box)
    assert page.problem == ""
    page.page.wait_for_url("**coupling=given*")


def test_a_report_over_theta_and_phi_becomes_the_far_field(visit):
    page = visit(LINE)
    box = dialog(page, "Import")
    upload(box, "report.csv", write.field_table(write.source()))
    expect(box.locator(".facts")).to_contain_text("table over θ and φ")
    accept(page, box)
    assert page.problem == ""
