"""GeoJSON (RFC 7946), and the `crs` member of its older form, which GIS programs still write."""

from typing import Any

from windsite.domain.errors import InputError
from windsite.domain.farms import Ring
from windsite.readers.layouts.shapes import Shapes, point
from windsite.science.projections import DEGREES

_NAME_KEYS = ("name", "turbine", "label", "id")


def read_geojson(document: Any) -> Shapes:
    try:
        stated = ((document.get("crs") or {}).get("properties") or {}).get("name")
        shapes = Shapes(crs=str(stated or DEGREES))
        _add(shapes, document, "")
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError("it is JSON, but not GeoJSON. Export it again as GeoJSON.") from None
    return shapes


def _add(shapes: Shapes, item: Any, name: str) -> None:
    kind = item["type"]
    if kind == "Feature":
        if item["geometry"]:
            _add(shapes, item["geometry"], _name(item))
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for member in item["features" if kind == "FeatureCollection" else "geometries"]:
            _add(shapes, member, name)
    else:
        for part in item["coordinates"] if kind.startswith("Multi") else [item["coordinates"]]:
            _add_geometry(shapes, kind.removeprefix("Multi"), part, name)


def _add_geometry(shapes: Shapes, kind: str, coordinates: Any, name: str) -> None:
    where = f"the {kind} {name[:40]!r}" if name else f"a {kind}"

    def ring(corners: Any) -> Ring:
        return tuple(point(corner, where) for corner in corners)

    if kind == "Point":
        shapes.points.append((name, point(coordinates, where)))
    elif kind == "Polygon":
        shapes.polygons.append((name, [ring(each) for each in coordinates]))
    elif kind == "LineString":
        shapes.add_line(name, ring(coordinates))


def _name(feature: Any) -> str:
    properties = {"id": feature.get("id")} | {
        k.lower(): v for k, v in (feature.get("properties") or {}).items()
    }
    return next((str(properties[key]) for key in _NAME_KEYS if properties.get(key) is not None), "")
