"""A lecturer saves a lesson from the dashboard, and serves it."""

from playwright.sync_api import expect

from tests.browser.dialogs import button, dialog, downloaded
from tests.browser.servers import Server

MARKUP = "<b>bold</b> & *more*"
WORDS = ("title", "figures", "text", "try", "answer", "caveat")


def test_a_saved_lesson_is_served_with_its_pins_and_its_words_stay_text(visit, tmp_path):
    page = visit("delta=0.1")
    page.press("Pin")
    page.set("delta", 0.3)
    table = page.text(".pins")
    box = dialog(page, "Share")
    box.get_by_label("Title of the lesson").fill("Größe 1")
    (tmp_path / "a.toml").write_bytes(downloaded(page, button(box, "Save as a lesson")))
    (tmp_path / "b.toml").write_text(
        f'source = "{MARKUP}"\n[[lesson]]\nkey = "marked"\n'
        + "".join(f'{key} = "{MARKUP}"\n' for key in WORDS)
        + f"equation = '\\text{{<b>x</b>}}'\nsteps = {{ '{MARKUP}' = {{}} }}"
    )
    with Server("--lessons", str(tmp_path)) as server:
        served = visit("view.tab=lessons", url=server.url)
        assert served.text(".chapters").count(MARKUP) == 3
        served.page.get_by_role("link", name="Größe 1").click()
        expect(served.page.locator(".lesson h2")).to_have_text("Größe 1")
        served.settle()
        assert served.text(".pins") == table.replace("Pinned", "Pinned (Tolerance δ: 0.1)")
        assert "Try:" not in served.text(".lesson")
        served.press("Tolerance δ: 0.1")
        assert served.value("delta") == "0.1"
        served.page.get_by_role("link", name="Next lesson").click()
        served.press("Answer")
        served.page.locator(".equation svg").first.wait_for()
        assert served.text(".lesson").count(MARKUP) == len(WORDS) + 2
        assert served.page.locator("b").count() == 0
        assert "Traceback" not in server.log
        served.page.close()
