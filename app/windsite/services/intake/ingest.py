"""Stores one file: all of it or none, and only once.

`ingest` does it in one go. `keep` and `merge_kept` are its two halves, so that a job can do the second.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from windsite.domain.errors import InputError, NotFoundError
from windsite.domain.evidence import Channel, Evidence
from windsite.domain.setups import Setup
from windsite.science.turbines import Turbine
from windsite.services.intake import amending, mending
from windsite.services.intake.requests import Ingested, IngestRequest, UndescribedError
from windsite.services.intake.routing import Readings, Routes, addressed, identity, is_measured, route
from windsite.store import files, library
from windsite.store.database import Guard, Store, Transaction, retrying
from windsite.store.descriptions import as_described
from windsite.store.models.base import now
from windsite.store.names import digest, tidy


def ingest(
    store: Store, data: bytes, name: str, request: IngestRequest | None = None, guard: Guard | None = None
) -> Ingested:
    """Read a file and merge it into its stations. A refusal raises `InputError` and stores nothing.

    `guard` runs in the committing transaction; there is none when nothing changes.
    """
    request = addressed(store, request or IngestRequest())
    job = _Job(store, Readings(data, tidy(name)), files.sha256(data), request)
    del data  # A large file now waits on disk.
    return job.seen_before() or retrying(lambda: job.attempt(guard))


def keep(store: Store, data: bytes, name: str, request: IngestRequest, guard: Guard | None = None) -> int:
    """Store a file's bytes unread. The same file and request always give the same delivery id."""
    sha, name, document = files.sha256(data), tidy(name), request.model_dump(mode="json")

    def attempt() -> int:
        packed = _packed(store, data, name, sha)
        with store.write(guard) as tx:
            return files.deliver(tx, digest(sha, name, document), files.keep(tx, packed).id, name, document)

    return retrying(attempt)


def merge_kept(store: Store, delivery_id: int, guard: Guard | None = None) -> Ingested:
    """Ingest a kept file. If it is refused, its bytes stay, and it can be tried again."""
    with store.read() as tx:
        delivery = files.delivery(tx, delivery_id)
    if delivery is None:
        raise NotFoundError("The file was removed from the store together with its station.")
    request = IngestRequest(**delivery.request)
    return ingest(store, files.load(store, delivery.file_id), delivery.name, request, guard)


def _packed(store: Store, data: bytes, name: str, sha: str) -> dict[str, Any]:
    with store.read() as tx:
        if kept := files.with_hash(tx, sha):
            return {"sha256": sha, "base_id": kept.base_id}
        bases = files.possible_bases(tx, data, name)
    return files.pack(data, name, sha, bases)


@dataclass
class _Share:
    """One station's share of the file. `earlier` is the same file, or a shorter version, at that station.

    It takes the place of the versions in `shorter`. The `strays` among them are not stored as its start.
    """

    amendment: amending.Amendment
    names: list[str] | None
    last_record: datetime | None
    earlier: files.Link | None
    changed: bool
    shorter: Sequence[files.Link] = ()
    strays: Sequence[files.Link] = ()


@dataclass
class _Plan:
    """All that a commit needs, without the file's values."""

    packed: dict[str, Any]
    format: str
    turbines: Sequence[Turbine]
    shares: list[_Share]
    notes: list[str]


