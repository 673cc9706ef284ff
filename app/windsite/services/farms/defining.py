"""Adds, changes and removes farms. Whatever is refused stores nothing.

With `here`, a farm is computed before it is stored. Without, it is checked, stored and queued.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from windsite.analysis.farm.frame import framed
from windsite.analysis.farm.land import Land
from windsite.analysis.farm.wakes import unheeded
from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.domain.extras import farm_extra
from windsite.domain.farms import Drawing, FarmOptions, FarmPlan, GroundFile, Parcel, Point
from windsite.domain.settings import validated
from windsite.readers.layouts import read_drawing
from windsite.results.farm import Farm
from windsite.science.arrays import floats
from windsite.services.farms import listing
from windsite.services.farms.computing import Basis, basis_of, project_of
from windsite.services.farms.running import Watcher, queue_farms
from windsite.services.library.turbines import find
from windsite.services.queue.queueing import commit_and_publish
from windsite.services.terrain.files import on_earth, stored_files
from windsite.store import farms, files, stations
from windsite.store.database import Store, Transaction
from windsite.store.models.farms import FarmRow
from windsite.store.names import Slug, required


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes


@dataclass(frozen=True, kw_only=True)
class FarmRequest:
    """It takes one of `layout`, `area` and `corners`. Those and `mast` are in `crs`, or as the file says."""

    name: str
    site: str
    options: FarmOptions
    layout: Upload | None = None
    area: Upload | None = None
    corners: Sequence[Point] = ()
    crs: str | None = None
    mast: Point | None = None
    terrain: Sequence[Upload] = ()
    resource: Sequence[Upload] = ()
    replace: bool = False


@farm_extra()
def add_farm(store: Store, request: FarmRequest, here: bool = True, watch: Watcher = unheeded) -> Farm:
    name = required(request.name, "farm")
    with store.read() as tx:
        _namesake(tx, name, request.replace)
        basis = basis_of(tx, stations.find(tx, request.site))
        others = {stations.find(tx, name).name: place for name, place in request.options.other_masts.items()}
    plan, fresh = _plan(request, basis)
    plan = on_earth(store, plan.model_copy(update={"other_masts": others}), basis.position, fresh)

    def row_for(tx: Transaction) -> FarmRow:
        held = _namesake(tx, name, request.replace)
        if held and held.station_id != basis.station_id:
            _remove(tx, held)
            held = None
        return held or farms.create(tx, name, basis.station_id)

    return _settle(store, basis, plan, row_for, here, watch, fresh)


def move_turbine(store: Store, farm: str, turbine: str, x_m: float, y_m: float, here: bool = True) -> Farm:
    """Put one turbine at a point in the farm's frame, and inside its area if it has one."""

    def moved(plan: FarmPlan) -> dict[str, Any]:
        if turbine not in [each.name for each in plan.layout]:
            raise NotFoundError(f"The farm has no turbine {turbine!r}. `windsite farms show` lists them.")
        if plan.area and not Land(plan.area).holds(floats([[x_m, y_m]]))[0]:
            raise InputError(
                f"({x_m:.0f}, {y_m:.0f}) lies outside the farm's area. Choose a point inside it."
            )
        place = {"name": turbine, "x_m": x_m, "y_m": y_m}
        return {"layout": [place if each.name == turbine else each for each in plan.layout]}

    return _revise(store, farm, moved, here, unheeded)


def search_again(
    store: Store,
    farm: str,
    count: int | None = None,
    spacing_rotors: float | None = None,
    seed: int | None = None,
    here: bool = True,
    watch: Watcher = unheeded,
) -> Farm:
    """Choose a new layout in the farm's area, for today's wind. With no count, counts are compared."""

    def emptied(plan: FarmPlan) -> dict[str, Any]:
        if not plan.area:
            raise UsageError("This farm was given as a layout, and has no area to search. Add one that has.")
        given = {"spacing_rotors": spacing_rotors, "seed": seed}
        return {"layout": (), "trials": (), "count": count} | {
            k: v for k, v in given.items() if v is not None
        }

    return _revise(store, farm, emptied, here, watch)


@farm_extra()
def vary_farm(store: Store, farm: str, name: str, changes: Mapping[str, Any], here: bool = True) -> Farm:
    """A new farm on the same ground, with other options. A count or a spacing means a new search."""
    name = required(name, "farm")
    with store.read() as tx:
        _namesake(tx, name, replace=False)
        source = farms.find(tx, farm)
        plan, station = FarmPlan.model_validate(source.plan), stations.get(tx, source.station_id)
        assert station is not None
        basis = basis_of(tx, station)
    turbine = find(basis.turbines, changes.get("turbine", plan.turbine)).name
    given = dict(plan) | {"trials": ()}
    if turbine != plan.turbine:
        given |= {"hub_height_m": None, "rotor_diameter_m": None}
    if changes.keys() & {"count", "spacing_rotors"}:
        if not plan.area:
            raise UsageError("This farm was given as a layout, and has no area to search. Add one that has.")
        given["layout"] = ()

    def row_for(tx: Transaction) -> FarmRow:
        _namesake(tx, name, replace=False)
        return farms.create(tx, name, basis.station_id)

    varied = validated(FarmPlan, given | dict(changes) | {"turbine": turbine}, "The farm")
    return _settle(store, basis, varied, row_for, here, unheeded, stored_files(store, plan))


