"""Changes a station's evidence: read what it holds, merge outside any transaction, then commit.

A commit that finds the station changed meanwhile raises `ContendedError`, and the caller starts over.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence
from windsite.domain.stages import STAGES
from windsite.services.intake.merging import Draft, Tally
from windsite.services.intake.routing import Readings
from windsite.store import evidence, files, results, stations
from windsite.store.blocks import Block
from windsite.store.database import Store, Transaction
from windsite.store.errors import ContendedError
from windsite.store.facts import Facts
from windsite.store.models.stations import StationRow

_ESTABLISHED = timedelta(days=14)


@dataclass
class Amendment:
    """`station` and `links` are as they were read; `station` is `None` if it did not exist."""

    name: str
    station: StationRow | None
    links: list[files.Link]
    options: dict[str, Any]
    draft: Draft
    rebuilt: bool = False
    _blocks: list[Block] = field(default_factory=list)

    def rebuild(self, store: Store, without: Collection[int] = (), instead: Mapping[int, bytes] = {}) -> None:
        """Merge the station's files afresh, with `options`, leaving out those with these ids.

        `instead` gives, by a file's id, the bytes to read in its place.
        """
        self.draft, self.rebuilt = Draft(), True
        held = [link for link in self.links if link.file.id not in without]
        latest = {link.file.id for link in files.in_force(held)}
        for link in files.to_replay(held):
            cut_short = link.file.id not in latest and not link.file.ends_line
            file = Readings(instead.get(link.file.id) or files.load(store, link.file.id), link.use.name)
            try:
                for part in file.parts(self.options, link.use.parts):
                    self.draft.add(
                        _less_last_record(part) if cut_short else part, overwrite=link.use.replaces
                    )
            except InputError as error:
                problem = f"Station {self.name!r} is unchanged, since {link.use.name} cannot be read again"
                raise InputError(f"{problem}: {error}") from None
        self.draft.tally = Tally()

    def load_months(self, store: Store, parts: Sequence[Evidence]) -> None:
        """Fetch the stored months that these parts touch."""
        spans = [span for part in parts if (span := time_span(part))]
        if self.station and spans:
            first, last = min(span[0] for span in spans), max(span[1] for span in spans)
            with store.read() as tx:
                self.draft.stored = evidence.parquets(tx, self.station.id, first, last)

    def established_channels(self) -> list[str]:
        """Those with enough stored records for the checks to find a later file's change of unit."""
        first, last = (self.station.first_record, self.station.last_record) if self.station else (None, None)
        is_long = first and last and last - first >= _ESTABLISHED
        return [channel.name for channel in self.draft.channels.values()] if is_long else []

    def encode(self) -> None:
        """The draft gives up its values, whose room the commit needs."""
        self._blocks = self.draft.encode()
        self.draft.months, self.draft.stored = {}, {}

    def commit(self, tx: Transaction) -> StationRow:
        """Write the encoded draft. Returns the station, locked."""
        row = self._locked(tx)
        if self.rebuilt:
            evidence.clear(tx, row.id)
        evidence.write(tx, row.id, self.draft.channels, self._blocks)
        row.facts, row.read_options = self.draft.facts.document(), self.options
        evidence.seal(tx, row)
        if row.data_hash is None:
            results.unrank(tx, row.id, STAGES)
        return row

    def _locked(self, tx: Transaction) -> StationRow:
        if self.station is None:
            return stations.create(tx, self.name)
        row = stations.lock(tx, self.station.id)
        if row is None or row.version != self.station.version:
            raise ContendedError(f"Station {self.name!r} keeps being changed by another process. Try again.")
        return row


def _less_last_record(part: Evidence) -> Evidence:
    return replace(part, series=part.series and replace(part.series, values=part.series.values.iloc[:-1]))


def begin(store: Store, name: str) -> Amendment:
    with store.read() as tx:
        row = stations.named(tx, name)
        if row is None:
            return Amendment(name, None, [], {}, Draft())
        draft = Draft(Facts.load(row.facts), evidence.channels(tx, row.id))
        return Amendment(name, row, files.links(tx, row.id), row.read_options, draft)


def time_span(part: Evidence) -> tuple[datetime, datetime] | None:
    if part.series is None or not len(part.series.values):
        return None
    first, last = (part.series.values.index[i].floor("us").to_pydatetime() for i in (0, -1))
    return first, last
