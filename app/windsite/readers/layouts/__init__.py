"""Layouts and areas, as CSV, GeoJSON, KML or KMZ."""

from windsite.domain.errors import InputError
from windsite.domain.farms import Drawing
from windsite.readers import limits
from windsite.readers.files.source import Source
from windsite.readers.files.unpacking import Unpacker, is_zip, member_names
from windsite.readers.layouts.geojson import read_geojson
from windsite.readers.layouts.kml import read_kml
from windsite.readers.layouts.shapes import Shapes, Wanted
from windsite.readers.layouts.tables import read_points

__all__ = ["Wanted", "read_drawing"]
_MOST_BYTES = 20_000_000


def read_drawing(data: bytes, name: str, wanted: Wanted, projected: bool = False) -> Drawing:
    """A file's turbines, or its land. One that has none, or cannot be read, raises `InputError`.

    A table that has both degrees and metres is read by its degrees, unless metres are `projected`.
    """
    try:
        limits.check_count(len(data), _MOST_BYTES, "bytes")
        return _shapes(Source(_unpacked(data), name), wanted, projected).drawing(wanted)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _unpacked(data: bytes) -> bytes:
    unpacker = Unpacker(len(data))
    if is_zip(data):
        archive = unpacker.open_zip(data)
        names = [name for name in member_names(archive) if name.lower().endswith(".kml")]
        if not names:
            raise InputError("it is an archive with no KML in it. Save it as CSV, GeoJSON, KML or KMZ.")
        data = unpacker.member(archive, min(names, key=lambda name: (name != "doc.kml", name.count("/"))))
    data = unpacker.decompress(data) or data
    limits.check_count(len(data), _MOST_BYTES, "bytes")
    return data


def _shapes(source: Source, wanted: Wanted, projected: bool) -> Shapes:
    if not source.head.strip():
        raise InputError("it is empty, or is not text. Save it as CSV, GeoJSON, KML or KMZ.")
    if source.head.lstrip().startswith("<"):
        return read_kml(source)
    return read_points(source, wanted, projected) if source.json is None else read_geojson(source.json)
