"""KML, whose positions are always longitude and latitude."""

from xml.etree.ElementTree import Element

from windsite.domain.farms import Ring
from windsite.readers.files.markup import xml_root
from windsite.readers.files.source import Source
from windsite.readers.layouts.shapes import Shapes, point
from windsite.science.projections import DEGREES


def read_kml(source: Source) -> Shapes:
    root = xml_root(source.utf8.decode(errors="replace"), "Export it again as KML.")
    shapes = Shapes(crs=DEGREES)
    for mark in root.iterfind(".//{*}Placemark"):
        name = (mark.findtext("{*}name") or "").strip()
        shapes.points += [(name, place) for ring in _rings(mark, ".//{*}Point", name) for place in ring]
        for polygon in mark.iterfind(".//{*}Polygon"):
            outer, inner = (_rings(polygon, f"{{*}}{side}BoundaryIs/*", name) for side in ("outer", "inner"))
            shapes.polygons += [(name, [outline, *inner]) for outline in outer]
        for line in (*_rings(mark, ".//{*}LineString", name), *_rings(mark, "{*}LinearRing", name)):
            shapes.add_line(name, line)
    return shapes


def _rings(parent: Element, path: str, name: str) -> list[Ring]:
    where = f"the placemark {name[:40]!r}"
    texts = [each.findtext("{*}coordinates") or "" for each in parent.iterfind(path)]
    tuples = [",".join(map(str.strip, text.split(","))).split() or [""] for text in texts]
    return [tuple(point(each.split(","), where) for each in ring) for ring in tuples]
