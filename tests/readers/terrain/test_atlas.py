import pytest

from tests.services.terrain.making import lib
from windsite.domain.errors import InputError
from windsite.readers import read_file


@pytest.mark.parametrize("name", ["site.lib", "download.txt"])
def test_the_place_is_longitude_first_and_an_elevation_of_zero_says_nothing(name):
    (station,) = read_file(lib("10.5,55.0,0.0").encode(), name).stations
    assert (station.info.latitude, station.info.longitude, station.info.elevation_m) == (55, 10.5, None)
    assert (station.atlas.roughnesses_m, station.info.origin) == ([0.0002, 0.03, 0.4], "model")
    assert station.atlas.frequencies[1] == [0.1, 0.2, 0.3, 0.4]
    assert station.atlas.scales_ms[1][1] == [7] * 4


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (lib()[:-30], "should have 84 figures"),
        (lib().replace("10 20 30 40", "10 20 30 4", 1), "add up to 100%"),
        (lib().replace("7.0000", "nan", 1), "needs a Weibull A"),
        (lib().replace("7.0000", "x", 1), "line 15: 'x' is not a number"),
        (lib().replace("100.0 200.0", "200.0 100.0"), "must rise"),
        (lib("10,95,0"), "no longitude and latitude"),
        ("<html>Not found</html>", "its second line should count"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused(text, said):
    with pytest.raises(InputError, match=f"^site.lib: .*{said}"):
        read_file(text.encode(), "site.lib")