@dataclass
class _Job:
    store: Store
    file: Readings
    sha: str
    request: IngestRequest

    @property
    def _route(self) -> str:
        return digest(
            self.request.station or (self.request.default_station(self.file.name), self.request.host)
        )

    def _uses(self) -> list[files.Link]:
        with self.store.read() as tx:
            kept = files.with_hash(tx, self.sha)
            return files.uses(tx, kept.id) if kept else []

    def seen_before(self) -> Ingested | None:
        """Answers without reading the file, if this very request has been met."""
        uses = [link for link in self._uses() if link.use.route == self._route]
        if self.request.replace or not uses or len(uses) != uses[0].use.stations:
            return None
        for station in (link.station for link in uses):
            same_options = self.request.options_with(station.read_options) == station.read_options
            if not same_options or (self.request.reference and not station.is_reference):
                return None
        return Ingested(self.file.name, {link.station.name: link.station.id for link in uses})

    def attempt(self, guard: Guard | None) -> Ingested:
        plan = self._plan()
        self.file.forget()
        shares = plan.shares
        ids = {s.amendment.name: s.amendment.station.id for s in shares if s.amendment.station}
        changed = any(share.changed for share in shares)
        if changed or plan.turbines:
            with self.store.write(guard) as tx:
                file_id = files.keep(tx, plan.packed).id
                ids |= {s.amendment.name: self._commit(tx, s, file_id, plan) for s in shares if s.changed}
                changed |= sum(library.save_turbine(tx, t, file_id) for t in plan.turbines) > 0
        tallies = [share.amendment.draft.tally for share in shares]
        turbines = [tidy(turbine.name) for turbine in plan.turbines]
        records, conflicts = sum(t.records for t in tallies), sum(t.conflicts for t in tallies)
        return Ingested(self.file.name, ids, turbines, changed, records, conflicts, plan.notes)

    def _plan(self) -> _Plan:
        with ThreadPoolExecutor(1) as pool:  # Compressing needs no Python, so it goes on beside the reading.
            packing = pool.submit(lambda: _packed(self.store, self.file.data[:], self.file.name, self.sha))
            if self.file.data.is_large:  # There is memory for only one of the two.
                packing.result()
            routes = route(self.store, self.file, self.request)
        if not routes.parts and not routes.contents.turbines:
            raise InputError(f"{self.file.name} holds no wind data and no turbine.")
        packed = packing.result()
        plan = _Plan(packed, routes.contents.format, routes.contents.turbines, [], self._copy_notes(routes))
        for station, names in sorted(routes.parts.items()):
            share, parts = self._share(station, names, packed["base_id"])
            plan.shares.append(share)
            plan.notes += _notes(share, parts, self.request)
        return plan

    def _share(
        self, station: str, names: list[str] | None, base_id: int | None
    ) -> tuple[_Share, list[Evidence]]:
        amendment = amending.begin(self.store, station)
        active = [link for link in amendment.links if link.use.withdrawn_at is None]
        same = next((link for link in active if link.file.sha256 == self.sha), None)
        shorter = next((link for link in active if link.file.id == base_id), None)
        remembered, amendment.options = amendment.options, self.request.options_with(amendment.options)
        parts = self.file.parts(amendment.options, names)
        cuts = list(mending.cut_versions(self.file.data, active))
        lineage = files.lineage(amendment.links, base_id)
        strays = [link for link in cuts if link.file.id not in lineage]
        shorter = max(filter(None, [shorter, *strays]), key=lambda link: link.file.size_bytes, default=None)
        if same is None and self._is_cut_copy(parts, active):
            amendment.options = remembered
            return _Share(amendment, names, None, None, changed=False), parts
        if {link.use.id for link in cuts} & {link.use.id for link in files.in_force(amendment.links)}:
            mending.rebuild_uncut(self.store, amendment, self.file.data, cuts)
        elif amendment.options != remembered and active:
            amendment.rebuild(self.store)
        else:
            amendment.load_months(self.store, parts)
        before = amendment.draft.facts.document()
        if same is None or self.request.replace:
            self._merge(amendment, parts)
        marks = self.request.reference and not (amendment.station and amendment.station.is_reference)
        changed = same is None or marks or amendment.rebuilt or bool(amendment.draft.months)
        if marks and same is None and amendment.station and amendment.station.data_hash:
            raise InputError(
                f"{self.file.name} is given as a reference, but would be merged into the site {station!r}. "
                "Rename the file, or ingest it with --as-reference --station NAME."
            )
        amendment.encode()
        share = _Share(
            amendment,
            names,
            max((span[1] for part in parts if (span := amending.time_span(part))), default=None),
            same or _continued(shorter, amendment),
            changed or before != amendment.draft.facts.document(),
            [*cuts, *filter(None, [shorter])],
            strays,
        )
        return share, parts

    def _is_cut_copy(self, parts: list[Evidence], active: list[files.Link]) -> bool:
        starts = [span[0] for part in parts if (span := amending.time_span(part))]
        return bool(starts and mending.whole_version(self.store, self.file.data, min(starts), active))

    def _merge(self, amendment: amending.Amendment, parts: list[Evidence]) -> None:
        exempt = self.request.reference or (amendment.station and amendment.station.is_reference)
        known = amendment.established_channels()
        try:
            for part in parts:
                amendment.draft.add(part, overwrite=self.request.replace)
        except InputError as error:
            raise InputError(f"{self.file.name}, for station {amendment.name!r}: {error}") from None
        if not exempt and any(lacks_height(part, amendment.draft.facts.described_channels) for part in parts):
            raise UndescribedError(self.file.name, amendment.name)
        if question := unit_question(parts, amendment.draft.facts.setups, known):
            raise UndescribedError(self.file.name, amendment.name, question)

    def _commit(self, tx: Transaction, share: _Share, file_id: int, plan: _Plan) -> int:
        station, earlier = share.amendment.commit(tx), share.earlier
        station.is_reference |= self.request.reference
        files.withdraw(tx, list(share.strays), now())
        for link in share.shorter:
            files.note_conflict(tx, link, None)
        conflict = conflict_of(share.amendment) if self.request.unattended else None
        standing = earlier.use.conflict if earlier and earlier.file.id == file_id else None
        files.attach(
            tx,
            station.id,
            file_id,
            earlier.use.position if earlier and not self.request.replace else None,
            name=self.file.name,
            format=plan.format,
            parts=share.names,
            route=self._route,
            stations=len(plan.shares),
            replaces=self.request.replace or bool(earlier and earlier.use.replaces),
            last_record=share.last_record,
            ingested_at=earlier.use.ingested_at if earlier and earlier.file.id == file_id else now(),
            conflict=None if self.request.replace else conflict or standing,
        )
        return station.id

    def _copy_notes(self, routes: Routes) -> list[str]:
        known = {link.station.name for link in self._uses()}
        if self.request.station or not known or known & routes.parts.keys():
            return []
        return [f"The same file is already stored for {min(known)!r}, so its data now count at two stations."]


