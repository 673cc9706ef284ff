"""Listing, changing and removing stations."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from pydantic import Field

from windsite.domain.errors import NotFoundError, UsageError
from windsite.domain.evidence import Channel, Origin
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import SiteSettings, Strict, merged
from windsite.results.headline import Place
from windsite.services.intake.requests import options_over
from windsite.services.library.edits import require_version, version_of
from windsite.services.library.references import stations_named
from windsite.services.library.settings import check_overrides, is_key, site_settings, without
from windsite.store import evidence, farms, files, library, states, stations
from windsite.store.database import Store, Transaction, retrying
from windsite.store.models.stations import StationRow
from windsite.store.names import required, tidy


class Station(Place):
    """`settings` and `read_options` hold only what was set for this station."""

    id: int
    is_reference: bool
    records: int
    first_record: datetime | None
    last_record: datetime | None
    data_hash: str | None
    settings: dict[str, Any]
    read_options: dict[str, Any]

    @property
    def version(self) -> str:
        """Of what people set. New data leave it as it is."""
        place = self.latitude, self.longitude, self.elevation_m
        return version_of(self.name, place, self.tags, self.is_reference, self.settings, self.read_options)


class StationChange(Strict):
    """What is left out stays as it is. `unset` takes coordinates, tags, read options and dotted settings.

    With the `version` that was read, the change is refused if someone else has made one since.
    """

    name: str | None = None
    version: str | None = None
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    elevation_m: float | None = Field(None, ge=-500, le=6000)
    approximate_position: bool | None = None
    origin: Origin | None = None
    is_reference: bool | None = None
    add_tags: tuple[str, ...] = ()
    remove_tags: tuple[str, ...] = ()
    options: ReadOptions = ReadOptions()
    settings: dict[str, Any] = {}
    unset: tuple[str, ...] = ()


_INFO = {"latitude", "longitude", "elevation_m", "approximate_position", "origin"}


def _view(row: StationRow) -> Station:
    return Station(**{name: getattr(row, name) for name in Station.model_fields})


def list_stations(store: Store) -> list[Station]:
    with store.read() as tx:
        return [_view(row) for row in stations.every(tx)]


def kept_stations(store: Store, at: int) -> list[Station]:
    """As `list_stations`, at this revision or later. Only those that have changed are read again."""

    def renew(since: int, held: list[Station] | None) -> list[Station]:
        if held is None:
            return list_stations(store)
        with store.read() as tx:
            changed = states.changed_since(tx, since)
            fresh = [_view(row) for row in states.stations(tx, changed)]
        unchanged = [each for each in held if each.id not in changed]
        return sorted(unchanged + fresh, key=lambda each: (each.name.casefold(), each.name))

    return store.renewed(at, "stations", renew)


def find_station(store: Store, station: str) -> Station:
    """By name or slug, as everywhere that a service takes a `station`."""
    with store.read() as tx:
        return _view(stations.find(tx, station))


def station_channels(store: Store, station: str) -> tuple[Channel, ...]:
    with store.read() as tx:
        return tuple(evidence.named_channels(tx, stations.find(tx, station)).values())


def effective_settings(store: Store, station: str) -> SiteSettings:
    """The station's own settings over the shared ones."""
    with store.read() as tx:
        return site_settings(tx, stations.find(tx, station).settings, "The stored settings")


def change_station(store: Store, station: str, change: StationChange, *, create: bool = False) -> Station:
    """Apply a change whole or not at all. New read options re-read the station's files."""
    if change.settings.get("turbines"):
        check_overrides(store, {"turbines": change.settings["turbines"]})
    return retrying(lambda: _attempt(store, station, change, create))


def _attempt(store: Store, station: str, change: StationChange, create: bool) -> Station:
    try:
        held = find_station(store, station)
    except NotFoundError:
        if not create:
            raise
        held = None
    name, remembered = (held.name, held.read_options) if held else (required(station, "station"), {})

    def unchanged(tx: Transaction) -> None:
        if change.version:
            require_version(change.version, _view(stations.find_locked(tx, name)).version, repr(name))

    if held and _options(remembered, change) == remembered:
        with store.write(unchanged) as tx:
            return _apply(tx, stations.find_locked(tx, name), change)
    from windsite.readers.registry import check_options
    from windsite.services.intake import amending

    check_options(change.options)
    amendment = amending.begin(store, name)
    amendment.options = _options(amendment.options, change)
    amendment.rebuild(store)
    amendment.encode()
    with store.write(unchanged) as tx:
        return _apply(tx, amendment.commit(tx), change)


