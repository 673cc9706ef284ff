"""Wind roses of time and of energy."""

import numpy as np
from numpy.typing import ArrayLike

from windsite.reports.charts.canvas import HALF, WIDE, Canvas
from windsite.reports.charts.palette import AXIS, BLUE, GRID, INK, NAVY, WHITE
from windsite.reports.charts.plot import nice_steps
from windsite.reports.formats import brief, percent, period
from windsite.reports.selections import annual_rose, required, seasonal_roses
from windsite.results.fit import Rose
from windsite.results.site import Site
from windsite.science.arrays import Floats

_COLOURS = {"frequency": BLUE, "energy": NAVY}
_MEANINGS = {"frequency": "time", "energy": "energy"}


def annual(site: Site, measure: str) -> Canvas:
    rose = annual_rose(site)
    canvas = Canvas(HALF, 166)
    canvas.text(0, 161, f"Share of {_MEANINGS[measure]} at {brief(rose.height_m)} m")
    if measure == "frequency":
        canvas.text(HALF, 161, f"Calm {percent(rose.calm_share, 1)}", "right")
    rings = nice_steps(0, max(_shares(rose, measure)), 4)[1:]
    _draw(canvas, (HALF / 2, 79), 68, rose, measure, rings)
    return canvas


def long_term(site: Site) -> Canvas:
    """Measured and long-term, of time and of energy, each pair on one scale."""
    roses = {"Measured": annual_rose(site), "Long-term": required(site.fit.long_term_rose)}
    canvas = Canvas(WIDE, 118)
    for pair, measure in enumerate(_COLOURS):
        rings = nice_steps(0, max(max(_shares(rose, measure)) for rose in roses.values()), 3)[1:]
        for column, (name, rose) in enumerate(roses.items(), 2 * pair):
            left = WIDE / 4 * column
            canvas.text(left, 113, f"{name}, {_MEANINGS[measure]}", colour=INK, bold=True)
            _draw(canvas, (left + 62, 54), 42, rose, measure, rings)
    return canvas


def seasonal(site: Site) -> Canvas:
    """Time above and energy below, each row on one scale."""
    roses = seasonal_roses(site)
    canvas = Canvas(WIDE, 238)
    for row, measure in enumerate(_COLOURS):
        rings = nice_steps(0, max(max(_shares(rose, measure)) for rose in roses), 3)[1:]
        for column, rose in enumerate(roses):
            left, top = WIDE / 4 * column, 233 - 120 * row
            canvas.text(left, top, f"{period(rose.period)}, {_MEANINGS[measure]}", colour=INK, bold=True)
            _draw(canvas, (left + 62, top - 59), 42, rose, measure, rings)
    return canvas


def _shares(rose: Rose, measure: str) -> list[float]:
    return [100 * getattr(sector, measure) for sector in rose.sectors]


def _draw(
    canvas: Canvas, centre: tuple[float, float], radius: float, rose: Rose, measure: str, rings: list[float]
) -> None:
    def at(direction_deg: ArrayLike, share: float, beyond: float = 0.0) -> Floats:
        angle, reach = np.radians(direction_deg), radius * share / rings[-1] + beyond
        return np.column_stack([centre[0] + reach * np.sin(angle), centre[1] + reach * np.cos(angle)])

    circle = np.linspace(0, 360, 49)
    canvas.lines([at([angle, angle + 180], rings[-1]) for angle in (0, 45, 90, 135)], GRID)
    canvas.lines([at(circle, ring) for ring in rings[:-1]], GRID)
    canvas.lines([at(circle, rings[-1])], AXIS)
    spread = np.linspace(-170, 170, 4) / len(rose.sectors)
    shares = _shares(rose, measure)
    petals = [
        at(sector.centre_deg + spread, share) for sector, share in zip(rose.sectors, shares, strict=True)
    ]
    canvas.shapes([np.vstack([[centre], petal]) for petal in petals], _COLOURS[measure], WHITE, 0.3)
    for angle, letter in zip((0, 90, 180, 270), "NESW", strict=True):
        x, y = at(angle, rings[-1], 6)[0]
        canvas.text(x, y, letter, "center", INK)
    emptiest = min((45, 135, 225, 315), key=lambda angle: _largest_near(rose, shares, angle))
    for ring in rings[-1::-2] if radius < 50 else rings:
        x, y = at(emptiest, ring)[0]
        canvas.text(x, y, f"{brief(ring)}%", "center", size=6.2)


def _largest_near(rose: Rose, shares: list[float], direction_deg: float) -> float:
    pairs = zip(rose.sectors, shares, strict=True)
    return max((s for sector, s in pairs if abs(sector.centre_deg - direction_deg) <= 30), default=0.0)
