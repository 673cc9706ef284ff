"""Listing, fetching and withdrawing source files."""

from windsite.domain.errors import NotFoundError, UsageError
from windsite.results.site import SourceFile
from windsite.services.assessment.sites import source_file
from windsite.store import files, stations
from windsite.store.database import Store, retrying
from windsite.store.models.base import now


class StoredFile(SourceFile):
    """`state` is "in use", "withdrawn", or "extended" where a longer version has taken its place."""

    station: str
    state: str


def _links(store: Store, station: str | None) -> list[files.Link]:
    with store.read() as tx:
        return files.links(tx, None if station is None else stations.find(tx, station).id)


def list_files(store: Store, station: str | None = None) -> list[StoredFile]:
    """By station, in the order of merging."""
    by_station: dict[str, list[files.Link]] = {}
    for link in _links(store, station):
        by_station.setdefault(link.station.name, []).append(link)
    listed = []
    for name, links in sorted(by_station.items()):
        in_use = {link.use.id for link in files.in_force(links)}
        for link in links:
            state = (
                "in use" if link.use.id in in_use else "withdrawn" if link.use.withdrawn_at else "extended"
            )
            listed.append(StoredFile(**dict(source_file(link)), station=name, state=state))
    return listed


def _meant(links: list[files.Link], file: str) -> list[files.Link]:
    """The links to one file, named or given by the start of its hash. A name covers all that it grew from."""
    found = files.called(links, file)
    if not found:
        raise NotFoundError(f"There is no such file as {file!r} in use. See `windsite files list`.")
    bases = {link.file.base_id for link in found}
    hashes = sorted({link.file.sha256[:12] for link in found if link.file.id not in bases})
    if len(hashes) > 1:
        raise UsageError(
            f"{file!r} could be any of {len(hashes)} files. Give its hash: {', '.join(hashes[:8])}."
        )
    return found


def get_file(store: Store, file: str, station: str | None = None) -> tuple[str, bytes]:
    """A stored file's name, and its bytes as they came."""
    link = max(_meant(_links(store, station), file), key=lambda link: link.file.size_bytes)
    return link.use.name, files.load(store, link.file.id)


def withdraw_file(store: Store, file: str, station: str | None = None) -> list[str]:
    """Rebuild the file's stations from their other files, and return their names. Its bytes are kept."""
    from windsite.services.intake import amending, conflicts

    def attempt() -> list[str]:
        found = _meant([link for link in _links(store, station) if not link.use.withdrawn_at], file)
        amendments = [amending.begin(store, name) for name in sorted({link.station.name for link in found})]
        for amendment in amendments:
            amendment.rebuild(store, without={link.file.id for link in found})
            amendment.encode()
        with store.write() as tx:
            for amendment in amendments:
                amendment.commit(tx)
            files.withdraw(tx, found, now())
        return [amendment.name for amendment in amendments]

    for name in (names := retrying(attempt)):
        conflicts.recheck(store, name)
    return names
