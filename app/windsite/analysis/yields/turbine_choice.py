"""Which catalogue turbines to compare, on which towers, and which of them to recommend."""

from collections.abc import Mapping, Sequence

from windsite.domain.settings import YieldSettings
from windsite.results.loads import SiteClass
from windsite.results.yields import Candidate
from windsite.science.turbine_physics import doubts
from windsite.science.turbines import ThreeSpeedTurbine, Turbine

_GROUND_CLEARANCE_M = 20.0
_TALLEST_TOWER_ROTORS = 1.7
_TYPICAL_TOWER_ROTORS = 0.9
_SMALL_TOWER_M = 12.0
_UNKNOWN_TOWER_M = 80.0


def usual_hub_height_m(turbine: Turbine) -> float:
    """The turbine's own hub height, else one in the usual proportion to its rotor."""
    if turbine.hub_height_m is not None:
        return turbine.hub_height_m
    if turbine.rotor_diameter_m is None:
        return _UNKNOWN_TOWER_M if turbine.rated_power_kw > 500 else _SMALL_TOWER_M * 2
    return max(_SMALL_TOWER_M, float(round(_TYPICAL_TOWER_ROTORS * turbine.rotor_diameter_m, -1)))


def in_size_range(catalogue: Sequence[Turbine], settings: YieldSettings) -> list[Turbine]:
    least_kw, most_kw = settings.compare_min_kw, settings.compare_max_kw
    return [each for each in catalogue if least_kw <= each.rated_power_kw <= most_kw]


def comparisons(
    catalogue: Sequence[Turbine], settings: YieldSettings, offshore: bool = False
) -> list[tuple[Turbine, float]]:
    """Each turbine in the size range on each tower that it could stand on.

    Doubtful curves are left out, and so are offshore machines on land. At sea those come first.
    Three-speed turbines are idealised and would win unfairly, so they compete only among themselves.
    """
    sound = [each for each in in_size_range(catalogue, settings) if not doubts(each)]
    sized = [each for each in sound if each.offshore == offshore] or (sound if offshore else [])
    real = [each for each in sized if not isinstance(each, ThreeSpeedTurbine)] or sized
    return [(each, height_m) for each in real for height_m in _towers_m(each, settings.compare_hub_heights_m)]


def _towers_m(turbine: Turbine, heights_m: Sequence[float]) -> list[float]:
    usual_m = usual_hub_height_m(turbine)
    rotor_m = turbine.rotor_diameter_m or usual_m
    lowest_m = min(usual_m, rotor_m / 2 + _GROUND_CLEARANCE_M)
    highest_m = max(usual_m, _TALLEST_TOWER_ROTORS * rotor_m)
    return [height_m for height_m in sorted(set(heights_m)) if lowest_m <= height_m <= highest_m] or [usual_m]


def recommend(candidates: Sequence[Candidate], classes: Mapping[float, SiteClass | None]) -> Candidate | None:
    """The cheapest energy among turbines fit for the site. `candidates` come cheapest first.

    A turbine of unknown class may be built for light winds, so on a site above class III it is
    chosen only when no turbine is known to suit. A reference design cannot be bought, and its
    curve is a computed one, so it is chosen only when no product is as safe.
    """
    possible = [each for each in candidates if each.cost_per_mwh is not None and each.suitable is not False]

    def safe(candidate: Candidate) -> bool:
        site = classes[candidate.hub_height_m]
        return bool(candidate.suitable) or site is None or site.wind_class == "III"

    return min(possible, key=lambda each: (not safe(each), each.reference_design), default=None)


def cautions(turbine: Turbine, hub_height_m: float, offshore: bool) -> list[str]:
    """What must be said wherever this turbine's yield on this tower is given."""
    found = list(doubts(turbine))
    if hub_height_m <= (turbine.rotor_diameter_m or 0.0) / 2:
        found.append(
            f"{turbine.name} cannot be built at {hub_height_m:g} m: its blades would hit the ground."
        )
    if turbine.offshore and not offshore:
        found.append(f"{turbine.name} is built for the sea, and the site is not known to be offshore.")
    return found


def design_note(turbine: Turbine) -> str:
    return (
        f"{turbine.name} is a reference design, not a product. It stands for today's turbines of its size, "
        "so ask makers for the curve of a like machine."
    )
