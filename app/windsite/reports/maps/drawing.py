"""The maps: sites by group, shaded mean speed and power density, and one site's location."""

from collections.abc import Sequence

import numpy as np

from windsite.reports.charts.canvas import HALF, WIDE, Align, Canvas, box, text_width
from windsite.reports.charts.palette import AXIS, GROUP_FILL, GROUP_TEXT, INK, MUTED, SHADES, WHITE
from windsite.reports.charts.plot import nice_steps, ramp
from windsite.reports.formats import brief
from windsite.reports.maps import shading
from windsite.reports.maps.labels import Box, place_labels
from windsite.reports.maps.view import KM_PER_DEGREE, View, coordinates
from windsite.reports.selections import located
from windsite.reports.wording.terms import site_label
from windsite.results.base import Group
from windsite.results.headline import Portfolio, RankedSite
from windsite.results.site import Site
from windsite.science.arrays import Floats, floats
from windsite.science.groups import POTENTIAL

_LAND, _SEA, _COAST, _BORDER = "#f8f6f0", "#dcebf2", "#8fa9b6", "#a79f90"
_MAX_LETTERED = 120
_MAX_LABELS = 60
_KEY_HEIGHT = 18
_TITLES = {"mean_speed_ms": "Mean speed at {} m, m/s", "power_density_wm2": "Power density at {} m, W/m²"}


def _polygon(corners: int, first_deg: float, radius: float) -> Floats:
    angles = np.radians(first_deg + np.arange(corners) * 360 / corners)
    return floats(radius * np.column_stack([np.cos(angles), np.sin(angles)]))


_SHAPES: dict[Group, Floats] = {
    "A": _polygon(20, 0, 1.25),
    "B": _polygon(4, 45, 1.42),
    "C": _polygon(4, 0, 1.2),
    "D": _polygon(3, 270, 1.45),
}


def site_map(portfolio: Portfolio, width: float | None = None) -> Canvas:
    sites = located(portfolio.sites)
    # Sites without coordinates are listed beside the map, which leaves it less room.
    width = width or (WIDE if len(sites) == len(portfolio.sites) else 390)
    view = _view_of(coordinates(sites), width)
    canvas = _base(view)
    _mark_sites(canvas, view, sites, _furniture(canvas, view))
    _key_strip(canvas, view)
    for index, group in enumerate(_SHAPES):
        x, y = 8 + 66 * index, view.height + _KEY_HEIGHT / 2
        _mark(canvas, np.array([[x, y]]), group, 5.0)
        canvas.text(x + 10, y, POTENTIAL[group].capitalize(), colour=INK)
    if any(site.approximate_position for site in sites):
        canvas.text(view.width, view.height + _KEY_HEIGHT / 2, "* approximate position", "right")
    return canvas


def marker_places(sites: Sequence[RankedSite], width: float) -> Floats:
    """Where `site_map` puts these located sites, as shares of the image from its top left."""
    places = coordinates(sites)
    view = _view_of(places, width)
    shares = view.project(places) / (view.width, view.height + _KEY_HEIGHT)
    return np.column_stack([shares[:, 0], 1 - shares[:, 1]])


def _view_of(places: Floats, width: float) -> View:
    return View.around(places, width, 350 if len(places) > 1 else 200)


def site_location(site: Site) -> Canvas:
    view = View.around(coordinates([site.standing]), HALF, 136)
    canvas = _base(view, key_height=0)
    _mark_sites(canvas, view, [site.standing], _furniture(canvas, view))
    return canvas


def shaded_map(portfolio: Portfolio, measure: str) -> Canvas:
    sites = shading.neighbours(portfolio.sites)
    places, values = coordinates(sites), np.array([getattr(site, measure) for site in sites])
    view = View.around(places, HALF, 215)
    edges = nice_steps(values.min(), values.max(), 6)
    colours = ramp(len(edges) - 1, SHADES)
    bands = zip(shading.bands(view, places, values, edges), [*colours, _LAND], strict=True)
    canvas = _base(view, list(bands), 30)
    canvas.dots(view.project(places), INK, 1.5 if len(sites) <= _MAX_LETTERED else 0.6)
    _key_strip(canvas, view)
    canvas.text(
        0, canvas.height - 5, f"{_TITLES[measure].format(brief(sites[0].comparison_height_m))}, interpolated"
    )
    canvas.colour_key(10, view.height + 12, HALF - 20, colours, [brief(edge) for edge in edges])
    return canvas


