from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_rgb
from matplotlib.path import Path

from tests.reports.helpers import AWKWARD_NAMES, entry, mast_site, portfolio_of, scattered, statistics_site
from windsite.domain.errors import NotFoundError
from windsite.reports.charts.palette import GROUP_FILL
from windsite.reports.charts.plot import Axis
from windsite.reports.charts.roses import annual
from windsite.reports.figures import portfolio_chart, portfolio_charts, site_chart, site_charts
from windsite.reports.maps.labels import place_labels
from windsite.reports.maps.shading import bands
from windsite.reports.maps.view import View, coordinates


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind("{*}text")]


def test_charts_are_the_same_from_any_thread_and_leave_matplotlib_as_it_was():
    site, before = mast_site(), dict.copy(matplotlib.rcParams)
    names = list(site_charts(site))
    with ThreadPoolExecutor(4) as pool:
        threaded = list(pool.map(lambda name: site_chart(site, name), names))
    assert threaded == [site_chart(site, name) for name in names]
    assert all(map(texts, threaded))
    assert dict.copy(matplotlib.rcParams) == before


@pytest.mark.parametrize("name", ["nonsense", "frequency-rose"])
def test_an_unknown_or_unsupported_chart_is_refused_with_the_choices(name):
    with pytest.raises(NotFoundError, match="histogram"):
        site_chart(statistics_site(), name)


def test_names_stay_text_in_charts():
    ranking = portfolio_of(
        [entry(statistics_site(), name, 30.0 + i, 9.0) for i, name in enumerate(AWKWARD_NAMES)]
    )
    for chart in ("ranking", "map"):
        shown = " ".join(texts(portfolio_chart(ranking, chart)))
        assert all(name in shown for name in ["<script>alert", *AWKWARD_NAMES[1:4], "北京"])


def test_a_rose_points_to_where_the_wind_comes_from():
    """The mast's wind is from 250°, so its petals lie left of and below the centre."""
    svg = ElementTree.fromstring(annual(mast_site(), "frequency").svg(""))
    [petals] = [node.get("d") for node in svg.iterfind("{*}path") if node.get("fill") != "none"]
    points = np.array(petals.translate(str.maketrans("MLz", "   ")).split(), dtype=float).reshape(-1, 2)
    east, south = points.mean(axis=0) - points[0]
    assert np.degrees(np.arctan2(east, -south)) % 360 == pytest.approx(250, abs=5)


@given(st.lists(st.floats(-1e9, 1e9) | st.none(), max_size=5), st.booleans())
def test_an_axis_holds_its_values(values, zero):
    axis = Axis.over(values, "", zero)
    shares = axis.share([value for value in values if value is not None])
    assert axis.low < axis.high and ((shares > -1e-3) & (shares < 1.001)).all()


def test_group_colours_keep_their_order_in_grey():
    greys = [np.dot(to_rgb(colour), [0.299, 0.587, 0.114]) for colour in GROUP_FILL.values()]
    assert np.diff(greys).min() > 0.12


@pytest.mark.parametrize(
    ("longitude", "latitude", "ashore"),
    [
        (8.7, 35.6, True),
        (12, 35, False),
        (51, 42, False),
        (-175, 67, True),
        (178, -17.8, True),
        (0, -85, True),
        (180, 0, False),
    ],
    ids=["Thala", "Mediterranean", "Caspian", "Chukotka", "Fiji", "Antarctica", "Pacific"],
)
def test_outlines_put_land_where_an_atlas_does(longitude, latitude, ashore):
    view = View.around(np.array([[longitude, latitude]], dtype=float), 300, 200)
    point = view.project([longitude, latitude])
    assert sum(Path(ring).contains_point(point) for ring in view.outlines("coasts")) % 2 == ashore


def test_sites_across_the_date_line_are_neighbours():
    sites = portfolio_of(
        [entry(statistics_site(), "a", -17, 179), entry(statistics_site(), "b", -17, -179)]
    ).sites
    assert np.ptp(coordinates(sites)[:, 0]) == 2


@given(st.lists(st.tuples(st.floats(-90, 90), st.floats(-180, 180)), min_size=1, max_size=6))
def test_every_site_is_on_the_map(places):
    sites = portfolio_of([entry(statistics_site(), f"s{i}", *place) for i, place in enumerate(places)]).sites
    view = View.around(coordinates(sites), 390, 350)
    points = view.project(coordinates(sites))
    assert ((points > -1) & (points < view.size + 1)).all()


def test_labels_never_collide():
    points = 200 * np.random.default_rng(0).random((80, 2))
    boxes = [box for box in place_labels(points, [30.0] * 80, 5.0, np.array([200, 200])) if box]
    markers = [(x - 5, y - 5, x + 5, y + 5) for x, y in points]
    assert len(boxes) > 15
    for a, b in [*combinations(boxes, 2), *((box, marker) for box in boxes for marker in markers)]:
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_shading_needs_enough_real_sites_close_together():
    def shaded(entries):
        return "speed-map" in portfolio_charts(portfolio_of(entries))

    simulated = [(place, row.model_copy(update={"simulated": True}), at) for place, row, at in scattered(12)]
    assert shaded(scattered(12)) and shaded(scattered(12, (-18.0, 178.5)))
    assert not any(map(shaded, [scattered(7), scattered(12, (0.0, 0.0), 60.0), simulated]))


def test_shading_takes_each_sites_own_value_and_stops_far_from_them():
    places = np.array([[0.0, 0.0], [5.0, 0.0]])
    view = View.around(places, 250, 200)
    low, high, beyond = bands(view, places, np.array([4.0, 8.0]), [4.0, 6.0, 8.0])

    def within(rings, place):
        return sum(Path(ring).contains_point(view.project(place)) for ring in rings) % 2 == 1

    assert within(low, places[0]) and within(high, places[1]) and not within(high, places[0])
    assert within(beyond, [2.5, 0.0]) and not within(beyond, [0.5, 0.0])