def _options(remembered: dict[str, Any], change: StationChange) -> dict[str, Any]:
    return options_over(_without_all(remembered, change.unset), change.options)


def _without_all(document: Mapping[str, Any], keys: Iterable[str]) -> dict[str, Any]:
    for key in keys:
        document = without(document, key)
    return dict(document)


def _apply(tx: Transaction, row: StationRow, change: StationChange) -> Station:
    _check_unset(change.unset)
    row.settings = _overrides(tx, row, change)
    tags = {*([] if "tags" in change.unset else row.tags), *map(tidy, change.add_tags)}
    row.tags = sorted(tags - {"", *map(tidy, change.remove_tags)})
    if change.is_reference is not None:
        row.is_reference = change.is_reference
    info = _without_all(row.own_info, change.unset) | change.model_dump(include=_INFO, exclude_none=True)
    if info != row.own_info:
        row.own_info = info
        evidence.seal(tx, row)
        if (row.latitude is None) != (row.longitude is None):
            raise UsageError(f"Station {row.name!r} needs both a latitude and a longitude.")
    if change.name is not None and required(change.name, "station") != row.name:
        _rename(tx, row, tidy(change.name))
    return _view(row)


def _rename(tx: Transaction, row: StationRow, name: str) -> None:
    """Settings that name the station follow it. Its files and sources find it by its former name."""
    holder = stations.named(tx, name)
    if holder and holder is not row:
        was = "" if holder.name == name else f", whose files may still call it {name!r}"
        raise UsageError(f"There is already a station {holder.name!r}{was}. Choose another name.")
    for other in stations.every(tx):
        if row.name in stations_named(other.settings):
            other.settings = _renamed(other.settings, row.name, name)
    shared = library.settings(tx)
    if row.name in stations_named(shared.get("assessment", {})):
        library.save_settings(tx, shared | {"assessment": _renamed(shared["assessment"], row.name, name)})
    stations.rename(tx, row, name)
    evidence.seal(tx, row)


def _renamed(settings: dict[str, Any], old: str, new: str) -> dict[str, Any]:
    changed = {"lidar": new} if settings.get("lidar") == old else {}
    references = [new if name == old else name for name in settings.get("references", ())]
    return settings | changed | ({"references": references} if references else {})


def _overrides(tx: Transaction, row: StationRow, change: StationChange) -> dict[str, Any]:
    overrides = merged(_without_all(row.settings, change.unset), change.settings)
    settings = site_settings(tx, overrides, f"The settings of station {row.name!r}")
    overrides = _picked(settings.model_dump(mode="json"), overrides)
    if "references" in change.settings:
        overrides["references"] = [stations.find(tx, name).name for name in settings.references]
    if "lidar" in change.settings and settings.lidar:
        overrides["lidar"] = stations.find(tx, settings.lidar).name
    return overrides


def _picked(values: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    """The checked values of just the keys that were given."""
    return {k: _picked(values[k], v) if isinstance(v, Mapping) else values[k] for k, v in keys.items()}


def _check_unset(keys: Iterable[str]) -> None:
    for key in keys:
        known = key in {*_INFO, *ReadOptions.model_fields, "tags"} or key.startswith("columns.")
        if not known and not is_key(SiteSettings().model_dump(), key):
            raise UsageError(f"There is no key {key!r} to unset. `windsite stations show` lists what is set.")


def remove_station(store: Store, station: str) -> str:
    """Delete a station with its data, results and history, and the files that only it used."""
    with store.write() as tx:
        row = stations.find_locked(tx, station)
        file_ids = [link.file.id for link in files.links(tx, row.id)]
        file_ids += farms.file_ids(tx, farms.every(tx, row.id))
        row.settings = {}  # Naming itself does not keep it.
        for user, settings in library.settings_in_use(tx).items():
            if row.name in settings.get("references", ()):
                raise UsageError(f"{row.name!r} is a reference of {user}. Unset `references` there first.")
            if row.name == settings.get("lidar"):
                raise UsageError(f"{row.name!r} is the lidar of {user}. Unset `lidar` there first.")
        stations.remove(tx, row)
        files.drop_unused(tx, file_ids)
        return row.name
