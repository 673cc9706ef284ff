"""Shading between sites by inverse-distance weighting. It is a picture, and no result depends on it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import Any, cast

import numpy as np
from contourpy import contour_generator

from windsite.reports.maps.view import KM_PER_DEGREE, View, coordinates
from windsite.reports.selections import located
from windsite.results.headline import RankedSite
from windsite.science.arrays import Floats

REACH_KM = 100.0

_LEAST_SITES = 8
_MOST_SITES = 1000
_CELL = 2.5
# On a wider map the shading around each site would be hidden by its dot.
_WIDEST_DEG = 30.0


def neighbours(sites: Sequence[RankedSite]) -> list[RankedSite]:
    """The real sites to shade between: those within twice the reach of two others, if there are enough.

    Of sites all over the world, only the densest region is taken, and of thousands an even sample.
    """
    real = [site for site in located(sites) if not site.simulated]
    if len(real) < _LEAST_SITES:
        return []
    real = real[:: ceil(len(real) / _MOST_SITES)]
    places = coordinates(real)
    apart = _distances_km(places, places)
    close = ((apart > 0) & (apart < 2 * REACH_KM)).sum(axis=1) >= 2
    if np.ptp(places, axis=0).max() > _WIDEST_DEG:
        region = apart < KM_PER_DEGREE * _WIDEST_DEG / 3
        close &= region[np.argmax((region & close).sum(axis=1))]
    return [real[index] for index in np.flatnonzero(close)] if close.sum() >= _LEAST_SITES else []


def bands(view: View, places: Floats, values: Floats, edges: Sequence[float]) -> Iterator[list[Floats]]:
    """The rings, in points, around each class, and last around all that is beyond the sites' reach."""
    low, high = view.corners_deg()
    axes = [np.linspace(low[i], high[i], int(view.size[i] / _CELL)) for i in (0, 1)]
    grid = np.stack(np.meshgrid(*axes), axis=-1)
    surface, nearest_km = np.stack([_weighted(row, places, values) for row in grid], axis=1)
    points = view.project(grid)
    for lower, upper in pairwise([-np.inf, *edges[1:-1], np.inf]):
        yield _rings(points, surface, lower, upper)
    yield _rings(points, nearest_km, REACH_KM, np.inf)


def _rings(points: Floats, surface: Floats, lower: float, upper: float) -> list[Floats]:
    contours = contour_generator(points[..., 0], points[..., 1], surface, fill_type="OuterOffset")
    outlines, offsets = cast("tuple[list[Floats], list[Any]]", contours.filled(lower, upper))
    return [ring for line, cuts in zip(outlines, offsets, strict=True) for ring in np.split(line, cuts[1:-1])]


def _weighted(targets: Floats, places: Floats, values: Floats) -> Floats:
    """Each target's interpolated value, and its distance from the nearest place."""
    apart = _distances_km(targets, places)
    weights = 1 / (apart + 1e-3) ** 3
    return np.stack([weights @ values / weights.sum(axis=1), apart.min(axis=1)])


def _distances_km(first: Floats, second: Floats) -> Floats:
    """Between all pairs, on a locally flat earth."""
    east = (first[:, None, 0] - second[:, 0]) * np.cos(np.radians(first[:, None, 1]))
    distances: Floats = KM_PER_DEGREE * np.hypot(east, first[:, None, 1] - second[:, 1])
    return distances
