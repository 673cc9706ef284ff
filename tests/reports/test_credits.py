"""Open-Meteo's licence (open-meteo.com/en/license) asks for a link wherever its data are shown."""

import json

import pytest

from tests.store.helpers import assess, csv, put, wind
from windsite import reports
from windsite.domain.settings import ReportSettings
from windsite.services.assessment.ranking import board
from windsite.services.assessment.sites import provenance, site

LINKS = 'href="https://open-meteo.com/"', 'href="https://creativecommons.org/licenses/by/4.0/"'


def open_meteo(frame):
    hourly = {"time": list(frame.index.strftime("%Y-%m-%dT%H:%M")), "wind_speed_100m": frame.Spd80m.tolist()}
    place = {"latitude": 36.0, "longitude": 9.0, "utc_offset_seconds": 0}
    return json.dumps(place | {"hourly_units": {"wind_speed_100m": "m/s"}, "hourly": hourly}).encode()


def credited(store, station):
    current, settings = board(store), ReportSettings()
    pages = (
        reports.site_html(site(store, station), settings),
        reports.portfolio_html(current.ranked(), settings, provenance(store, current)),
    )
    return [all(link in page for link in LINKS) for page in pages]


@pytest.mark.slow
def test_it_is_credited_as_a_reference_and_as_a_site_and_not_otherwise(lite):
    put(lite, csv(wind(periods=9000), "Latitude: 36\nLongitude: 9\n"))
    assess(lite)
    assert credited(lite, "mast") == [False, False]
    put(lite, open_meteo(wind("2011-01-01", 100_000)), "era5.json", reference=True)
    assess(lite)
    assert site(lite, "mast").fit.long_term
    assert credited(lite, "mast") == [True, True]
    put(lite, open_meteo(wind()), "point.json", station="point")
    assess(lite)
    assert credited(lite, "point") == [True, True]
