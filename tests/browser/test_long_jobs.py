"""The page says when a job will take minutes."""

from playwright.sync_api import expect


def test_the_first_figures_of_a_linked_job_replace_the_word_loading(visit):
    dashboard = visit()
    page = dashboard.page
    page.goto("about:blank")
    page.goto(f"{dashboard.url}#v=2&elements=400&aperture=400&samples=1000000&view.tab=tolerance")
    page.locator(".figure").first.wait_for()
    assert page.locator(".loading").is_hidden()
    dashboard.press("Stop")


def test_the_tolerance_screen_warns_of_a_long_job_until_it_is_stopped(visit):
    dashboard = visit("elements=400&aperture=400")
    dashboard.press("Tolerance")
    page = dashboard.page
    notice = dashboard.page.locator(".long")
    expect(notice).to_be_hidden()
    page.locator("details", has=(box := page.locator('[id="samples"]'))).locator("summary").click()
    box.fill("1000000")
    box.press("Enter")
    expect(notice).to_contain_text("minutes. Stop ends it")
    page.get_by_role("button", name="Stop").click()
    expect(notice).to_be_hidden()
