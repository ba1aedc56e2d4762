"""Reports in a real browser."""

import shutil
from xml.etree import ElementTree

import netplace
import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from test_households import study
from test_plots import epidemic_on_uneven

A, B = "ws:n=2000,k=6,p=0.1,seed=1", "voronoi:n=30,seed=1"
HOSTILE = '</script><script>alert(1)</script><b>&"'


def observed():
    return netplace.embed(A, B, q=0.9, seed=2).ties


KINDS = {
    "embed": lambda: netplace.embed(A, B, q=0.5, seed=1),
    "settled": lambda: netplace.embed(A, B, like="rank", seed=1),
    "many": lambda: netplace.embed(A, B, q=0.5, runs=20, seed=1),
    "expect": lambda: netplace.expect(A, B, q=0.5, seed=1),
    "sweep": lambda: netplace.sweep(A, B, runs=10, seed=1),
    "calibrate": lambda: netplace.calibrate(A, B, q=0.1, seed=1),
    "fit": lambda: netplace.fit(B, ties=observed()),
    "compare": lambda: netplace.compare(A, B, q=0.1, ties=observed(), runs=200, seed=1),
    "spread": lambda: netplace.spread(A, B, q=0.5, beta=1, gamma=1, runs=10, seed=1),
    "households and measures": lambda: study(),
    "reproduce": lambda: netplace.reproduce(runs=10, seed=1),
    "layout": lambda: netplace.embed(A, nx.disjoint_union(nx.grid_2d_graph(20, 20), nx.empty_graph(3)), q=0.5, seed=1),
    "one place, no ties": lambda: netplace.embed([(1, 1)], [(1, 1)], q=0.5, runs=2, seed=1),
    "whole world": lambda: netplace.embed(
        A, pd.DataFrame({"id": [1, 2, 3, 4], "lon": [-179, -60, 20, 140], "lat": [60, -30, 0, -20]}), q=0.5, seed=1
    ),
}


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's report, and afterwards checks that it neither complained nor asked for anything."""
    page, troubles = browser.new_page(offline=True), []
    for event in ["console", "pageerror", "dialog"]:
        page.on(event, lambda trouble: troubles.append(str(trouble)))
    page.on("request", lambda request: request.url.endswith("/report.html") or troubles.append(request.url))

    def open_report(result):
        result.save(tmp_path / "run")
        page.goto((tmp_path / "run/report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert troubles == []


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_opens_cleanly_and_fits_a_phone(kind, show, tmp_path):
    page = show(result := KINDS[kind]())
    assert page.inner_text(".summary").startswith(result.record["sentences"][0])
    assert page.locator("figure").count() >= 2
    assert all(text.strip() for text in page.locator(".axis").all_text_contents())
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for figure in (tmp_path / "run/figures").iterdir():
        assert ElementTree.parse(figure).getroot().tag == "{http://www.w3.org/2000/svg}svg"
        assert "NaN" not in figure.read_text()


def test_hover_click_and_keys_tell_of_a_place_whose_name_stays_text(show, squares):
    squares.loc[0, "name"] = HOSTILE
    page = show(result := netplace.embed(A, squares, q=0.5, seed=1))
    places, readout = page.locator(".places path"), page.locator(".readout")
    places.first.hover()
    assert readout.inner_text().startswith(
        f"{HOSTILE} (00) People: {result.populations.population[0]} · Ties inside: {result.ties.ties[0]}"
    )
    places.nth(1).click()
    page.hover("h1")
    assert readout.inner_text().startswith("b (01)")
    page.keyboard.press("ArrowUp")
    assert readout.inner_text().startswith("c (02)")
    page.keyboard.press("Escape")
    assert readout.inner_text().startswith("Point at a place")


def test_a_click_shows_where_the_ties_of_a_place_go(show, squares):
    page = show(result := netplace.embed(A, squares, like="rank", seed=1))
    ties = result.ties_matrix().toarray()[8, :8]
    page.locator(".places path").nth(8).click()
    assert page.locator(".flows path").count() == (ties > 0).sum()
    most = ties.argmax()
    assert f"Most ties with {squares.name[most]} ({squares.code[most]}): {ties.max()}" in page.inner_text(".readout")
    page.locator(".places path").nth(8).click()
    assert page.locator(".flows path").count() == 0


def test_the_slider_moves_the_map(show):
    page = show(KINDS["sweep"]())
    slider, places = page.locator("input[type=range]"), page.locator(".places")
    assert slider.get_attribute("aria-valuetext") == "q = 0.5"
    before = places.inner_html()
    slider.press("End")
    assert page.locator(".frame:not([display=none]) > text").last.text_content() == "q = 1"
    assert places.inner_html() != before


def test_the_time_slider_shows_the_cases_so_far(show):
    result = netplace.spread(A, B, like="rank", r0=3, gamma=1, first_cases=5, period=1, runs=4, seed=1)
    page = show(result)
    timed = page.locator(".map", has=page.locator("input[type=range]"))
    so_far = result.cases.pivot_table("outbreak_cases", "time", "place", fill_value=0).cumsum()
    timed.locator("input").press("Home")
    for time in range(3):
        page.mouse.move(0, 0)
        timed.locator(".places path").nth(so_far.loc[time].idxmax() - 1).hover()
        shown = float(timed.locator(".readout").inner_text().split("Cases so far: ")[1])
        assert shown == pytest.approx(so_far.loc[time].max(), rel=0.005)
        timed.locator("input").press("ArrowRight")


def test_epidemic_maps_fade_small_places_and_tell_empty_from_unreached(show, squares):
    page = show(epidemic_on_uneven(squares))
    page.locator("input[type=range]").press("Home")
    assert page.locator(".map").count() == 3
    for figure in page.locator("figure", has=page.locator(".map")).all():
        *reached, unreached, empty = figure.locator(".places path").all()
        assert [place.get_attribute("fill-opacity") for place in reached] == [None] * 5 + ["0.45", "0.15"]
        meanings = figure.locator(".swatch + text").all_text_contents()
        key = dict(zip(meanings, [s.get_attribute("fill") for s in figure.locator(".swatch").all()], strict=True))
        assert unreached.get_attribute("fill") == key["Never reached"] != key["No residents"]
        assert empty.get_attribute("fill") == key["No residents"]
        assert "fewer than 20 residents" in figure.locator("figcaption").inner_text()


def test_circles_and_their_key_have_areas_in_proportion_to_the_cases(show, squares):
    figure = show(result := epidemic_on_uneven(squares)).locator("figure", has_text="Who it reaches")
    radii = [float(circle.get_attribute("r")) for circle in figure.locator(".cases circle").all()]
    sample = float(figure.locator(".cases-key circle").first.get_attribute("r"))
    counted = float(figure.locator(".cases-key + text").text_content())
    cases = result.cases.groupby("place").outbreak_cases.sum()
    assert radii == pytest.approx(list(sample * (cases / counted) ** 0.5), abs=0.15)


def test_the_us_counties_are_small_and_unsmeared(show, data, tmp_path):
    page = show(netplace.embed(A, data / "places/geojson-counties-fips.json", q=0.5, seed=1))
    assert (tmp_path / "run/report.html").stat().st_size < 5e6
    widths = page.locator(".places path").evaluate_all("shapes => shapes.map(shape => shape.getBBox().width / 9600)")
    assert len(widths) == 3221
    assert max(widths) < 0.1


def test_a_great_map_is_thinned_and_says_so(show, tmp_path):
    page = show(netplace.embed("er:n=100000,k=4", "voronoi:n=85000", q=0.5, seed=1))
    assert (tmp_path / "run/report.html").stat().st_size < 10e6
    assert (
        f"Thinned to {page.locator('.places path').count():,} of 85,000 places"
        in (tmp_path / "run/figures/map.svg").read_text()
    )


def test_the_curves_have_the_baseline_and_the_start_of_a_cordon_that_leaves_no_outbreak(show):
    result = netplace.spread(A, B, q=0.5, r0=2, gamma=1, between_places=0, cordon_from=0.25, runs=10, seed=1)
    assert result.large_outbreaks == 0
    assert 0 < (result.outbreaks.final_size_without_cordon >= 100).mean() < 1
    all_runs, outbreaks = show(result).locator("figure").all()[:2]
    for words in ["(a) Infectious", "cordon begins", "the same 10 runs", "begins at time 0.25"]:
        assert words in all_runs.text_content()
    lines = all_runs.locator("svg").first.locator("path[stroke-linecap]")
    *_, baseline, cordoned, _ = lines.evaluate_all("lines => lines.map(line => line.getBBox().height)")
    peaks = result.curves.infectious.max() / result.curves_without_cordon.infectious.max()
    assert cordoned / baseline == pytest.approx(peaks, rel=0.05)
    assert "With the cordon no run is an outbreak" in outbreaks.text_content()
    assert "infectious, with the cordon" not in outbreaks.text_content()


def test_misplaced_people_are_shown_for_single_runs_and_for_the_mean_that_the_theory_predicts(show):
    result = KINDS["sweep"]()
    figure, table = show(result).locator("figure", has_text="People in the wrong place"), result.tables["sweep"]
    assert "moves as a block" in figure.locator("figcaption").inner_text()
    marks = figure.locator("path[stroke-linecap]").evaluate_all("marks => marks.map(mark => mark.getBBox().height)")
    single, _, rings = marks[-3:]
    spans = table.max() - table.min()
    diameter = 8
    assert (rings - diameter) / single == pytest.approx(spans.misplaced_share_of_mean / spans.misplaced_share, abs=0.01)