def remove_farm(store: Store, farm: str) -> str:
    """Delete a farm with its history, and the files that only it used. Returns its name."""
    with store.write() as tx:
        row = farms.find(tx, farm)
        _remove(tx, row)
        return row.name


def _remove(tx: Transaction, row: FarmRow) -> None:
    file_ids = farms.file_ids(tx, [row])
    farms.remove(tx, row)
    files.drop_unused(tx, file_ids)


def _namesake(tx: Transaction, name: str, replace: bool) -> FarmRow | None:
    if (row := farms.named(tx, name)) and not replace:
        raise UsageError(f"There is a farm {name!r} already. Choose another name, or give --replace.")
    return row


def _plan(request: FarmRequest, basis: Basis) -> tuple[FarmPlan, dict[str, bytes]]:
    """The plan, and the bytes of its files by their SHA-256."""
    options = request.options.model_dump() | {"turbine": find(basis.turbines, request.options.turbine).name}
    drawing, source = _drawing(request), request.layout or request.area
    try:
        places = framed(drawing, request.crs, request.mast, basis.rough_position)
    except InputError as error:
        raise InputError(f"{source.name}: {error}" if source else str(error)) from None
    given = [(role, each) for role in ("terrain", "resource") for each in getattr(request, role)]
    kept = [GroundFile(role=role, name=each.name, sha256=files.sha256(each.data)) for role, each in given]
    plan = validated(FarmPlan, options | places | {"files": kept}, "The farm")
    return plan, {file.sha256: each.data for file, (_, each) in zip(kept, given, strict=True)}


def _drawing(request: FarmRequest) -> Drawing:
    if sum(map(bool, (request.layout, request.area, request.corners))) != 1:
        raise UsageError("Give a farm either a layout or an area, with --layout or --area.")
    projected = bool(request.crs or request.mast)
    if request.layout:
        if request.options.count is not None:
            raise UsageError("A layout has its own count of turbines. --count goes with --area.")
        return read_drawing(request.layout.data, request.layout.name, "layout", projected)
    if request.area:
        return read_drawing(request.area.data, request.area.name, "area", projected)
    return Drawing(area=(validated(Parcel, {"outline": request.corners}, "The area"),))


@farm_extra()
def _revise(
    store: Store, farm: str, changes: Callable[[FarmPlan], dict[str, Any]], here: bool, watch: Watcher
) -> Farm:
    with store.read() as tx:
        seen = farms.find(tx, farm)
        plan, station = FarmPlan.model_validate(seen.plan), stations.get(tx, seen.station_id)
        assert station is not None
        basis = basis_of(tx, station)

    def row_for(tx: Transaction) -> FarmRow:
        row = farms.lock(tx, seen.id)
        if row is None or row.plan_hash != seen.plan_hash:
            raise UsageError(f"{seen.name!r} has just been changed by someone else. Look at it again.")
        return row

    return _settle(
        store, basis, validated(FarmPlan, dict(plan) | changes(plan), "The farm"), row_for, here, watch
    )


def _settle(
    store: Store,
    basis: Basis,
    plan: FarmPlan,
    row_for: Callable[[Transaction], FarmRow],
    here: bool,
    watch: Watcher,
    fresh: Mapping[str, bytes] | None = None,
) -> Farm:
    """Check or compute a plan, then store it in the row that `row_for` gives. `fresh` replaces its files."""
    project, result = project_of(store, basis, plan, fresh), None
    if here:
        plan, result = project.compute(None, watch)
    else:
        project.check()
    names = {each.sha256: each.name for each in plan.files}
    packed = [files.pack(data, names[sha], sha, []) for sha, data in (fresh or {}).items()]

    def save(tx: Transaction) -> str:
        if stations.lock(tx, basis.station_id) is None:
            raise NotFoundError("The farm's site has just been removed.")
        row = row_for(tx)
        farms.set_plan(tx, row, plan)
        if fresh is not None:
            held = farms.file_ids(tx, [row])
            farms.set_files(tx, row, [files.keep(tx, each).id for each in packed])
            files.drop_unused(tx, held)
        if result:
            farms.set_result(tx, row, basis.yields_id, result)
        else:
            queue_farms(tx, [basis.station_id])
        return row.slug

    return listing.farm(store, Slug(commit_and_publish(store, save)))
