"""Follows the guides on the dashboard, as a reader would: by the labels that they print."""

import re

from tests.browser.dialogs import button, dialog, upload
from tests.manual import ROOT, files_shown

GUIDES = ROOT / "docs" / "guides"


def tables_of_controls(guide):
    """Each table headed Control and Value, as a list of rows by heading."""

    def cells(line):
        return [cell.strip(" `") for cell in line.split("|")[1:-1]]

    text = (GUIDES / f"{guide}.md").read_text(encoding="utf-8")
    tables = []
    for table in re.findall(r"^\| Control \| Value \|.*\n(?:\|.*\n)+", text, re.M):
        headings, _, *rows = map(cells, table.splitlines())
        tables.append([dict(zip(headings, row, strict=True)) for row in rows])
    return tables


def fill(page, table):
    """Sets each control of the table, which must be in the group that the table names."""
    for row in table:
        scope = page.page
        if row.get("Group"):
            title = page.page.locator("summary", has_text=row["Group"])
            scope = page.page.locator("details", has=title)
            if scope.get_attribute("open") is None:
                title.click()
        label = scope.locator("label:visible").filter(
            has_text=re.compile(f"^{re.escape(row['Control'])}$")
        )
        page.set(label.get_attribute("for"), row["Value"])


def import_file(page, guide, name):
    box = dialog(page, "Import")
    upload(box, name, files_shown(GUIDES / f"{guide}.md")[name].encode())
    return box


def first_null(page):
    (design,) = tables_of_controls("first-null")
    fill(page, design)


def own_array(page):
    errors, method = tables_of_controls("own-array")
    box = import_file(page, "own-array", "array.csv")
    box.get_by_label("Frequency", exact=True).fill("10GHz")
    box.get_by_label("Tolerance δ").fill("0.1mm")
    button(box, "Use my weights as they are").click()
    box.wait_for(state="hidden")
    page.settle()
    fill(page, errors)
    fill(page, method)


def specification(page):
    (design,) = tables_of_controls("specification")
    fill(page, design)
    page.press("Tolerance")


def measured_unit(page):
    hardware, rounding = tables_of_controls("measured-unit")
    fill(page, hardware)
    box = import_file(page, "measured-unit", "unit.csv")
    button(box, "Use this calibration").click()
    box.wait_for(state="hidden")
    page.settle()
    fill(page, rounding)


def scan(page):
    design, beams = tables_of_controls("scan")
    fill(page, design)
    page.press("Scan")
    fill(page, beams)


def layout(page):
    (design,) = tables_of_controls("layout")
    fill(page, design)
    page.press("Layout")


def own_lesson(page):
    """The server must have the guide's lesson file."""
    page.press("Lessons")
    page.page.get_by_role("link", name="A longer array").click()
    page.press("N = 32")


STEPS = {
    "first-null": first_null,
    "own-array": own_array,
    "specification": specification,
    "measured-unit": measured_unit,
    "scan": scan,
    "layout": layout,
    "class": own_lesson,
}
