"""Two stations on one terrain test the flow model: each is predicted from the other."""

from collections.abc import Iterable

import numpy as np

from windsite.analysis.terrain.land import Land
from windsite.analysis.terrain.stations import Station
from windsite.results.terrain import CrossPrediction


def cross_predictions(land: Land, others: Iterable[Station]) -> list[CrossPrediction]:
    """At the top height of the one predicted, so the error includes that of the other's shear."""
    on_it = [each for each in others if each.place is not None and land.knows(each.place[np.newaxis])[0]]
    pairs = [pair for other in on_it for pair in ((land.site, other), (other, land.site))]
    return [_predicted(land, source, target) for source, target in pairs if not target.is_atlas]


def _predicted(land: Land, source: Station, target: Station) -> CrossPrediction:
    assert target.place is not None
    height_m = target.fit.measured.height_m
    sectors_deg, parts_ms = source.winds(height_m)
    speed_ups = land.flow.speed_ups(source, target.place[np.newaxis], height_m, sectors_deg)[0]
    measured_ms, predicted_ms = target.mean_speed_ms(height_m), float(speed_ups @ parts_ms)
    return CrossPrediction(
        source=source.name,
        target=target.name,
        distance_m=0.0 if source.place is None else float(np.hypot(*(target.place - source.place))),
        height_m=height_m,
        measured_ms=measured_ms,
        predicted_ms=predicted_ms,
        error=predicted_ms / measured_ms - 1,
        error_without_terrain=float(parts_ms.sum()) / measured_ms - 1,
        long_term=bool(source.fit.long_term and target.fit.long_term),
    )
