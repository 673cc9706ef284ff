import sys

import pytest
from pytest import approx

from benchmarks.farms import frequency_table
from tests.analysis.farm.helpers import TURBINE, table

ADD = "farms", "add", "<b>Pair", "--site", "plain", "--turbine", TURBINE


@pytest.fixture
def plain(windsite, tmp_path):
    (tmp_path / "plain.tab").write_bytes(table(position="55 11.9"))
    (tmp_path / "pair.csv").write_text("name,x_m,y_m\n=A,0,0\n<i>B,650,0\n")
    windsite("ingest", "plain.tab")
    return windsite


@pytest.mark.parametrize(
    ("stem", "curve", "given", "gwh"),
    [
        ("hornsrev1", "v80", (80, 70, 0.07), (744.036, 680.942, 661.930, 629.772)),
        ("lillgrund", "swt23", (92.6, 65, 0.06), (418.206, 320.097, 308.842, 304.373)),
    ],
)
def test_built_farms_match_pywakes_own_examples(windsite, real_data, tmp_path, stem, curve, given, gwh):
    """Gross, Niayifar, NOJ(k=0.04) and Nygaard_2022 from PyWake 2.6.20, in steps of 1° and 1 m/s."""
    files = real_data / "farm" / "wakes"
    (tmp_path / f"{stem}.tab").write_text(frequency_table(files / f"{stem}_climate.csv", stem, given[1]))
    windsite("ingest", f"{stem}.tab")
    windsite("turbines", "add", files / f"{stem}_{curve}.csv")
    flags = (
        f"--{flag}={v}" for flag, v in zip(("rotor-diameter", "hub-height", "turbulence"), given, strict=True)
    )
    named = "--site", stem, "--turbine", f"{stem}_{curve}", "--layout", files / f"{stem}_layout.csv"
    assert "rotor diameter" in windsite("farms", "add", "F", *named, status=1).err
    windsite("farms", "add", "F", *named, *flags)
    farm = windsite("farms", "show", "F", "--json").json
    waked = [farm["gross_mwh"] * (1 - farm["model_losses"][m]) for m in ("niayifar", "jensen", "turbopark")]
    assert [mwh / 1000 for mwh in (farm["gross_mwh"], *waked)] == approx(gwh, rel=0.005)
    assert sum(each["waked_mwh"] for each in farm["turbines"]) == approx(farm["waked_mwh"]) == waked[0]
    assert "used by the farm 'F'" in windsite("turbines", "remove", f"{stem}_{curve}", status=2).err


@pytest.mark.parametrize("kind", ["geojson", "kml", "csv"])
@pytest.mark.slow
def test_an_exported_layout_comes_back_as_the_same_farm(plain, kind):
    first = plain(*ADD, "--layout", "pair.csv", "--mast-xy", "0,-200", "--json").json
    plain("farms", "export", "<b>Pair", f"out.{kind}")
    second = plain(*ADD, "--layout", f"out.{kind}", "--replace", "--json").json
    assert second["crs"] == "EPSG:32632" and second["turbines"][1]["name"] == "<i>B"
    assert (second["p50_mwh"], second["p90_mwh"]) == approx((first["p50_mwh"], first["p90_mwh"]), rel=1e-3)


@pytest.mark.slow
def test_reports_follow_every_farm(plain, tmp_path):
    def page(name="sites/plain.html"):
        plain("report")
        return (tmp_path / "reports" / name).read_text()

    assert "Wind farm" not in page()
    plain(*ADD, "--layout", "pair.csv")
    assert (
        "&lt;b&gt;Pair" in page()
        and "<i>B" not in page()
        and "6.74 MW" in page("index.html").replace("6.740", "6.74")
    )
    plain("farms", "add", "Lesser", *ADD[3:5], "--turbine", "E-53/800", "--layout", "pair.csv")
    assert "Lesser" in page() and "Lesser" not in plain("portfolio").out
    plain("farms", "move", "Lesser", "=A", "--to", "-4321,0")
    assert "−4,321" in page() and "the farm was changed" in plain("farms", "show", "Lesser").out
    plain("farms", "remove", "Lesser")
    assert [farm["name"] for farm in plain("farms", "list", "--json").json["farms"]] == ["<b>Pair"]
    assert "Assumed for Lesser" not in page()


@pytest.mark.slow
def test_a_farm_follows_its_masts_position(plain):
    plain(*ADD, "--layout", "pair.csv", "--mast-xy", "0,0")
    plain("farms", "export", "<b>Pair", "out.kml")
    plain(*ADD, "--layout", "out.kml", "--replace")
    plain("stations", "set", "plain", "--latitude", "56")
    farm = plain("farms", "show", "<b>Pair", "--json").json
    assert farm["p50_mwh"] is None and "111 km from its mast" in farm["warnings"][0]


def test_wrong_usage_is_explained(plain):
    for given, words in [
        ((), "either a layout or an area"),
        (("--layout", "pair.csv", "--count", "3"), "goes with --area"),
        (("--layout", "pair.csv", "--turbulence", "7"), "turbulence"),
        (("--layout", "pair.csv", "--wake-model", "fuga"), "'niayifar', 'jensen' or 'turbopark'"),
        (("--layout", "pair.csv", "--mast-xy", "nan,0"), "two numbers"),
        (("--area", "pair.csv", "--count", "1001"), "1000"),
    ]:
        assert words in plain(*ADD, *given, status=2).err
    assert plain("farms", "list", "--json").json == {"farms": []}


def test_without_the_extra_the_rest_works_and_farms_say_how(plain, monkeypatch):
    plain(*ADD, "--layout", "pair.csv")
    monkeypatch.setitem(sys.modules, "py_wake", None)
    assert "windsite[farm]" in plain(*ADD, "--layout", "pair.csv", "--replace", status=1).err
    assert "windsite[farm]" in plain("stations", "set", "plain", "--hub-height", "130").err
    assert "out of date" in plain("farms", "show", "<b>Pair", "--json").json["warnings"][0]


def test_the_list_of_turbines_has_warnings(windsite):
    listed = {
        each["name"]: each["warnings"] for each in windsite("turbines", "list", "--json").json["turbines"]
    }
    assert listed["V112/3075"] == [] and "Betz" in listed["E-101/3050"][0]
