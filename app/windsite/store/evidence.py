"""Writing a station's evidence, and loading it back."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, Any

from sqlalchemy import delete, insert, select

from windsite.domain.evidence import Channel, Evidence, Series, StationInfo
from windsite.store import stations
from windsite.store.clocks import station_offset_h, true_time
from windsite.store.database import Transaction
from windsite.store.descriptions import as_described, told_apart
from windsite.store.facts import Facts
from windsite.store.models.stations import BlockRow, ChannelRow, DailyMeanRow, StationRow
from windsite.store.names import digest, tidy

if TYPE_CHECKING:
    from windsite.store.blocks import Block

# Release 1.0.0 stored this with every lidar.
_NO_LONGER_TRUE = "The lidar's records are used whatever share of each interval it measured."


def channel_key(channel: Channel) -> str:
    height = "" if channel.height_m is None else f"{channel.height_m:g}"
    name = channel.name if tidy(channel.name) == channel.name else digest(channel.name)
    return f"{name}|{channel.kind}|{channel.statistic}|{height}"


def _channel_rows(tx: Transaction, station_id: int) -> list[ChannelRow]:
    return list(
        tx.scalars(select(ChannelRow).where(ChannelRow.station_id == station_id).order_by(ChannelRow.id))
    )


def channels(tx: Transaction, station_id: int) -> dict[str, Channel]:
    """The station's channels by key, in the order in which they first came."""
    names = [field.name for field in fields(Channel)]
    return {row.key: Channel(**{n: getattr(row, n) for n in names}) for row in _channel_rows(tx, station_id)}


def named_channels(tx: Transaction, station: StationRow) -> dict[str, Channel]:
    """The station's channels by key, named as in its loaded series, with the units that were logged."""
    facts = Facts.load(station.facts)
    named = _named(channels(tx, station.id), facts, station.read_options.get("columns", {}))
    units = {setup.column: setup.unit for setup in facts.setups if setup.described and setup.unit}
    unstated = {matter for matter, spells in facts.spells.items() if any(spell.unstated for spell in spells)}
    return {
        key: replace(c, source_unit=units.get(c.sensor, c.source_unit)) if c.kind in unstated else c
        for key, c in named.items()
    }


def _named(held: Mapping[str, Channel], facts: Facts, mapped: Collection[str]) -> dict[str, Channel]:
    with_unit = {setup.column for setup in facts.setups if setup.described and setup.unit}
    applied = as_described(list(held.values()), facts.described_channels, mapped, with_unit)
    return dict(zip(held, told_apart(applied), strict=True))


def parquets(
    tx: Transaction, station_id: int, first: datetime | None = None, last: datetime | None = None
) -> dict[date, bytes]:
    """The blocks of the UTC months from that of `first` to that of `last`, in order."""
    query = select(BlockRow.month, BlockRow.parquet).where(BlockRow.station_id == station_id)
    if first:
        query = query.where(BlockRow.month >= _utc_day(first).replace(day=1))
    if last:
        query = query.where(BlockRow.month <= _utc_day(last))
    return dict(tx.execute(query.order_by(BlockRow.month)).all())


def _utc_day(time: datetime) -> date:
    return (time - (time.utcoffset() or timedelta())).date()


def clear(tx: Transaction, station_id: int) -> None:
    for table in (BlockRow, ChannelRow):
        tx.execute(delete(table).where(table.station_id == station_id))


def write(tx: Transaction, station_id: int, wanted: Mapping[str, Channel], blocks: Sequence[Block]) -> None:
    """Add the channels that are new, and put these months in place of the stored ones."""
    rows = {row.key: row for row in _channel_rows(tx, station_id)}
    for key in wanted:
        if key not in rows:
            rows[key] = ChannelRow(station_id=station_id, key=key, **asdict(wanted[key]))
            tx.add(rows[key])
    tx.flush()
    if blocks:
        _drop_months(tx, station_id, [block.month for block in blocks], [row.id for row in rows.values()])
        _insert_blocks(tx, station_id, blocks, {key: row.id for key, row in rows.items()})


def _drop_months(tx: Transaction, station_id: int, months: list[date], channel_ids: Collection[int]) -> None:
    held = delete(BlockRow).where(BlockRow.station_id == station_id, BlockRow.month.in_(months))
    for month in tx.scalars(held.returning(BlockRow.month)).all():
        following = (month + timedelta(days=31)).replace(day=1)
        days = DailyMeanRow.day >= month, DailyMeanRow.day < following
        tx.execute(delete(DailyMeanRow).where(DailyMeanRow.channel_id.in_(channel_ids), *days))


