"""An analyst's and a manager's whole rounds in headless Chromium, against a real server with no broker."""

import base64
import re
from datetime import datetime, timedelta

import pypdfium2
import pytest
from playwright.sync_api import expect

from tests.web.helpers import PASSWORD, statistics, stepped

DROP = """([name, content]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
    document.querySelector(".dropzone").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
UNLABELLED = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea, img")]
    .filter((each) => !each.labels?.length && !each.ariaLabel && !each.hasAttribute("alt"))
    .map((each) => each.outerHTML)"""
SIDEWAYS = """[document.documentElement, ...document.querySelectorAll(".scroll, .chart, nav")]
    .filter((each) => each.scrollWidth > each.clientWidth + 1)
    .map((each) => each.className + each.innerText.slice(0, 60))"""


pytestmark = pytest.mark.slow


@pytest.fixture
def page(store, window):
    """Logged in by keyboard, on the store with users."""
    _log_in(window, "editor")
    return window


def _follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def _press(page, name):
    page.get_by_role("button", name=name).first.click()


def _log_in(page, name):
    page.get_by_label("Name").fill(name)
    page.keyboard.press("Tab")
    page.keyboard.type(f"{PASSWORD}\n")
    expect(page.get_by_role("heading", name="Ranking")).to_be_visible()


def _upload(page, name, content):
    _follow(page, "Upload your first file")
    page.evaluate(DROP, [name, base64.b64encode(content).decode()])


def _tile(page, label):
    return page.locator(".tile", has_text=label).locator(".value")


def _drawn(page):
    expect(page.locator("#bench[aria-busy=false] .u-over").first).to_be_visible()


def _drag(page, start, end):
    """Between two shares of the chart's width."""
    _drawn(page)
    chart = page.locator(".u-over").first
    chart.hover()
    box = chart.bounding_box()
    page.mouse.move(box["x"] + start * box["width"], box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + end * box["width"], box["y"] + 30)
    page.mouse.up()


def _shown(page):
    return [
        datetime.fromisoformat(page.get_by_label(f"Show {end}").input_value()) for end in ("from", "until")
    ]


def _download(page, role, name):
    with page.expect_download() as download:
        page.get_by_role(role, name=name).first.click()
    return download.value


def test_an_analyst_from_an_empty_store_to_the_pdf(window):
    page = window
    _upload(page, "breeze.csv", stepped()["mast"])
    height = page.get_by_label("Height of Spd60m")
    expect(height).to_have_value("60")
    height.fill("61")
    _press(page, "Store and assess")
    expect(page.get_by_text("8,760 records stored")).to_be_visible()
    expect(page.locator(".subtitle")).to_contain_text("20, 40 and 61 m")
    before = _tile(page, "P50").inner_text()

    _follow(page, "1 finding to look at")
    _follow(page, "Open in the chart")
    _drawn(page)
    first, last = _shown(page)
    assert datetime(2023, 3, 1) < first < datetime(2023, 8, 1) < last
    _press(page, "Accept")
    expect(page.get_by_text("0 of 1 finding still open")).to_be_visible()

    _follow(page, "Series")
    page.get_by_label("Select").check()
    _drag(page, 0.1, 0.3)
    assert page.get_by_label("From", exact=True).input_value().startswith("2023-02-0")
    page.keyboard.type("mast leaning")
    page.get_by_label("Sensor", exact=True).select_option("All")
    _press(page, "Apply and assess")
    expect(page.locator("#outcome")).to_contain_text(
        re.compile(r"Mean wind.*→.*P50, MWh: [\d,]+ → ", re.DOTALL)
    )
    _follow(page, "Summary")
    expect(page.locator("[data-busy]")).to_have_count(0)
    p50 = _tile(page, "P50").inner_text()
    assert p50 != before

    page.get_by_label("This site").get_by_role("link", name="Farms").click()
    page.get_by_label("Turbines to place").fill("3")
    page.get_by_label("Corners").fill("0,0\n1500,0\n1500,1500\n0,1500")
    _press(page, "Add the farm")
    expect(page.get_by_text("Farm's P50").first).to_be_visible()

    page.goto("/sites/breeze")
    report = _download(page, "link", "Download PDF")
    assert report.suggested_filename == "breeze.pdf"
    text = " ".join(sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(report.path()))
    assert "mast leaning" in text and "breeze farm" in text and p50.split()[0] in text


