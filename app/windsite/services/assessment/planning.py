"""What each stage of each station should be computed from, and whether it has been.

Staleness is derived from hashes that are plain columns, so no change can be overlooked and no
measurement is loaded to find out.
"""

import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from windsite import __version__
from windsite.domain.settings import (
    ExtrapolateSettings,
    FitSettings,
    SiteSettings,
    Strict,
    YieldSettings,
    merged,
    validated,
)
from windsite.domain.stages import STAGES, Stage
from windsite.services.library.references import nearest, stations_named
from windsite.store import library, states, stations
from windsite.store.database import Store, Transaction, revision
from windsite.store.errors import ContendedError
from windsite.store.models.results import StageRow
from windsite.store.models.stations import StationRow
from windsite.store.names import digest

_MODELS: tuple[type[Strict], ...] = (FitSettings, ExtrapolateSettings, YieldSettings)


@dataclass(frozen=True)
class Pending:
    """A station's first stale stage. `input_hash` identifies the work, and changes with its inputs."""

    station_id: int
    name: str
    stage: Stage
    input_hash: str


@dataclass(frozen=True)
class Plan:
    """`references` and `lidar` map each name to its station, or to `None` if that no longer exists."""

    station: StationRow
    settings: Mapping[Stage, dict[str, Any]]
    references: dict[str, StationRow | None]
    lidar: dict[str, StationRow | None]
    hashes: Mapping[Stage, str]

    def pending(self, done: Mapping[str, StageRow]) -> Pending | None:
        if self.station.is_reference or self.station.data_hash is None:
            return None
        for stage in STAGES:
            if stage not in done or done[stage].input_hash != self.hashes[stage]:
                return Pending(self.station.id, self.station.name, stage, self.hashes[stage])
            if done[stage].refusal is not None:
                break
        return None


@dataclass(frozen=True)
class Due:
    """A stale station's next work, its plan, and where each of its stages stands."""

    work: Pending
    plan: Plan
    done: Mapping[str, StageRow]

    def stage_row(self) -> StageRow:
        """That of the stale stage, which is new if it has never run."""
        work = self.work
        return self.done.get(work.stage) or StageRow(station_id=work.station_id, stage=work.stage)


class Planner:
    """Plans any number of stations within one transaction."""

    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        self._defaults = library.settings(tx).get("assessment", {})
        self._catalogue_hash = digest(library.turbine_hashes(tx))

    @cached_property
    def _marked(self) -> list[StationRow]:
        return stations.references(self._tx)

    def context(self) -> str:
        """A hash of all that any plan depends on, beside its own station."""
        own = map(json.loads, states.own_settings(self._tx))
        named = {name for settings in (self._defaults, *own) for name in stations_named(settings)}
        marked = sorted((row.name, row.data_hash, row.latitude, row.longitude) for row in self._marked)
        data = sorted(states.data_hashes(self._tx, named).items())
        return digest(__version__, self._defaults, self._catalogue_hash, marked, data)

    def due(self, station_ids: Collection[int]) -> Iterator[Due]:
        """Those of these stations that have a stale stage, by id."""
        done = states.stages(self._tx, station_ids)
        for row in sorted(states.stations(self._tx, station_ids), key=lambda row: row.id):
            plan = self.plan(row)
            if work := plan.pending(done[row.id]):
                yield Due(work, plan, done[row.id])

    def plan(self, station: StationRow) -> Plan:
        settings, marks = _split(json.dumps(merged(self._defaults, station.settings), sort_keys=True))
        name = settings["fit"]["lidar"]
        lidar = {name: stations.named(self._tx, name)} if name and name != station.name else {}
        references = self._references(station, settings["fit"])
        others = [{name: row and row.data_hash for name, row in each.items()} for each in (references, lidar)]
        # An atlas is fitted over the ground that the next stage's settings name.
        ground = [marks["extrapolate"]] if "atlas" in station.facts else []
        fit = digest(__version__, station.data_hash, marks["fit"], others, *ground)
        resource = digest(fit, marks["extrapolate"])
        yields = digest(resource, marks["yield"], self._catalogue_hash)
        hashes: dict[Stage, str] = {"fit": fit, "extrapolate": resource, "yield": yields}
        return Plan(station, settings, references, lidar, hashes)

    def _references(self, station: StationRow, settings: dict[str, Any]) -> dict[str, StationRow | None]:
        if not settings["long_term"] or station.is_reference:
            return {}
        if settings["references"]:
            return {
                name: stations.named(self._tx, name)
                for name in settings["references"]
                if name != station.name
            }
        if not station.records or station.typical_year:
            return {}
        candidates = (row for row in self._marked if row.name != settings["lidar"])
        return {row.name: row for row in nearest(station, candidates)}


@lru_cache(maxsize=256)
def _split(settings_json: str) -> tuple[dict[Stage, dict[str, Any]], dict[Stage, str]]:
    """Each stage's own settings, and their hashes."""
    whole = validated(SiteSettings, json.loads(settings_json), "The stored settings")
    parts = {
        stage: whole.model_dump(mode="json", include=set(model.model_fields))
        for stage, model in zip(STAGES, _MODELS, strict=True)
    }
    return parts, {stage: digest(part) for stage, part in parts.items()}


@dataclass(frozen=True)
class Survey:
    """What is stale in the whole store. `unsaved` gives the revision of each newly planned station."""

    pending: list[Pending]
    context: str
    unsaved: Mapping[int, int]


def survey(store: Store, tx: Transaction) -> Survey:
    """Plans only the stations that have changed since their staleness was saved."""

    def look() -> Survey:
        planner = Planner(tx)
        context = planner.context()
        unsaved = states.unplanned(tx, context)
        due = [Pending(*row) for row in states.stale(tx, context)]
        due += [each.work for each in planner.due(unsaved)]
        return Survey(sorted(due, key=lambda work: (work.name.casefold(), work.name)), context, unsaved)

    return store.cached(revision(tx), "survey", look)


def pending(store: Store) -> list[Pending]:
    """Every station that has a stale stage, by name. Saves what it finds, for every other process."""
    with store.read() as tx:
        at, found = revision(tx), survey(store, tx)
    if found.unsaved:
        store.cached(at, "survey saved", lambda: _save(store, found))
    return found.pending


def _save(store: Store, found: Survey) -> None:
    due = {work.station_id: (str(work.stage), work.input_hash) for work in found.pending}
    with suppress(ContendedError), store.write() as tx:
        states.save_plans(tx, found.context, found.unsaved, due)


def due_at(tx: Transaction, station_id: int) -> Due | None:
    return next(Planner(tx).due([station_id]), None)


def pending_for(store: Store, station_id: int) -> Pending | None:
    with store.read() as tx:
        due = due_at(tx, station_id)
    return due.work if due else None
