import pytest
from playwright.sync_api import expect

from tests.services.terrain.making import lib
from tests.web.farming import HILL, LAYOUT, TURBINE, add_pair
from tests.web.helpers import crawl, submit, words
from tests.web.test_browser import UNLABELLED, page
from windsite.services.farms import listing
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.services.worker.clock import work_here

__all__ = ["page"]
pytestmark = pytest.mark.slow


def test_a_limited_viewer_learns_nothing_of_other_stations_from_farms_or_atlases(visit, store):
    ingest(store, lib("9.5,35.0,0").encode(), "a.lib", IngestRequest(station="Zq atlas"))
    work_here(store)
    add_pair(store, hill=True, other_masts={"Zq peak": (0, 0)})
    add_pair(store, "Zq farm", "Zq peak")
    assert "Zq peak" in words(visit("viewer").get("/farms/pair"))
    assert "Zq atlas" in words(visit("viewer").get("/sites/bay/results/wind"))
    north = visit("north")
    starts = (
        "/farms?farm=pair",
        "/api/v1/farms",
        "/api/v1/reports/sites/ridge.html",
        "/sites/bay/results/wind",
    )
    found = crawl(
        north,
        *starts,
        "/api/v1/sites/bay",
        "/api/v1/sites/ridge",
        skip=r"^/(?!farms|api/v1/(farms|sites/\w+$|reports/.*html)|sites/bay/results/wind$)",
    )
    assert {"/farms/pair", *starts} <= found.keys()
    assert [
        address
        for address, answer in found.items()
        if b"zq" in answer.content.lower() and "export" not in address and "reports" not in address
    ] == []
    assert "Zq " not in found[starts[2]].text
    hidden, absent = north.get("/farms/zq-farm"), north.get("/farms/zq-none")
    assert (hidden.status_code, hidden.text) == (absent.status_code, absent.text)


def test_without_scripts_corners_are_typed_and_a_refusal_keeps_them(visit, store):
    client, form = visit("editor"), ("/sites/ridge/farms", "/farms")
    crossed = submit(client, *form, corners="0,0\n900,900\n900,0\n0,900", count="2", name="<b>Top")
    assert (crossed.status_code, "900,900" in crossed.text, "<b>" in crossed.text) == (422, True, False)
    added = submit(client, *form, corners="0,0\n900,0\n900,900\n0,900", count="2", name="<b>Top")
    address = added.headers["location"]
    assert "waiting its turn" in words(client.get(address))
    work_here(store)
    moved = submit(client, address, "/move", x_m="450", y_m="450")
    answer = client.get(moved.headers["location"])
    assert "P50 went from" in words(answer)
    assert "<b>" not in answer.text + client.get("/farms?farm=b-top").text


def _is_tidy(page):
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate(UNLABELLED) == []
    page.set_viewport_size({"width": 1280, "height": 900})


def _place(store, name, index=0):
    turbine = listing.farm(store, name).plan.layout[index]
    return turbine.x_m, turbine.y_m


def test_an_area_is_drawn_on_the_terrain_searched_changed_and_compared(page, store):
    page.goto("/sites/ridge/farms")
    page.get_by_label("Name of the farm").fill("Top")
    page.get_by_label("Turbines to place").fill("3")
    page.get_by_label("Mast", exact=True).fill("-1500,0")
    page.get_by_label("Terrain", exact=True).set_input_files(
        {"name": "h.asc", "mimeType": "", "buffer": HILL}
    )
    expect(page.get_by_text("Contours every")).to_be_visible()
    _is_tidy(page)
    sheet = page.locator(".farm-map")
    box = sheet.bounding_box()
    for x, y in ((0.55, 0.25), (0.85, 0.25), (0.85, 0.75), (0.55, 0.75)):
        sheet.click(position={"x": x * box["width"], "y": y * box["height"]})
    expect(page.get_by_text("4 corners")).to_be_visible()
    page.get_by_role("button", name="Add the farm").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(page.get_by_text("Farm's P50")).to_be_visible()
    _is_tidy(page)

    before, turbine = _place(store, "Top"), page.locator(".turbine circle:not(.grip)").first
    turbine.hover()
    middle = page.locator(".area").bounding_box()
    page.mouse.down()
    page.mouse.move(middle["x"] + 0.2 * middle["width"], middle["y"] + middle["height"] / 2, steps=3)
    page.mouse.up()
    expect(page.get_by_text("P50 went from")).to_be_visible()
    assert _place(store, "Top") != before
    with page.expect_navigation():
        page.get_by_role("button", name="Move it back").click()
    assert _place(store, "Top") == before

    page.get_by_text("Try a variant").click()
    page.get_by_label("Hub height").fill("140")
    page.get_by_role("button", name="Add the variant").click()
    expect(page.get_by_role("row", name="Hub height, m")).to_contain_text("140")
    _is_tidy(page)


def test_the_keyboard_alone_draws_an_area_and_moves_a_turbine(page, store):
    page.goto("/sites/ridge/farms")
    page.locator(".farm-map").focus()
    for key in ("Right", "Right", "Up", "Left"):
        page.keyboard.press(f"Shift+Arrow{key}")
        page.keyboard.press("Enter")
    page.keyboard.press("Backspace")
    expect(page.get_by_label("Corners")).to_have_value("500,0\n1000,0\n1000,500")

    add_pair(store)
    page.goto("/farms/pair")
    page.locator(".turbine[tabindex='0']").focus()
    for key in ("ArrowUp", "PageDown", "Shift+ArrowUp", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_text("T2 is moved")).to_be_visible()
    assert (_place(store, "Pair"), _place(store, "Pair", 1)) == ((0, 0), (610, 100))
    expect(page.locator(".turbine[data-name=T2]")).to_be_focused()


def test_an_uploaded_layout_needs_no_drawing(page, store):
    page.goto("/sites/ridge/farms")
    page.get_by_label("Turbine", exact=True).select_option(TURBINE)
    page.get_by_label("Layout", exact=True).set_input_files(
        {"name": "l.csv", "mimeType": "", "buffer": LAYOUT}
    )
    page.get_by_role("button", name="Add the farm").click()
    expect(page.get_by_text("Farm's P50")).to_be_visible()
    assert _place(store, "Ridge farm", 1) == (600, 0)
