"""A list of stations and their facts, for `windsite stations import`."""

import re
from dataclasses import dataclass

from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files import workbooks
from windsite.readers.files.source import Source
from windsite.readers.files.unpacking import Unpacker, is_zip
from windsite.readers.registry import naming
from windsite.readers.summaries.records import Record, Records, header_row
from windsite.readers.summaries.statistics import PLACE_FIELDS, place_in

_FIELDS = PLACE_FIELDS | {
    "roughness_m": r"(?:roughness(?: length)?|z 0|rugosite|rauigkeit|rugosidade?)(?: m)?",
    "utc_offset_h": r"utc offset(?: h)?|utc|time ?zone",
    "tags": r"tags?|labels?",
}


@dataclass(frozen=True)
class ListedStation:
    """One row of the list. `None` and no tags stand for empty cells."""

    name: str
    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    roughness_m: float | None = None
    utc_offset_h: float | None = None
    tags: tuple[str, ...] = ()


def read_station_list(data: bytes, name: str) -> list[ListedStation]:
    """The stations of a CSV file or a workbook. One wrong cell refuses the file, with `InputError`."""
    limits.check_file_size(len(data), name)
    with naming(name):
        for text in _texts(data):
            source = Source(text, name)
            row = header_row(source, _FIELDS, lambda fields: "name" in fields and len(fields) > 1)
            if row is not None:
                return [_station(record) for record in Records.read(source, row, _FIELDS)]
        raise InputError(
            "it needs a header with name and any of latitude, longitude, elevation_m, roughness_m, "
            "utc_offset_h and tags."
        )


def _texts(data: bytes) -> list[bytes]:
    unpacker = Unpacker(len(data))
    data = unpacker.decompress(data) or data
    if not is_zip(data):
        return [data]
    workbooks.check_extent(unpacker.open_zip(data), unpacker)
    return list(workbooks.sheets_as_text(data).values())


def _station(record: Record) -> ListedStation:
    place = place_in(record)
    if place.name is None:
        raise record.refusal("the station has no name")
    return ListedStation(
        place.name,
        place.latitude,
        place.longitude,
        place.elevation_m,
        record.number("roughness_m", 0.00001, 5),
        record.number("utc_offset_h", -12, 14),
        tuple(tag.strip() for tag in re.split(r"[,;|]", record.text("tags")) if tag.strip()),
    )
