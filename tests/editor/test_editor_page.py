"""A day's work on the editor's page, in a real browser."""

import shutil
from contextlib import ExitStack

import pytest
from edited_rosters import held, saved, usual_roster
from playwright.sync_api import expect, sync_playwright
from serving import serving

import bdrp_tools as bdrp
from bdrp_tools.model.bundle import Bundle
from bdrp_tools.model.rota import Rota

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
ANN, BO, CY, DI, ED, MARKUP, OPEN = 0, 1, 2, 3, 4, 5, -1
DRIVERS = "driver,group\nAnn,\nBo,\nCy,weekends\nDi,weekends\nEd,\nZ<img src=x>,\n"
SHORT_REST = "Di, Sun 2027-01-10 to Mon 2027-01-11: 6:30 of rest, at least 11:00 (min_rest)"

expect.set_options(timeout=120_000)  # the solver may have to compile


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def file(tmp_path):
    return saved(usual_roster(tmp_path, drivers=DRIVERS), tmp_path / "roster.parquet")


@pytest.fixture
def opened(browser):
    """It fails if the page has an error, or asks for anything from elsewhere."""
    faults = []

    def open_(path):
        server = stack.enter_context(serving(path))
        page = stack.enter_context(browser.new_context(viewport={"width": 1366, "height": 768})).new_page()
        page.on("pageerror", faults.append)
        page.on("request", lambda it: it.url.startswith(server.address) or faults.append(it.url))
        page.goto(server.address)
        expect(cell(page, 0, 0)).to_be_visible()
        return page

    with ExitStack() as stack:
        yield open_
    assert faults == []


def cell(page, row, day):
    return page.locator(f"#cell_{row}_{day}")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def click(page, name):
    page.get_by_role("button", name=name).first.click()


def test_by_keyboard_alone(opened, file):
    page, before = opened(file), held(bdrp.read(file))
    expect(cell(page, ANN, 0).get_by_text("E")).to_have_css("background-color", "rgb(253, 240, 194)")
    press(page, *["ArrowRight"] * 7, "Shift+ArrowRight", "Space")
    expect(cell(page, ED, 7)).to_contain_text("✓")
    expect(cell(page, DI, 7)).to_have_attribute("title", "off\nmay not go here: " + SHORT_REST)
    press(page, *["ArrowDown"] * 4, "Space")
    expect(cell(page, ED, 8)).to_have_text("E")

    press(page, "Escape", "ArrowUp", "Enter")  # Di's Monday, after a late Sunday
    expect(page.get_by_role("dialog")).to_be_visible()
    press(page, "e", "Enter")
    expect(page.locator("#verdict")).to_contain_text(SHORT_REST)
    expect(cell(page, DI, 6)).to_contain_class("broken")
    expect(page.locator("#reason")).to_be_focused()
    page.keyboard.type("volunteered\n")
    expect(cell(page, DI, 7)).to_contain_class("accepted locked")

    press(page, "Control+z")
    expect(cell(page, DI, 7)).to_have_text("")
    press(page, "Control+y", "ArrowUp", "l")
    expect(cell(page, CY, 7)).to_contain_class("locked")
    press(page, "ArrowUp", "a")
    expect(page.get_by_role("dialog")).to_be_visible()
    press(page, "Enter")
    expect(cell(page, BO, 7)).to_have_text("sick")
    press(page, "ArrowUp", "ArrowUp", "Enter")
    expect(page.locator(".offer").first).to_be_focused()
    press(page, "Enter")
    expect(page.locator("#figures")).to_contain_text("All covered")

    page.reload()
    expect(page.locator("#period")).to_contain_text("not saved")
    assert held(bdrp.read(file)) == before
    press(page, "Control+s")
    expect(page.locator("#verdict")).to_contain_text("Saved")
    after = bdrp.read(file)
    assert held(after) - before >= {("Di", 7, "E"), ("Ed", 8, "E")}
    expect(page.locator("#figures")).to_contain_text(f"Cost {bdrp.summarize(after)['cost']:,.0f}")


def test_by_mouse_to_a_proposal_and_publishing(opened, file):
    page = opened(file)
    click(page, "Publish…")
    click(page, "Save and publish")
    expect(page.locator("#verdict")).to_contain_text("Saved and published")
    cell(page, ANN, 1).drag_to(cell(page, MARKUP, 1))
    expect(cell(page, MARKUP, 1)).to_have_text("E")
    expect(page.locator("#verdict")).to_contain_text("Z<img src=x>")
    cell(page, BO, 2).drag_to(cell(page, OPEN, 2))
    cell(page, OPEN, 2).get_by_text("L").click()
    page.locator(".offer", has_text="Cy").click()
    expect(cell(page, CY, 2)).to_have_text("L")

    cell(page, BO, 9).click()
    click(page, "Day off")
    click(page, "Lock")
    expect(cell(page, BO, 9)).to_contain_class("locked")
    click(page, "Solve the rest")
    page.get_by_role("dialog").get_by_role("button", name="Solve").click()
    expect(page.locator("#solver")).to_contain_text("A proposal: 1 day changes")
    expect(page.locator(".proposed")).to_have_text("L")
    click(page, "Take it")
    expect(page.locator("#verdict")).to_contain_text("1 fewer uncovered")
    expect(cell(page, BO, 9)).to_have_text("")

    click(page, "Publish…")
    with page.expect_download() as download:
        page.get_by_role("link", name="The slips").click()
    assert download.value.path().read_text("utf-8").count("<article") >= 4
    click(page, "Close")
    page.locator("#group").select_option("weekends")
    expect(page.locator(".body .name")).to_have_text(["Cy", "Di"])
    page.locator("#search").fill("dÍ")
    expect(page.locator(".body .name")).to_have_text(["Di"])
    assert page.locator("img").count() == 0


def test_a_rota(opened, file):
    instance = bdrp.read(file).instance
    early, late = ([instance.duty_index[day, name] for day in range(7)] for name in "EL")
    lines = (
        (*early[:5], None, None),
        (*late[:5], None, None),
        *((None,) * 5 + tuple(it[5:]) for it in (early, late)),
    )
    page = opened(saved(Bundle("rota", instance, rota=Rota((*lines, (None,) * 7))), file))
    cell(page, 0, 0).drag_to(cell(page, 4, 0))
    expect(cell(page, 3, 6)).to_contain_class("broken")
    click(page, "Leave it")
    cell(page, 0, 2).click()
    press(page, "Delete")
    cell(page, OPEN, 2).get_by_text("E").click()
    page.locator(".offer", has_text="Line 5").click()
    expect(cell(page, 4, 2)).to_have_text("E")
    click(page, "Save")
    expect(page.locator("#verdict")).to_contain_text("Saved")
    assert bdrp.read(file).rota.lines[4][2] == early[2]