def conflict_of(amendment: amending.Amendment) -> str | None:
    tally = amendment.draft.tally
    values = "1 stored value:" if tally.conflicts == 1 else f"{tally.conflicts:,} stored values, such as"
    return f"{values} {tally.example}"[:500] if tally.conflicts else None


def _continued(shorter: files.Link | None, amendment: amending.Amendment) -> files.Link | None:
    """A grown file takes its shorter version's turn, unless it would win a lost conflict there."""
    if shorter is None or not amendment.draft.tally.conflicts:
        return shorter
    overtaken = shorter.use.position < amendment.links[-1].use.position
    return None if overtaken or shorter.use.replaces else shorter


def _notes(share: _Share, parts: list[Evidence], request: IngestRequest) -> Iterator[str]:
    station, tally = share.amendment.name, share.amendment.draft.tally
    yield from dict.fromkeys(tally.notes)
    for link in share.strays:
        yield f"It takes the place of {link.use.name}, which was the same file cut short in mid-line."
    if (
        share.amendment.rebuilt
        and share.amendment.station
        and share.amendment.options != share.amendment.station.read_options
    ):
        moved = _moved(share.amendment)
        yield f"The stored files of {station!r} were read again with the new options.{moved}"
    held = share.amendment.station
    if request.reference and held and held.data_hash and not held.is_reference:
        yield (
            f"{station!r} was a site. As a reference it leaves the ranking; "
            "`windsite stations set --no-reference` puts it back."
        )
    if tally.conflicts:
        fate = (
            "The new ones were taken."
            if request.replace
            else "The stored ones stay; --replace takes the new."
        )
        apart = (
            " If the folder holds different sites, use --station-per-file."
            if station == request.folder
            else ""
        )
        conflicts = f"Values that conflict with those of {station!r}: {tally.conflicts:,}"
        yield f"{conflicts}, such as {tally.example}. {fate}{apart}"
    described = {identity(part) for part in parts if not is_measured(part)} - {"", station}
    if share.changed and described and not request.station:
        yield f"It describes {min(described)!r}, which was taken to be {station!r}."
    headings = {c.name.strip().casefold() for part in parts if part.series for c in part.series.channels}
    for heading, mapping in request.options.columns.items():
        if headings and mapping.kind != "other" and heading.strip().casefold() not in headings:
            yield f"No column {heading!r} was read from it. `windsite inspect` lists its columns."


def _moved(amendment: amending.Amendment) -> str:
    was_m = amendment.station.read_options.get("height_m") if amendment.station else None
    if was_m in (None, now_m := amendment.options.get("height_m")):
        return ""
    return (
        f" Their speeds, taken until now to be at {was_m:g} m, now count as at {now_m:g} m, since a station "
        f"has one --height. If that is wrong, withdraw this file and set --height {was_m:g} again."
    )


def unit_question(
    parts: Sequence[Evidence], setups: Sequence[Setup], known: Sequence[str] = ()
) -> str | None:
    """Why the parts are of no use without --unit."""
    return next(
        filter(None, (p.series.unstated.open_question(setups, known) for p in parts if p.series)), None
    )


def lacks_height(part: Evidence, described: Sequence[Channel] = ()) -> bool:
    """Whether a part is of no use to a site without --height."""
    channels = as_described(part.series.channels, described) if part.series else ()
    heights = [c.height_m for c in channels if (c.kind, c.statistic) == ("speed", "mean")]
    summaries = [table.height_m for table in part.tables] + [row.height_m for row in part.statistics]
    return None in summaries or set(heights) == {None}