def _add_user(page, name):
    page.get_by_label("Name").fill(name)
    for label in ("Password", "The same again"):
        page.get_by_label(label).fill(PASSWORD)
    _press(page, "Add the user")
    expect(page.get_by_role("table")).to_contain_text(name)


def test_a_manager_from_an_empty_store_to_an_investors_login(window):
    page = window
    _upload(page, "sites.csv", statistics(("Bay", 2, 5), ("Cape", 2, 7), ("Zq peak", 2, 9)))
    _press(page, "Store and assess")
    expect(page.get_by_role("table")).to_contain_text("Zq peak")
    _follow(page, "Manage")
    page.get_by_label("Name").fill("Coast")
    _press(page, "Make it")
    for name in ("Bay", "Cape"):
        page.get_by_label(name).check()
    _press(page, "Save the portfolio")
    _follow(page, "share it with a viewer")
    _add_user(page, "manager")
    page.get_by_label("Coast").check()
    page.get_by_label("Why").fill("due diligence")
    _add_user(page, "investor")
    _follow(page, "History")
    expect(page.get_by_role("row", name="Shared the portfolio")).to_contain_text(
        re.compile("manager.*due diligence")
    )
    _press(page, "Log out")

    _log_in(page, "investor")
    expect(page.locator(".ranking tbody th")).to_have_text(["Cape", "Bay"])
    assert "Zq" not in page.content() + _download(page, "link", "CSV of table").path().read_text()
    expect(page.get_by_role("link", name="Manage")).to_have_count(0)
    assert [page.request.get(address).status for address in ("/sites/zq-peak", "/users")] == [404, 403]
    page.locator(".markers circle").last.click()
    expect(page.locator(".emblem")).to_contain_text("rank 1 of 2")
    assert _download(page, "button", "PNG").path().read_bytes().startswith(b"\x89PNG")


def test_the_chart_zooms_reads_and_recalibrates_by_pointer_and_by_keyboard(page, visit):
    client = visit("editor")
    page.goto("/sites/ridge/series")
    page.get_by_label("Zq reference: Spd50m").check()
    expect(page.locator(".legend").first).to_contain_text("Zq reference")
    for _ in range(4):
        _drag(page, 0.4, 0.45)
    first, last = _shown(page)
    assert (last - first, first.month) == (timedelta(minutes=10), 6)
    for _ in range(2):
        page.go_back()
    expect(page.locator("#bench .status")).to_contain_text("1-hour records")
    assert _shown(page)[1] - _shown(page)[0] > timedelta(hours=20)

    _drawn(page)
    page.locator(".panes").focus()
    for key in ".[..]":
        page.keyboard.press(key)
    start, end = (page.get_by_label(name, exact=True).input_value() for name in ("From", "Until"))
    [trace] = client.get(f"/api/v1/sites/ridge/traces?sensor=Spd60m&from={start}&until={end}").json()[
        "traces"
    ]
    assert trace["records"] == 3
    expect(page.locator(".reading").first).to_have_text(f"{trace['values'][-2]:.2f}")
    assert _download(page, "button", "PNG").path().stat().st_size > 5000
    page.get_by_label("Sensor", exact=True).select_option("Spd60m")
    page.get_by_label("Action").select_option("recalibrate")
    page.get_by_label("Slope").fill("1.02")
    page.get_by_label("Reason").fill("certificate")
    page.keyboard.press("Enter")
    expect(page.locator("#outcome")).to_contain_text("Recalibrated Spd60m by × 1.02")
    _press(page, "Undo")
    expect(page.locator("#outcome")).to_contain_text("Undid this")
    assert client.get("/api/v1/sites/ridge/adjustments").json()["corrections"] == []


def test_pages_fit_a_phone_and_can_be_used_by_keyboard(page):
    page.set_viewport_size({"width": 360, "height": 740})
    results = [f"/results/{tab}" for tab in ("energy", "wind", "data", "history")]
    site = [f"/sites/ridge{tab}" for tab in ("", *results, "/series", "/scatter", "/findings", "/settings")]
    managing = (
        "/portfolios/north",
        "/users",
        "/users/2",
        "/account",
        "/settings",
        "/edits",
        "/alerts",
        "/jobs",
    )
    for address in ("/compare?site=ridge&site=bay", "/uploads", "/turbines", "/api", *managing, *site, "/"):
        page.goto(address)
        assert page.evaluate(SIDEWAYS) == [], address
        assert page.evaluate(UNLABELLED) == [], address
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()
    page.locator(".markers circle").last.click()
    expect(page.get_by_role("heading", name="Zq peak")).to_be_visible()
