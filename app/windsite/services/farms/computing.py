"""Computes a plan at its site. Nothing is stored here, and the analysis loads with this module."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from windsite import __version__
from windsite.analysis.farm.checks import check_layout
from windsite.analysis.farm.frame import locate
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.search import search_of
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.stage import assess_farm
from windsite.analysis.farm.wakes import Advance
from windsite.domain.errors import InputError
from windsite.domain.farms import FarmPlan, Point
from windsite.domain.settings import YieldSettings
from windsite.results.extrapolate import ResourceResult
from windsite.results.farm import FarmResult, Flow
from windsite.results.fit import FitResult
from windsite.science.turbines import Turbine
from windsite.services.farms.grounds import ground_for
from windsite.services.library.turbines import catalogue_with, find
from windsite.store import library, results
from windsite.store.database import Store, Transaction
from windsite.store.models.stations import StationRow


@dataclass(frozen=True)
class Basis:
    """A site's current assessment. `position` is its longitude and latitude, if those are exact."""

    station_id: int
    yields_id: int
    position: Point | None
    rough_position: Point | None
    fit: FitResult
    resource: ResourceResult
    settings: YieldSettings
    turbines: Mapping[str, Turbine]


def basis_of(tx: Transaction, station: StationRow) -> Basis:
    if station.is_reference:
        raise InputError(f"{station.name} is a reference, which is not assessed. Choose a site.")
    if (current := results.assessment(tx, station.id)) is None:
        raise InputError(f"{station.name} has no results for a farm to rest on. `windsite show` says why.")
    longitude, latitude = station.longitude, station.latitude
    position = None if longitude is None or latitude is None else (longitude, latitude)
    return Basis(
        station_id=station.id,
        yields_id=current.yields_id,
        position=None if station.approximate_position else position,
        rough_position=position,
        fit=FitResult.model_validate_json(results.document(tx, current.fit_id)),
        resource=ResourceResult.model_validate_json(results.document(tx, current.resource_id)),
        settings=YieldSettings(**results.get(tx, current.yields_id).settings),
        turbines=catalogue_with(library.turbines(tx)),
    )


@dataclass(frozen=True)
class Project:
    """A plan at its site and on its ground."""

    setting: Setting
    ground: Ground

    def check(self) -> None:
        """Raises whatever `compute` would refuse, in a fraction of the time."""
        if self.setting.plan.layout:
            check_layout(self.setting, self.ground)
        else:
            search_of(self.setting, self.ground)

    def compute(self, earlier: Flow | None, advance: Advance) -> tuple[FarmPlan, FarmResult]:
        return assess_farm(self.setting, self.ground, earlier, advance)


def project_of(
    store: Store, basis: Basis, plan: FarmPlan, fresh: Mapping[str, bytes] | None = None
) -> Project:
    setting = Setting(plan, find(basis.turbines, plan.turbine), basis.fit, basis.resource, basis.settings)
    mast, north_deg = locate(plan, basis.position)
    setting = replace(setting, mast=mast, north_deg=north_deg, version=__version__)
    return Project(setting, ground_for(store, setting, basis.station_id, fresh or {}))
