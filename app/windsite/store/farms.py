"""Queries on farms. All of them start from the farms, so stations that have none cost nothing."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from math import isclose
from typing import Any

from sqlalchemy import delete, select, update

from windsite.domain.errors import NotFoundError
from windsite.domain.farms import FarmPlan
from windsite.results.farm import STALE, Farm, FarmHeadline, FarmPoint, FarmResult
from windsite.store import results
from windsite.store.database import Transaction
from windsite.store.models.base import now
from windsite.store.models.farms import FarmFileRow, FarmHistoryRow, FarmRow
from windsite.store.models.results import AssessmentRow
from windsite.store.models.stations import StationRow
from windsite.store.names import Slug, digest, slug_for, suggestions, tidy
from windsite.store.states import among

_UNRANKED = "Its site has no results. `windsite show` says why."


@dataclass(frozen=True)
class Summary:
    """The fields of a site's `FarmHeadline`, and a mark that changes whenever any of its farms does."""

    headline: dict[str, Any] = field(default_factory=dict)
    mark: str = ""


def every(tx: Transaction, station_id: int | None = None) -> list[FarmRow]:
    query = select(FarmRow) if station_id is None else select(FarmRow).filter_by(station_id=station_id)
    return sorted(tx.scalars(query), key=lambda row: (row.name.casefold(), row.name))


def named(tx: Transaction, name: str) -> FarmRow | None:
    return tx.scalar(select(FarmRow).filter_by(name=name))


def _with_slug(tx: Transaction, slug: str) -> FarmRow | None:
    return tx.scalar(select(FarmRow).filter_by(slug=slug))


def find(tx: Transaction, text: str) -> FarmRow:
    """By name, else by slug. A `Slug` comes from an address, and gets no hint of other farms' names."""
    if row := (None if isinstance(text, Slug) else named(tx, tidy(text))) or _with_slug(tx, text):
        return row
    hint = suggestions(text, tx.scalars(select(FarmRow.name))) or " `windsite farms list` shows them."
    raise NotFoundError(f"There is no farm {text!r}.{'' if isinstance(text, Slug) else hint}")


def get(tx: Transaction, farm_id: int) -> FarmRow | None:
    return tx.get(FarmRow, farm_id)


def lock(tx: Transaction, farm_id: int) -> FarmRow | None:
    """The row as it is now, held against other writers until the transaction ends."""
    query = select(FarmRow).filter_by(id=farm_id).with_for_update(key_share=True)
    return tx.scalar(query.execution_options(populate_existing=True))


def stale(tx: Transaction, station_ids: Collection[int] | None = None) -> list[tuple[FarmRow, int]]:
    """Each farm that lags behind its site's assessment, with that assessment's `yields_id`."""
    query = select(FarmRow, AssessmentRow.yields_id).order_by(FarmRow.id)
    query = query.join(AssessmentRow, AssessmentRow.station_id == FarmRow.station_id)
    query = query.where(FarmRow.yields_id.is_distinct_from(AssessmentRow.yields_id))
    chosen = among(FarmRow.station_id, station_ids)
    return [(row, number) for some in chosen for row, number in tx.execute(query.where(some))]


def summaries(tx: Transaction, station_ids: Collection[int] | None = None) -> dict[int, Summary]:
    """By station, for those of these stations, or of all, that have farms."""
    query = select(FarmRow, AssessmentRow.yields_id).order_by(FarmRow.id)
    query = query.join(AssessmentRow, AssessmentRow.station_id == FarmRow.station_id)
    held: dict[int, list[tuple[FarmRow, int]]] = defaultdict(list)
    for some in among(FarmRow.station_id, station_ids):
        for row, yields_id in tx.execute(query.where(some)):
            held[row.station_id].append((row, yields_id))
    return {number: _summary([row for row, _ in own], own[0][1]) for number, own in held.items()}


def _summary(rows: list[FarmRow], yields_id: int) -> Summary:
    lagging = {"farm_warning": STALE}
    shown = [row.headline | (lagging if row.yields_id != yields_id else {}) for row in rows if row.headline]
    best = max(shown, key=lambda each: each["farm_net_present_value"], default={})
    return Summary(best, digest([(row.slug, row.plan_hash, row.yields_id, row.refusal) for row in rows]))


