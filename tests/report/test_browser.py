"""The report in headless Chromium: drawn, silent and offline."""

import re
import shutil
from contextlib import contextmanager

import pytest

from tests.processes import HUNG_AFTER_S
from tests.report.pages import HOSTILE, changed
from tests.sites import value
from windvitals.report.page import render
from windvitals.tasks.outputs.explain import write_explanation

FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
FARM_CHARTS = {
    *("map", "heat", "raw", "fleet", "waterfall", "control", "coverage", "ageing", "yield"),
    *("event-placebos", "event-bins", "event-months"),
}
# The charts in which Plotly has put a point, a line or an image.
DRAWN = """() => [...document.querySelectorAll(".chart")]
    .filter((chart) => chart.querySelector(".cartesianlayer :is(.point, .js-line, image)"))
    .map((chart) => chart.dataset.chart)"""
OVERFLOW_PX = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("install Chromium and put it on PATH")
    api = pytest.importorskip("playwright.sync_api")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=FLAGS, timeout=1000 * HUNG_AFTER_S
        )


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report from disk, and fails on any console message, error or further request."""

    @contextmanager
    def open_report(html, width=1280, **options):
        file, complaints = tmp_path / "report.html", []
        file.write_text(html, encoding="utf-8")

        def note_request(request):
            if request.url != file.as_uri() and not request.url.startswith(("data:", "blob:")):
                complaints.append(request.url)

        viewport = {"width": width, "height": 800}
        with browser.new_context(viewport=viewport, offline=True, **options) as context:
            context.set_default_timeout(1000 * HUNG_AFTER_S)
            page = context.new_page()
            page.on("console", lambda message: complaints.append(message.text))
            page.on("pageerror", lambda error: complaints.append(error.stack))
            page.on("request", note_request)
            page.goto(file.as_uri())
            yield page
        assert complaints == []

    return open_report


def pick(page, place):
    page.select_option("#picker", str(place))
    page.wait_for_url(f"**#turbine-{place}")
    name = page.locator("#picker option:checked").text_content().removesuffix(" ▲")
    page.locator("#picked .name", has_text=name).wait_for()


def test_a_picked_turbine_is_drawn_without_error_or_network(opened, demo_report):
    with opened(demo_report) as page:
        assert page.text_content("#picked .name") == "T03"
        pick(page, 0)
        assert page.text_content("#picked .name") == "T01"
        own = ["scatter", "deviation", "index", "dynamic"]
        assert sorted(page.evaluate(DRAWN)) == sorted([*FARM_CHARTS, *own])
        assert page.locator('[data-chart="scatter"] .scatterlayer .point').count() == 31 * 144

        titles = page.locator(".chart :is(.xtitle, .ytitle, .y2title)").all_text_contents()
        assert len(titles) == 29
        assert all(re.search(r"\(.+\)$|^Month$", title) for title in titles), titles

        sizes = page.evaluate("document.querySelector('[data-chart=map]').data[0].marker.size")
        assert set(sorted(range(8), key=sizes.__getitem__)[:2]) == {2, 4}

        gearbox = page.get_by_text("Gearbox bearing damage")
        assert not gearbox.is_visible()
        page.get_by_text("Last 12 months", exact=True).click()
        assert gearbox.is_visible()
        assert "Derating" in page.text_content('[data-chart="waterfall"]')

        page.click("#ranking thead th:first-child")
        assert page.locator("#ranking tbody a").all_text_contents()[:2] == ["T01", "T02"]
        page.click("#summary a:text('T05')")
        page.locator("#picked .name", has_text="T05").wait_for()


def test_the_first_screen_needs_no_javascript(opened, demo_report):
    with opened(demo_report, width=390, java_script_enabled=False) as page:
        for selector in ("#energy", "#availability", "#lost", "#verdict", ".current li >> nth=1"):
            box = page.locator(selector).bounding_box()
            assert box["y"] + box["height"] < 800, selector


def test_markup_in_names_is_shown_as_text_on_a_phone(opened, awkward_site):
    with opened(render(awkward_site / "out"), width=360) as page:
        pick(page, 0)
        assert page.text_content("#picked .name") == HOSTILE
        for place in (
            "h1",
            "#summary",
            "#ranking",
            ".alarms",
            "[data-chart=map]",
            "[data-chart=heat]",
        ):
            assert HOSTILE in page.text_content(place), place
        assert page.evaluate(OVERFLOW_PX) == 0

        pick(page, 2)
        assert page.text_content("#picked .name") == "T03"
        assert "stopped" in page.text_content('[data-chart="scatter"] .legend')


def test_a_single_turbine_and_month_is_drawn_and_fits_on_paper(opened, lone_site):
    with opened(render(lone_site / "out")) as page:
        drawn = {"map", "heat", "raw", "waterfall", "coverage", "scatter", "deviation", "index"}
        assert set(page.evaluate(DRAWN)) >= drawn
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        widths_px = page.eval_on_selector_all(".main-svg", "all => all.map(s => s.clientWidth)")
        assert max(widths_px) <= 182 / 25.4 * 96


def test_high_frequency_results_alone_are_drawn(opened, high_frequency_site):
    with opened(render(high_frequency_site / "out")) as page:
        assert page.evaluate(DRAWN) == ["dynamic"]


def test_an_added_section_brings_its_script_and_style(opened, bird_report):
    with opened(bird_report) as page:
        assert set(page.evaluate(DRAWN)) > {*FARM_CHARTS, "birds"}
        birds = page.evaluate("document.querySelector('[data-chart=birds]').data[0].y")
        assert birds == [None, 3, 4, None, None, None, None, None]
        assert page.eval_on_selector(".birds", "p => getComputedStyle(p).fontStyle") == "italic"


def test_a_finding_opens_on_its_charts_and_closes_on_none(opened, demo_report):
    with opened(demo_report, width=390) as page:
        assert "exhibit" not in page.evaluate(DRAWN)
        page.click("#summary .current li:first-child .cost")
        page.locator("#summary .chart .annotation", has_text="Onset").first.wait_for()
        assert page.evaluate(DRAWN).count("exhibit") == page.locator("#summary .chart").count() >= 5
        assert page.evaluate(OVERFLOW_PX) == 0
        page.click("#summary .current li:first-child .cost")
        page.locator("#summary .chart").first.wait_for(state="detached")


def test_a_findings_own_page_is_drawn_offline_and_fits_on_paper(opened, demo_site, tmp_path):
    finding_id = value(demo_site, "SELECT finding_id FROM findings WHERE cause = 'yaw'")
    file, *_ = write_explanation(changed(demo_site, tmp_path / "out", months=()), finding_id)
    with opened(file.read_text(encoding="utf-8")) as page:
        assert len(page.evaluate(DRAWN)) == page.locator(".chart").count() >= 5
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        widths_px = page.eval_on_selector_all(".main-svg", "all => all.map(s => s.clientWidth)")
        assert max(widths_px) <= 91 / 25.4 * 96


def test_the_details_are_drawn_when_opened_and_stay_open_for_the_next_turbine(opened, demo_report):
    with opened(demo_report, width=390) as page:
        page.click("#farm-details summary")
        page.click("#turbine-details summary")
        pick(page, 0)
        page.locator('[data-chart="drift"] .point').first.wait_for()
        wanted = {"methods", "points", "drift", "farm-curve", "farm-predictions"}
        assert set(page.evaluate(DRAWN)) > wanted
        assert page.evaluate(OVERFLOW_PX) == 0
