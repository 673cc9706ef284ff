"""Tables of positions: a turbine a row, or a corner a row."""

from collections.abc import Set

from windsite.domain.errors import InputError
from windsite.domain.farms import Point
from windsite.readers.files.source import Source
from windsite.readers.layouts.shapes import Shapes, Wanted, point
from windsite.readers.summaries.records import Record, Records, header_row
from windsite.science.projections import DEGREES

_LENGTH = r"(?: (?:coord\w*|pos\w*|utm))?(?: ?(?:m|met(?:er|re)s?|ft|feet))?"
_ANGLE = r"(?: (?:deg\w*|dd|wgs ?84|[ne]))*"
_FIELDS = {
    "x_m": rf"(?:utm ?|pos\w* )?(?:x|east(?:ing)?|e|rechtswert|ost){_LENGTH}",
    "y_m": rf"(?:utm ?|pos\w* )?(?:y|north(?:ing)?|n|hochwert|nord){_LENGTH}",
    "longitude": rf"(?:lon|long|lng|longitude?){_ANGLE}",
    "latitude": rf"(?:lat|latitude?){_ANGLE}",
    "ring": r"ring|part|polygon|parcel|area|kind",
    "name": r"(?:(?:wind )?turbine|wtg?|wea)(?: ?(?:name|id|no|nr|number|label))?|name|id|label",
}
_METRES, _DEGREES = ("x_m", "y_m"), ("longitude", "latitude")


def read_points(source: Source, wanted: Wanted, projected: bool) -> Shapes:
    if (row := header_row(source, _FIELDS, _is_enough)) is None:
        raise InputError("it has no columns of positions. Head them x_m and y_m, or longitude and latitude.")
    records = Records.read(source, row, _FIELDS)
    choices = (_METRES, _DEGREES) if projected else (_DEGREES, _METRES)
    fields = next(each for each in choices if set(each) <= records.headings.keys())
    stated = records.preamble.value(r"crs|epsg|projection")
    shapes = Shapes(crs=DEGREES if fields == _DEGREES else stated, notes=list(records.table.notes))
    rings: dict[str, list[Point]] = {}
    for record in records:
        place = _place(record, fields)
        shapes.points.append((record.text("name"), place))
        rings.setdefault(record.text("ring"), []).append(place)
    if wanted == "area":
        shapes.polygons = [(name, [tuple(corners)]) for name, corners in rings.items()]
    return shapes


def _is_enough(fields: Set[str]) -> bool:
    return set(_METRES) <= fields or set(_DEGREES) <= fields


def _place(record: Record, fields: tuple[str, str]) -> Point:
    values = [record.number(field) for field in fields]
    if None in values:
        raise record.refusal(f"it lacks its {record.records.headings[fields[values.index(None)]]}")
    return point(values, f"line {record.records.table.first_line + record.index}")
