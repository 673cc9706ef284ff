"""Two stations on one terrain test the flow model: each is predicted from the other."""

from collections.abc import Iterable

import numpy as np

from windsite.analysis.terrain.linear import LinearFlow
from windsite.analysis.terrain.resources import ResourceFlow
from windsite.analysis.terrain.stations import Station
from windsite.results.terrain import CrossPrediction


def cross_predictions(
    flow: LinearFlow | ResourceFlow, site: Station, others: Iterable[Station]
) -> list[CrossPrediction]:
    """At the top height of the one predicted, so the error includes that of the other's shear."""
    pairs = [(*pair, other.slug) for other in others for pair in ((site, other), (other, site))]
    return [_predicted(flow, source, target, slug) for source, target, slug in pairs if not target.is_atlas]


def _predicted(
    flow: LinearFlow | ResourceFlow, source: Station, target: Station, slug: str
) -> CrossPrediction:
    assert target.place is not None
    height_m = target.fit.measured.height_m
    sectors_deg, parts_ms = source.winds(height_m)
    predicted_ms = float(
        flow.speed_ups(source, target.place[np.newaxis], height_m, sectors_deg)[0] @ parts_ms
    )
    measured_ms = target.mean_speed_ms(height_m)
    return CrossPrediction(
        source=source.name,
        target=target.name,
        other_slug=slug,
        distance_m=0.0 if source.place is None else float(np.hypot(*(target.place - source.place))),
        height_m=height_m,
        measured_ms=measured_ms,
        predicted_ms=predicted_ms,
        error=predicted_ms / measured_ms - 1,
        error_without_terrain=float(parts_ms.sum()) / measured_ms - 1,
    )
