"""Sets a wind atlas beside the measurements at its place. Only the sites of one board are ever paired."""

from windsite.analysis.terrain.atlas import compared
from windsite.domain.evidence import StationInfo
from windsite.results.atlas import AtlasComparison
from windsite.results.fit import FitResult
from windsite.services.assessment.ranking import Board, Entry
from windsite.services.library.references import distance_km
from windsite.store import results
from windsite.store.database import Transaction

# The atlas's weather model has cells of 3 km, and its generalised climate changes slowly.
_SAME_PLACE_KM = 5.0
_SAME_PLACE_DEG = 0.05
_FARM_REACH_KM = 70.0


def atlas_comparison(tx: Transaction, current: Board, entry: Entry, fit: FitResult) -> AtlasComparison | None:
    """With the station's own atlas; else the nearest atlas to a mast, or the nearest mast to an atlas."""
    is_atlas = fit.record.evidence == "atlas"
    if fit.atlas and not is_atlas:
        return compared(fit.atlas, fit, (entry.place.name, entry.place.name), 0.0)
    if not is_atlas and not _is_measured(fit):
        return None
    for apart_km, other in _nearest_first(current, entry, atlases=not is_atlas):
        theirs = FitResult.model_validate_json(results.document(tx, other.result_ids[0]))
        if is_atlas and fit.atlas and _is_measured(theirs):
            return compared(fit.atlas, theirs, (entry.place.name, other.place.name), apart_km)
        if not is_atlas and theirs.atlas:
            return compared(theirs.atlas, fit, (other.place.name, entry.place.name), apart_km)
    return None


def _is_measured(fit: FitResult) -> bool:
    return fit.record.origin != "model" and not fit.record.simulated


def _nearest_first(current: Board, entry: Entry, atlases: bool) -> list[tuple[float, Entry]]:
    if (latitude := entry.place.latitude) is None:
        return []
    near = [
        (apart_km, other)
        for other in (current.atlases if atlases else current.entries.values())
        if abs((other.place.latitude or 0.0) - latitude) < _SAME_PLACE_DEG
        and (other.headline.evidence == "atlas") == atlases
        and (apart_km := distance_km(_position(entry), _position(other))) is not None
        and apart_km <= _SAME_PLACE_KM
    ]
    return sorted(near, key=lambda pair: (pair[0], pair[1].place.name))


def _position(entry: Entry) -> StationInfo:
    return StationInfo(latitude=entry.place.latitude, longitude=entry.place.longitude)


def surroundings(current: Board, entry: Entry) -> list[tuple[str, tuple[int, ...]]]:
    """The results of the other sites that this one's page may show, beside an atlas or under a farm."""
    if entry.farms.mark:
        apart = [(distance_km(_position(entry), _position(each)), each) for each in current.entries.values()]
        near = [each for km, each in apart if km is None or km <= _FARM_REACH_KM]
    else:
        near = [each for _, each in _nearest_first(current, entry, entry.headline.evidence != "atlas")]
    return sorted((each.place.name, each.result_ids[:2]) for each in near)
