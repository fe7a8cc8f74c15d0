import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from depot_fixtures import HOSTILE, PLAN, STAGES, crowd, repaired, solved, week

from bdrp_tools.model.bundle import Bundle, Point, Stage
from bdrp_tools.model.instance import Duty
from bdrp_tools.report.facts.duty_types import looks_of
from bdrp_tools.report.facts.view import View
from bdrp_tools.report.formats import render
from bdrp_tools.report.pages.chart import HEIGHT, convergence

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1280,900"),
)
HELPERS = """
const all = (selector) => [...document.querySelectorAll(selector)];
const shown = (selector) => all(selector).filter((e) => e.offsetParent).map((e) => e.textContent);
const find = (text) => {
  const box = document.querySelector("input[type=search]");
  box.value = text;
  box.dispatchEvent(new Event("input"));
  return shown(".grid [data-driver] th");
};
"""


@pytest.fixture
def browse(tmp_path):
    """Opens a page in headless Chromium, and returns the value of a JavaScript expression."""
    if CHROMIUM is None:
        pytest.skip("Chromium is not on PATH")

    def evaluate(view, expression):
        probe = f"<script>{HELPERS} document.body.dataset.result = JSON.stringify({expression});</script>"
        page = tmp_path / "page.html"
        page.write_text(render([view], "html").replace("</body>", probe + "</body>"), "utf-8")
        as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
        command = [
            CHROMIUM,
            *FLAGS,
            *as_root,
            f"--user-data-dir={tmp_path / 'profile'}",
            "--dump-dom",
            page.as_uri(),
        ]
        dom = subprocess.run(command, capture_output=True, check=True, encoding="utf-8", timeout=120).stdout
        return json.loads(html.unescape(re.search(r'data-result="([^"]*)"', dom)[1]))

    return evaluate


def test_in_a_browser_names_stay_text_and_the_search_finds_them(browse):
    everyone, accented, markup, nobody, hours, injected, again = browse(
        crowd(),
        """[find(""), find("ni bhr"), find("<B>"), find("zzz"), (find("007"), shown(".hours tbody th")),
            all(".grid b, .grid i, .grid r").length, find("")]""",
    )
    assert everyone == again == list(HOSTILE) and injected == 0
    assert (accented, markup, nobody, hours) == (["Ní Bhriain"], ["<b>x</b>"], [], ["007"])


def test_in_a_browser_600_drivers_fit_the_window_and_can_be_searched(browse):
    view = crowd([f"D{number:03d}" for number in range(600)], days=28)
    overflow = "document.documentElement.scrollWidth > innerWidth"
    assert browse(view, f'[find("").length, {overflow}, find("d599")]') == [600, False, ["D599"]]


def test_the_page_loads_nothing_whatever_the_file():
    for views in ([repaired()], [solved({})], [View(Bundle("instance", week()))], [solved(), crowd()]):
        page = render(views, "html", private=True)
        assert not re.search(r'\bsrc=|href="[^#]|url\(|@import', page) and "default-src 'none'" in page
        assert "<b>x</b>" not in page


def test_the_page_shows_the_gap_the_limits_and_what_is_wrong():
    page = render([solved()], "html", private=True)
    assert "1.82%" in page and "18:00<small> of 40:00" in page and 'class="line bound"' in page
    page = render([solved({"Ana": [(0, "Night"), *PLAN["Ana"][1:]]})], "html", private=True)
    assert "41:00<small> of 40:00, over" in page and "4:00 of rest, at least 11:00" in page
    assert 'id="uncovered"' in page and "longer search may help" in page


def test_a_repairs_past_is_history_and_not_uncovered():
    page = render([repaired()], "html", private=True)
    assert 'class="uncovered"' not in page and "past early" in page
    assert page.count("<article") == 2 and "1 of 2 met" in page


def test_sixteen_types_differ_in_their_bars_and_any_number_in_colour():
    duties = [Duty("A", 0, 300, 780, 480, 480, type=f"{number:02d}") for number in range(60)]
    assert len({(look.place, look.stroke) for look in looks_of(duties[:16]).values()}) == 16
    assert len({look.fill for look in looks_of(duties).values()}) == 60


def test_a_usual_type_keeps_its_look_beside_the_depots_own():
    late = Duty("A", 0, 900, 1380, 480, 480)
    looks = looks_of([late, replace(late, start=800, type="school")])
    assert looks["late"] == looks_of([late])["late"]
    assert (looks["school"].meaning, looks["school"].stroke) == ("starts 13:20", "dashed")


def test_the_chart_shows_a_small_gap_and_names_both_ends():
    trace = (Point(0, 0, bound=25_000.0, master=30_000.0), Point(1, 1, 25_010.0, 0, 25_000.0))
    chart = convergence((Stage("bdrp-searchcol", trace=trace),))
    assert chart.ends["bound"][1] - chart.ends["cost"][1] > HEIGHT / 10
    assert chart.finals == {"bound": "bound 25,000", "cost": "cost 25,010"}
    short = Stage("bdrp-ga", trace=(Point(0, 0, 900.0, 3), Point(1, 1, 950.0, 2)))
    assert convergence((short,)).finals == {"partial": "2 uncovered"}


def test_the_chart_keeps_the_final_cost_above_the_bound_and_in_view():
    chart = convergence(STAGES)
    assert 0 < chart.ends["cost"][1] < chart.ends["bound"][1] < HEIGHT
    assert [tick.label for tick in chart.stages] == ["bdrp-cg", "bdrp-ga"]
    assert convergence((Stage("bdrp-ga"),)) is None
    assert convergence((Stage("bdrp-ga", trace=(Point(0, 0, 0.0, 0),)),)).ends["cost"][1] == HEIGHT / 2