def create(tx: Transaction, name: str, station_id: int) -> FarmRow:
    """It joins the transaction when it is given its plan."""
    slug = slug_for(name, lambda slug: _with_slug(tx, slug) is not None)
    return FarmRow(name=name, slug=slug, station_id=station_id)


def set_plan(tx: Transaction, row: FarmRow, plan: FarmPlan) -> None:
    """A result belongs to one plan, so a new plan has none."""
    document = plan.model_dump(mode="json")
    if digest(document) != row.plan_hash:
        row.plan, row.plan_hash, row.turbine = document, digest(document), plan.turbine
        row.yields_id = row.progress = row.refusal = row.headline = row.document = None
    tx.add(row)
    tx.flush()


def set_result(tx: Transaction, row: FarmRow, yields_id: int, result: FarmResult) -> None:
    row.yields_id, row.progress, row.refusal = yields_id, None, None
    row.document = results.pack(result.model_dump_json().encode())
    row.headline = FarmHeadline.of(row.name, result).model_dump(mode="json")
    _note(tx, row, result)


def set_refusal(row: FarmRow, yields_id: int | None, reason: str) -> None:
    row.yields_id, row.refusal = yields_id, reason
    row.progress = row.headline = row.document = None


def set_progress(tx: Transaction, row: FarmRow, share: float | None) -> None:
    """Past the session, since progress is no change of the store."""
    same = FarmRow.id == row.id, FarmRow.plan_hash == row.plan_hash
    tx.connection().execute(update(FarmRow).where(*same).values(progress=share))


def _history(tx: Transaction, row: FarmRow) -> list[FarmHistoryRow]:
    return list(tx.scalars(select(FarmHistoryRow).filter_by(farm_id=row.id).order_by(FarmHistoryRow.id)))


def _note(tx: Transaction, row: FarmRow, result: FarmResult) -> None:
    """A point of history, unless the figures stand as they did."""
    figures = {name: getattr(result, name) for name in ("wake_loss", "p50_mwh", "p90_mwh")}
    last = tx.scalar(select(FarmHistoryRow).filter_by(farm_id=row.id).order_by(FarmHistoryRow.id.desc()))
    if last is None or last.plan_hash != row.plan_hash:
        cause = "plan" if last else "added"
    elif all(isclose(getattr(last, name), value, rel_tol=1e-6) for name, value in figures.items()):
        return
    else:
        cause = "site" if last.version == result.version else "upgrade"
    facts = {"plan_hash": row.plan_hash, "turbines": len(result.turbines), "version": result.version}
    tx.add(FarmHistoryRow(farm_id=row.id, at=now(), cause=cause, **facts, **figures))


def file_ids(tx: Transaction, rows: Collection[FarmRow]) -> list[int]:
    return list(tx.scalars(select(FarmFileRow.file_id).where(FarmFileRow.farm_id.in_([r.id for r in rows]))))


def set_files(tx: Transaction, row: FarmRow, ids: Collection[int]) -> None:
    tx.execute(delete(FarmFileRow).filter_by(farm_id=row.id))
    tx.add_all(FarmFileRow(farm_id=row.id, file_id=number) for number in set(ids))
    tx.flush()


def remove(tx: Transaction, row: FarmRow) -> None:
    tx.delete(row)
    tx.flush()


def result(row: FarmRow) -> FarmResult | None:
    return FarmResult.model_validate_json(results.unpack(row.document)) if row.document else None


def load(tx: Transaction, row: FarmRow, site_is_stale: bool = False) -> Farm:
    station, assessment = tx.get_one(StationRow, row.station_id), results.assessment(tx, row.station_id)
    return Farm(
        name=row.name,
        slug=row.slug,
        site=station.name,
        site_slug=station.slug,
        plan=FarmPlan.model_validate(row.plan),
        result=result(row) if assessment else None,
        refusal=row.refusal if assessment else _UNRANKED,
        stale=site_is_stale or (assessment is not None and assessment.yields_id != row.yields_id),
        progress=row.progress,
        history=[FarmPoint.model_validate(each, from_attributes=True) for each in _history(tx, row)],
    )


def of_station(tx: Transaction, station_id: int, site_is_stale: bool = False) -> list[Farm]:
    return [load(tx, row, site_is_stale) for row in every(tx, station_id)]
