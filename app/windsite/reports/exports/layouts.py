"""A farm's layout as GeoJSON, KML and CSV. Each can be read back."""

import json
from collections.abc import Sequence
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from windsite.domain.farms import Parcel, Point, Ring
from windsite.reports.exports.spreadsheets import csv_bytes
from windsite.results.farm import FarmResult


def layout_csv(result: FarmResult, degrees: Sequence[Point]) -> bytes:
    """`degrees` are the turbines' longitudes and latitudes, or empty where those are not known."""
    places = [{"longitude": x, "latitude": y} for x, y in degrees] or [{}] * len(result.turbines)
    return csv_bytes([row | place for row, place in zip(_rows(result), places, strict=True)])


def layout_geojson(result: FarmResult, degrees: Sequence[Point], area: Sequence[Parcel]) -> bytes:
    """The `area` is in degrees too."""
    points = [_feature("Point", place, row) for row, place in zip(_rows(result), degrees, strict=True)]
    polygons = [_feature("Polygon", _rings(parcel), {"name": "Area"}) for parcel in area]
    collection = {"type": "FeatureCollection", "features": [*points, *polygons]}
    return json.dumps(collection, ensure_ascii=False, indent=1).encode()


def layout_kml(name: str, result: FarmResult, degrees: Sequence[Point], area: Sequence[Parcel]) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = name
    for row, place in zip(_rows(result), degrees, strict=True):
        mark = _placemark(document, row.pop("name"))
        data = SubElement(mark, "ExtendedData")
        for key, value in row.items():
            SubElement(SubElement(data, "Data", name=key), "value").text = str(value)
        _coordinates(SubElement(mark, "Point"), [place])
    for parcel in area:
        polygon = SubElement(_placemark(document, "Area"), "Polygon")
        for index, ring in enumerate(_rings(parcel)):
            side = SubElement(polygon, "innerBoundaryIs" if index else "outerBoundaryIs")
            _coordinates(SubElement(side, "LinearRing"), ring)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _rows(result: FarmResult) -> list[dict[str, Any]]:
    shared = {"turbine": result.turbine, "hub_height_m": result.hub_height_m}
    return [each.model_dump() | shared for each in result.turbines]


def _rings(parcel: Parcel) -> list[Ring]:
    """Closed, the outline anticlockwise and the holes clockwise, as RFC 7946 asks."""
    return [_closed(parcel.outline, True), *(_closed(hole, False) for hole in parcel.holes)]


def _closed(ring: Ring, anticlockwise: bool) -> Ring:
    ring = ring if ring[0] == ring[-1] else (*ring, ring[0])
    turning = sum((x1 - x2) * (y1 + y2) for (x1, y1), (x2, y2) in pairwise(ring))
    return ring if (turning > 0) == anticlockwise else ring[::-1]


def _feature(kind: str, coordinates: object, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def _placemark(document: Element, name: str) -> Element:
    mark = SubElement(document, "Placemark")
    SubElement(mark, "name").text = name
    return mark


def _coordinates(parent: Element, places: Sequence[Point]) -> None:
    SubElement(parent, "coordinates").text = " ".join(f"{x:.8f},{y:.8f}" for x, y in places)
