import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from conjcheck.report import html_form, json_form

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
REPORT = json_form.read(Path(__file__).parent.parent / "fixtures" / "schema-1.json")


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        assert not os.environ.get("CONJCHECK_REQUIRE_BROWSER"), "there is no chromium on PATH"
        pytest.skip("there is no chromium on PATH, so the page is not tested in a browser")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def show(browser, tmp_path):
    problems = []

    def show(report=REPORT, **options):
        file = tmp_path / "report.html"
        file.write_text(html_form.render(report), encoding="utf-8")
        page = browser.new_page(offline=True, **options)
        for event in ("pageerror", "dialog", "requestfailed"):
            page.on(event, lambda problem: problems.append(problem))
        page.goto(file.as_uri())
        return page

    yield show
    assert not problems


def visible(page):
    return page.locator("article:visible").evaluate_all("claims => claims.map(claim => claim.id)")


def test_the_first_screen_says_what_needs_attention(show):
    page = show()
    assert page.locator("h1").inner_text().startswith("FAIL")
    assert visible(page)[:3] == ["geometric", "broken", "pole"]
    assert page.locator("#geometric").bounding_box()["y"] < 500
    assert page.locator("#geometric math").first.bounding_box()["height"] > 10
    assert "undecided" in page.locator("#pole .badge").inner_text()
    assert "geometric" in page.locator("#corollary .warning").inner_text()
    assert page.locator("section:has(#open) h2").inner_text().startswith("Open conjectures")
    assert page.locator("section:has(#printed) h2").inner_text().startswith("Confirmed misprints")


def test_search_and_filters_by_keyboard(show):
    page = show()
    page.keyboard.press("/")
    page.keyboard.type("theorem 2")
    assert visible(page) == ["product"]
    page.fill("input", "")
    page.select_option("[name=look]", "undecided")
    assert visible(page) == ["pole"]
    page.evaluate("location.hash = 'product'")
    page.wait_for_selector("#product:visible")


def test_choosing_a_claim_in_the_graph(show):
    page = show()
    page.locator('svg [data-id="product"]').focus()
    page.keyboard.press("Enter")
    assert page.locator(".chosen").inner_text().splitlines() == [
        "Chosen: product",
        "Needed for 1: corollary",
        "Rests on 1: geometric",
    ]


def test_on_a_phone_in_the_dark_without_scripts(show):
    page = show(
        viewport={"width": 340, "height": 600}, color_scheme="dark", java_script_enabled=False
    )
    assert len(visible(page)) == len(REPORT.claims)
    page.locator("#geometric summary").click(position={"x": 5, "y": 5})
    assert page.locator("#geometric pre").is_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340
    assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(22, 24, 28)"
    page.emulate_media(media="print")
    assert page.evaluate("getComputedStyle(document.body).color") == "rgb(29, 31, 35)"


def test_a_thousand_claims_with_hostile_titles(show):
    title = "</style></script><script>alert(1)</script><img src=x onerror=alert(1)>"
    claims = [
        replace(REPORT.claims[1], id=f"c{k}", title=title, uses=[f"c{k // 2}"][: k > 0])
        for k in range(1000)
    ]
    page = show(replace(REPORT, claims=claims))
    page.fill("input", "c999")
    assert visible(page) == ["c999"]
    assert title in page.locator("#c999 h3").text_content()
