"""A wind atlas as a station, and beside a mast."""

import subprocess
import sys
from math import gamma
from pathlib import Path

import pytest
from pytest import approx

from tests.services.terrain.making import lib, tab


def mean_ms(height_m, roughness_m):
    """The law from which the file's nodes were made."""
    return 7 * (height_m / 100) ** 0.2 * (roughness_m / 0.03) ** -0.05 * gamma(1.5)


@pytest.fixture
def shown(windsite):
    Path("site.lib").write_text(lib())
    Path("mast.tab").write_text(tab(80, place="55.01 10.0"))
    return lambda name: windsite("show", name, "--json").json


def test_an_atlas_is_ranked_over_the_sites_own_ground_with_low_confidence(windsite, shown):
    windsite("assess", "site.lib", "--no-report")
    site = shown("site")
    assert (site["evidence"], site["confidence"]) == ("atlas", "low")
    assert "flat, even ground" in site["warnings"][0]
    assert site["mean_speed_ms"] == approx(mean_ms(60, 0.07), rel=1e-3)
    windsite("stations", "set", "site", "--terrain", "forest")
    assert shown("site")["mean_speed_ms"] == approx(mean_ms(60 - 12, 0.4), rel=1e-3)
    windsite("stations", "set", "site", "--roughness", 0.01, "--displacement", 0)
    site = shown("site")
    assert (site["mean_speed_ms"], site["measured"]["mean_speed_ms"]) == approx(
        (mean_ms(60, 0.01), mean_ms(200, 0.01)), rel=1e-3
    )


def test_a_mast_nearby_is_set_beside_it_on_both_pages(windsite, shown):
    Path("far.tab").write_text(tab(80, place="55.0 10.2"))
    windsite("assess", "site.lib", "mast.tab", "far.tab", "--no-report")
    pair = shown("mast")["atlas"]
    assert (pair, shown("far")["atlas"]) == (shown("site")["atlas"], None)
    assert pair["distance_km"] == approx(1.11, abs=0.01)
    assert pair["rows"][0]["error"] == approx(mean_ms(80, 0.07) / (8 * gamma(1.5)) - 1, abs=1e-3)


@pytest.mark.parametrize("files", [("site.lib", "mast.tab"), ("mast.tab", "site.lib")])
def test_a_mast_at_the_same_station_takes_over_in_either_order(windsite, shown, files):
    for name in files:
        windsite("ingest", name, "--station", "both")
    site = shown("both")
    assert (site["evidence"], site["record"]["origin"], site["latitude"]) == ("table", "unknown", 55.01)
    assert site["atlas"]["rows"][0]["atlas_ms"] == approx(mean_ms(80, 0.07), rel=1e-3)


@pytest.mark.slow
def test_it_needs_no_farm_extra(shown):
    absent = "dict.fromkeys(['rasterio', 'pyproj', 'shapely', 'py_wake', 'h5py'])"
    script = f"import sys; sys.modules.update({absent})\n"
    script += "from windsite.cli import main; sys.exit(main(sys.argv[1:]))"
    subprocess.run([sys.executable, "-c", script, "assess", "site.lib", "mast.tab"], check=True)
    assert "The atlas beside the measurements" in Path("reports/sites/site.html").read_text()
