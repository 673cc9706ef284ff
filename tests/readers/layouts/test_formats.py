import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.helpers import zipped
from windsite.domain.errors import InputError
from windsite.readers.layouts import read_drawing

OUTLINE = [[8.0, 55.0], [8.1, 55.0], [8.1, 55.1], [8.0, 55.0]]
HOLE = [[8.06, 55.01], [8.08, 55.01], [8.08, 55.03], [8.06, 55.01]]


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def ring(corners):
    return (
        f"<LinearRing><coordinates>\n{' '.join(f'{x}, {y},0' for x, y in corners)}</coordinates></LinearRing>"
    )


GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [
            feature("Point", [8.01, 55.0, 12], Name="Å1"),
            feature("Point", [8.02, 55.0]),
            feature("Point", [8.03, 55.0], name="Met mast"),
            feature("MultiPolygon", [[OUTLINE, HOLE]]),
        ],
    }
).encode()
KML = f"""<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>
<Placemark><name>Å1</name><Point><coordinates>8.01,55.0,12</coordinates></Point></Placemark>
<Placemark><Point><coordinates> 8.02,55.0 </coordinates></Point></Placemark>
<Placemark><MultiGeometry><Polygon><outerBoundaryIs>{ring(OUTLINE)}</outerBoundaryIs>
<innerBoundaryIs>{ring(HOLE)}</innerBoundaryIs></Polygon></MultiGeometry></Placemark></Folder></kml>""".encode()


def places(drawing):
    return [(each.name, each.x_m, each.y_m) for each in drawing.layout]


@pytest.mark.parametrize("data", [GEOJSON, KML, zipped({"files/icon.png": b"", "doc.kml": KML})])
def test_gis_formats_give_turbines_or_land_with_holes(data):
    turbines, land = read_drawing(data, "farm", "layout"), read_drawing(data, "farm", "area")
    assert places(turbines) == [("Å1", 8.01, 55.0), ("T2", 8.02, 55.0)] and turbines.crs == "EPSG:4326"
    assert [each.model_dump(mode="json") for each in land.area] == [{"outline": OUTLINE, "holes": [HOLE]}]


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ("turbine,x_m,y_m\n01,7.5,50\n02,8,51\n", None),
        ("WTG;Northing [m];Easting [m]\r\n01;50;7,5\r\n02;51;8\r\n", None),
        ("CRS: EPSG:32632\nName\tX\tY\n01\t7.5\t50\n02\t8\t51\n", "EPSG:32632"),
        ("id,Latitude,Longitude,x,y\n01,50,7.5,1,2\n02,51,8,3,4\n", "EPSG:4326"),
    ],
)
def test_tables_go_by_their_headings(text, crs):
    drawing = read_drawing(text.encode(), "farm.csv", "layout")
    assert (places(drawing), drawing.crs) == ([("01", 7.5, 50), ("02", 8, 51)], crs)


def test_a_table_of_corners_may_name_its_exclusions():
    rows = [f"{name},{x},{y}" for name, corners in (("whole", OUTLINE), ("hole 1", HOLE)) for x, y in corners]
    drawing = read_drawing("\n".join(["ring,x_m,y_m", *rows]).encode(), "land.csv", "area")
    assert (len(drawing.area), drawing.exclusions) == (1, (tuple(map(tuple, HOLE)),))


def test_names_are_made_unique():
    drawing = read_drawing(b"name,x,y\nA,0,0\nA,500,0\nB,900,0\n", "farm.csv", "layout")
    assert [each.name for each in drawing.layout] == ["A 1", "A 2", "B"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"a,b\n1,2\n", "x_m and y_m"),
        (b"x_m,y_m\n", "no turbines"),
        (b"x_m,y_m\n0,0\n5,north\n", "line 3"),
        (b"x_m,y_m\n0,0\n5,\n", "line 3: it lacks its y_m"),
        (b"x_m,y_m\n" + b"1,2\n" * 1001, "limit is 1,000"),
        (b'{"features": 3}', "not GeoJSON"),
        (json.dumps(feature("Point", [1, None])).encode(), "two numbers"),
        (json.dumps(feature("Polygon", [OUTLINE])).encode(), "as an area"),
        (KML[:200], "XML cannot be read"),
        (zipped({"farm.shp": b"0"}), "no KML"),
    ],
)
def test_bad_files_are_refused_by_name(data, words):
    with pytest.raises(InputError, match=f"^farm: .*{words}"):
        read_drawing(data, "farm", "layout")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from([GEOJSON, KML]), st.integers(0, 600), st.sampled_from([b"", b"0", b"[]", b",", b"nan"])
)
def test_damage_gives_turbines_or_a_refusal(data, at, patch):
    try:
        assert read_drawing(data[:at] + patch + data[at + 2 :], "farm", "layout").layout
    except InputError as error:
        assert str(error).startswith("farm: ")