def _insert_blocks(tx: Transaction, station_id: int, blocks: Sequence[Block], ids: Mapping[str, int]) -> None:
    names = ("month", "records", "first_record", "last_record", "sha256", "parquet")
    rows = [{"station_id": station_id, **{name: getattr(block, name) for name in names}} for block in blocks]
    tx.connection().execute(insert(BlockRow), rows)
    means = [
        {"channel_id": ids[key], "day": day, "mean_speed_ms": mean_ms, "records": records}
        for block in blocks
        for key, day, mean_ms, records in block.daily_means
    ]
    if means:
        tx.connection().execute(insert(DailyMeanRow), means)


def seal(tx: Transaction, station: StationRow) -> None:
    """Bring a locked station's position, extent and data hash into line with its evidence."""
    tx.flush()
    columns = BlockRow.sha256, BlockRow.records, BlockRow.first_record, BlockRow.last_record
    blocks = tx.execute(
        select(*columns).where(BlockRow.station_id == station.id).order_by(BlockRow.month)
    ).all()
    facts = _facts(tx, station)
    for name in ("latitude", "longitude", "elevation_m", "approximate_position", "typical_year"):
        setattr(station, name, getattr(facts.info, name))
    station.records = sum(block.records for block in blocks)
    station.first_record = true_time(facts, blocks[0].first_record) if blocks else None
    station.last_record = true_time(facts, blocks[-1].last_record) if blocks else None
    held = [asdict(channel) for channel in named_channels(tx, station).values()]
    content = digest([block.sha256 for block in blocks], held, facts.content())
    station.data_hash = content if blocks or facts.tables or facts.statistics or facts.atlas else None
    station.version += 1


def _facts(tx: Transaction, station: StationRow) -> Facts:
    """What the files say, under what the user says."""
    document = dict(station.facts)
    for row in stations.adjustments(tx, station.id, ("flags", "corrections", "verdicts")):
        document[row.kind] = [*document.get(row.kind, []), row.document]
    facts = Facts.load(document)
    facts.info = _info(replace(facts.info, utc_offset_h=station_offset_h(facts)), station)
    return facts


def _info(from_files: StationInfo, station: StationRow) -> StationInfo:
    exact = {"approximate_position": False} if "latitude" in station.own_info else {}
    return replace(from_files, **{**exact, **station.own_info, "name": station.name})


@dataclass(frozen=True)
class Packed:
    """A station's evidence as it is stored, to be unpacked once the transaction has ended."""

    facts: Facts
    channels: dict[str, Channel]
    parquets: list[bytes]
    mapped: Mapping[str, Mapping[str, Any]]

    def unpack(self) -> Evidence:
        evidence = self._as_stored()
        if evidence.series is None or not (
            self.facts.setups or self.facts.clocks or self.facts.described_channels
        ):
            return evidence
        from windsite.store.settling import settled

        return settled(evidence, evidence.series, self.facts, list(self.channels.values()), self.mapped)

    def _as_stored(self) -> Evidence:
        facts = self.facts
        return Evidence(
            info=facts.info,
            series=self._series(),
            tables=tuple(facts.tables),
            statistics=tuple(facts.statistics),
            atlas=facts.atlas,
            flags=tuple(facts.flags),
            corrections=tuple(facts.corrections),
            described_channels=tuple(facts.described_channels),
            assumptions=tuple(note for note in facts.assumptions if note != _NO_LONGER_TRUE),
            verdicts=tuple(facts.verdicts),
        )

    def _series(self) -> Series | None:
        if not self.parquets:
            return None
        from windsite.store.blocks import decode

        named = tuple(_named(self.channels, self.facts, self.mapped).values())
        values = decode(self.parquets, list(self.channels)).set_axis([c.name for c in named], axis=1)
        return Series(named, values, self.facts.step_s or 3600.0)


def load(
    tx: Transaction, station: StationRow, first: datetime | None = None, last: datetime | None = None
) -> Packed:
    months = parquets(tx, station.id, first, last)
    return Packed(
        _facts(tx, station),
        channels(tx, station.id),
        list(months.values()),
        station.read_options.get("columns", {}),
    )
