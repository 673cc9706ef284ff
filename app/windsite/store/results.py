"""Queries on results, and on which of them are current."""

import json
import lzma
import zlib
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, cast

from pydantic_core import to_json
from sqlalchemy import bindparam, delete, exists, select
from sqlalchemy.orm import undefer

from windsite.results.headline import Headline
from windsite.store.database import Transaction
from windsite.store.errors import ContendedError
from windsite.store.models.base import now
from windsite.store.models.results import AssessmentRow, ResultRow, StageRow
from windsite.store.models.stations import StationRow

# The preset's own search for matches takes twice as long, and saves only 6%.
_SEARCH = {"mf": lzma.MF_HC4, "nice_len": 18, "depth": 8}
_XZ = [{"id": lzma.FILTER_LZMA2, "preset": 6, "dict_size": 2**18, "pb": 0, **_SEARCH}]
_XZ_MAGIC = b"\xfd7zXZ"
_REMOVED = "A site's results were removed while they were being read. Try again."
_PLAIN_FIGURES = (
    "confidence", "mean_speed_ms", "energy_density_kwh_m2", "p50_mwh", "p90_mwh", "cost_per_mwh", "version"
)  # fmt: skip
# Building a statement takes as long as running it, so those that every stage or page runs are built once.
_WHOLE = select(ResultRow).where(ResultRow.id.in_(bindparam("ids"))).options(undefer(ResultRow.document))
_OF_STATION = ResultRow.station_id == bindparam("station")
_WITH_HASH = select(ResultRow).where(
    _OF_STATION, ResultRow.stage == bindparam("stage"), ResultRow.input_hash == bindparam("hash")
)
_WITH_HASHES = select(ResultRow.stage, ResultRow.input_hash, ResultRow.document).where(
    _OF_STATION, ResultRow.stage.in_(bindparam("stages")), ResultRow.input_hash.in_(bindparam("hashes"))
)


def shortened(json_text: str) -> bytes:
    """JSON with numbers cut to seven digits. The rest are noise, and would double what is stored."""
    return to_json(json.loads(json_text, parse_float=_seven_digits))


def _seven_digits(number: str) -> float:
    """Eight characters, of which one is a point or an "e", hold no more than that already."""
    return float(number if len(number) <= 8 else f"{float(number):.7g}")


def pack(json_bytes: bytes) -> bytes:
    return lzma.compress(json_bytes, filters=_XZ)


def unpack(packed: bytes) -> bytes:
    """Release 1.0.0 packed with zlib."""
    return lzma.decompress(packed) if packed.startswith(_XZ_MAGIC) else zlib.decompress(packed)


def document(tx: Transaction, result_id: int) -> bytes:
    """A result's JSON."""
    return unpack(tx.scalars(select(ResultRow.document).where(ResultRow.id == result_id)).one())


def get(tx: Transaction, result_id: int) -> ResultRow:
    row = tx.get(ResultRow, result_id)
    if row is None:
        raise ContendedError(_REMOVED)
    return row


def whole(tx: Transaction, result_ids: Sequence[int]) -> list[ResultRow]:
    """These results in this order, with their packed documents."""
    rows = {row.id: row for row in tx.scalars(_WHOLE, {"ids": list(result_ids)})}
    if rows.keys() != set(result_ids):
        raise ContendedError(_REMOVED)
    return [rows[number] for number in result_ids]


def with_hash(tx: Transaction, station_id: int, stage: str, input_hash: str) -> ResultRow | None:
    return tx.scalar(_WITH_HASH, {"station": station_id, "stage": stage, "hash": input_hash})


def documents_with(tx: Transaction, station_id: int, hashes: Mapping[str, str]) -> dict[str, bytes]:
    """By stage, the JSON of those of a station's results that were computed from these inputs."""
    wanted = {"station": station_id, "stages": list(hashes), "hashes": list(hashes.values())}
    rows = tx.execute(_WITH_HASHES, wanted)
    return {stage: unpack(packed) for stage, input_hash, packed in rows if hashes[stage] == input_hash}


def append(tx: Transaction, **values: Any) -> ResultRow:
    row = ResultRow(superseded_at=None, **values)
    tx.add(row)
    tx.flush()
    return row


def stages(tx: Transaction, station_id: int) -> dict[str, StageRow]:
    return {row.stage: row for row in tx.scalars(select(StageRow).where(StageRow.station_id == station_id))}


def set_stage(
    tx: Transaction, row: StageRow, input_hash: str, result: ResultRow | None, refusal: str | None
) -> None:
    _supersede(tx, row)
    row.input_hash, row.result_id, row.refusal = input_hash, result.id if result else None, refusal
    if result:
        result.superseded_at = None
    tx.add(row)


def _supersede(tx: Transaction, row: StageRow) -> None:
    if row.result_id is not None:
        get(tx, row.result_id).superseded_at = now()


def unrank(tx: Transaction, station_id: int, later_stages: Sequence[str]) -> None:
    """Take a station out of the ranking, and forget where the stages after the refused one stood."""
    for row in stages(tx, station_id).values():
        if row.stage in later_stages:
            _supersede(tx, row)
            tx.delete(row)
    if current := assessment(tx, station_id):
        tx.delete(current)


def assessment(tx: Transaction, station_id: int) -> AssessmentRow | None:
    return tx.get(AssessmentRow, station_id)


def set_assessment(
    tx: Transaction, row: AssessmentRow, in_order: Sequence[StageRow], headline: Headline, **columns: Any
) -> None:
    """Make the current results of the three stages the station's assessment."""
    row.fit_id, row.resource_id, row.yields_id = (cast(int, stage.result_id) for stage in in_order)
    row.assessed_at, row.site_group = now(), headline.group
    row.headline = headline.model_dump(mode="json")
    for name in _PLAIN_FIGURES:
        setattr(row, name, getattr(headline, name))
    for name, value in columns.items():
        setattr(row, name, value)
    tx.add(row)


def prune(tx: Transaction, before: datetime) -> int:
    """Delete results that were superseded before a time, and that no assessment still shows."""
    uses = StageRow.result_id, AssessmentRow.fit_id, AssessmentRow.resource_id, AssessmentRow.yields_id
    unused = [~exists().where(column == ResultRow.id) for column in uses]
    return (
        tx.connection().execute(delete(ResultRow).where(ResultRow.superseded_at < before, *unused)).rowcount
    )


def open_findings(tx: Transaction) -> list[tuple[int, str, dict[str, Any]]]:
    """The id and name of each site that has findings without a verdict, and those by key."""
    query = select(StationRow.id, StationRow.name, AssessmentRow.open_findings).join(AssessmentRow)
    rows = tx.execute(query.where(AssessmentRow.open_findings.is_not(None), ~StationRow.is_reference))
    return [(number, name, found or {}) for number, name, found in rows]