def _base(
    view: View, bands: Sequence[tuple[list[Floats], str]] = (), key_height: float = _KEY_HEIGHT
) -> Canvas:
    """Land, shading, then the sea as a sheet with the land cut out, which keeps the shading ashore."""
    canvas = Canvas(view.width, view.height + key_height)
    sheet = box(-5, -5, view.width + 5, view.height + 5)
    canvas.shapes([sheet], _LAND)
    for rings, colour in bands:
        canvas.shapes(rings, colour, colour, 0.2)
    canvas.shapes([sheet, *view.outlines("coasts")], _SEA, _COAST, 0.45)
    canvas.lines(view.outlines("borders"), _BORDER, 0.5)
    return canvas


def _key_strip(canvas: Canvas, view: View) -> None:
    """Clears the strip above the map for its key, and frames the map."""
    canvas.shapes([box(-1, view.height, view.width + 1, canvas.height + 1)], WHITE)
    frame = box(0.25, 0.25, view.width - 0.25, view.height)
    canvas.lines([[*frame, frame[0]]], AXIS)


def _furniture(canvas: Canvas, view: View) -> list[Box]:
    """Degrees along two edges, and a scale bar where one scale holds. Gives the space that they take."""
    (west, south), (east, north) = view.corners_deg()
    for longitude in nice_steps(west, east, 5):
        x, wrapped = view.project([longitude, south])[0], (longitude + 180) % 360 - 180
        if 16 < x < view.width - 16:
            canvas.lines([[(x, 0), (x, 3)]], INK)
            canvas.text(x, 7.5, _degrees(wrapped, "EW"), "center", size=6)
    for latitude in nice_steps(south, north, 5):
        y = view.project([west, latitude])[1]
        if 16 < y < view.height - 6:
            canvas.lines([[(0, y), (3, y)]], INK)
            canvas.text(5, y, _degrees(latitude, "NS"), size=6)
    taken: list[Box] = [(0, 0, view.width, 11), (0, 0, 24, view.height)]
    if north - south < 40:
        points_per_km = view.points_per_degree[1] / KM_PER_DEGREE
        length_km = nice_steps(0, 100 / points_per_km, 4)[1]
        right, left = view.width - 12, view.width - 12 - length_km * points_per_km
        canvas.lines([[(left, 21), (left, 18), (right, 18), (right, 21)]], INK, 0.6)
        canvas.text((left + right) / 2, 24, f"{brief(length_km)} km", "center", size=6)
        taken.append((left - 4, 16, right + 4, 29))
    return taken


def _degrees(value: float, sides: str) -> str:
    return f"{brief(abs(value))}°{'' if value % 180 == 0 else sides[int(value < 0)]}"


def _mark_sites(canvas: Canvas, view: View, sites: Sequence[RankedSite], reserved: list[Box]) -> None:
    """Higher ranks lie on top. In a crowd, only the leading sites get a letter and a name."""
    points = view.project(coordinates(sites))
    leading = len(sites) if len(sites) <= _MAX_LETTERED else 15
    groups = np.array([site.group for site in sites])
    for group in reversed(_SHAPES):
        _mark(canvas, points[leading:][groups[leading:] == group], group, 2.0)
    named = sites[: min(leading, _MAX_LABELS)]
    names = [site_label(site, 22) + "*" * site.approximate_position for site in named]
    boxes = place_labels(points[:leading], [text_width(text) for text in names], 5.8, view.size, reserved)
    for text, place, point in zip(names, boxes, points, strict=False):
        if place:
            canvas.shapes([box(*place)] * (leading < len(sites)), WHITE)
            _label(canvas, text, place, point)
    for index in reversed(range(leading)):
        _mark(canvas, points[index : index + 1], sites[index].group, 4.6)


def _label(canvas: Canvas, text: str, place: Box, marker: Floats) -> None:
    """Set against its marker, since the box is wider than the text, and tied to it if it stands apart."""
    left, bottom, right, top = place
    nearest = np.clip(marker, (left, bottom), (right, top))
    align: Align = "left" if left > marker[0] else "right" if right < marker[0] else "center"
    canvas.text(nearest[0], (bottom + top) / 2, text, align, INK)
    if np.hypot(*(nearest - marker)) > 10:
        canvas.lines([[marker, nearest]], MUTED, 0.4)


def _mark(canvas: Canvas, points: Floats, group: Group, radius: float) -> None:
    edge = INK if GROUP_TEXT[group] == INK else WHITE
    canvas.shapes([point + radius * _SHAPES[group] for point in points], GROUP_FILL[group], edge, radius / 10)
    for x, y in points if radius > 4 else ():
        canvas.text(
            x,
            y + 0.5 * (group == "D"),
            group,
            "center",
            GROUP_TEXT[group],
            5.2 if group == "D" else 6,
            bold=True,
        )
