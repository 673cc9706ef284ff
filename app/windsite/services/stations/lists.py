"""Coordinates, elevation, roughness and tags for many stations, from a CSV file or a workbook."""

from dataclasses import dataclass, field

from windsite.domain.errors import InputError, NotFoundError, UsageError
from windsite.domain.reading import ReadOptions
from windsite.domain.settings import validated
from windsite.readers.station_list import ListedStation, read_station_list
from windsite.services.stations.managing import StationChange, change_station
from windsite.store.database import Store


@dataclass
class Imported:
    stations: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)


def import_stations(store: Store, data: bytes, name: str, *, create: bool = False) -> Imported:
    """Apply each row to its station. Blank cells change nothing, and an unknown name spares the rest."""
    imported = Imported()
    for row in read_station_list(data, name):
        try:
            imported.stations.append(change_station(store, row.name, _change(row), create=create).name)
        except (InputError, NotFoundError, UsageError) as error:
            imported.refusals.append(f"{name}: {error}")
    return imported


def _change(row: ListedStation) -> StationChange:
    values = {
        "latitude": row.latitude,
        "longitude": row.longitude,
        "elevation_m": row.elevation_m,
        "add_tags": row.tags,
        "options": ReadOptions(utc_offset_h=row.utc_offset_h),
        "settings": {} if row.roughness_m is None else {"roughness_m": row.roughness_m},
    }
    return validated(StationChange, values, f"Station {row.name!r}")
