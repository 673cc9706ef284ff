import numpy as np
import pytest
from pytest import approx

from tests.services.terrain.making import resource_row
from windsite.domain.errors import InputError
from windsite.readers.terrain.resources import read_resources
from windsite.reports.exports.wrg import wrg_text

SCALES = [6.5, 7, 8, 10.5]
GRID = "\n".join(["2 2 0 0 100", *(resource_row("", x, y, SCALES) for x in (0, 100) for y in (0, 100))])


@pytest.mark.parametrize("name", ["", "T 1", "4", "1 2 3", "Turbine_10"])
@pytest.mark.parametrize(("x_m", "y_m"), [(500.0, 800.0), (32512000.5, 10095000.5)])
def test_a_row_is_read_whatever_its_name_and_however_its_figures_touch(name, x_m, y_m):
    (found,) = read_resources(resource_row(name, x_m, y_m, SCALES, 100, 35).encode(), "a.rsf")
    assert (*found.points_m[0], found.height_m, found.elevations_m[0]) == (x_m, y_m, 100, 35)
    assert (found.scales_ms[0].tolist(), found.shapes[0, 0], found.cell_m) == (SCALES, 2, None)


def test_a_sector_with_all_the_wind_touches_the_count():
    (found,) = read_resources(resource_row("T1", 5, 6, [8]).encode(), "a.rsf")
    assert (found.frequencies.tolist(), found.scales_ms.tolist()) == ([[1]], [[8]])


def test_an_rsf_may_hold_a_grid_and_several_heights():
    rows = [resource_row("", x, y, SCALES, h) for h in (120, 80) for x in (0, 50, 100) for y in (0, 50)]
    found = read_resources("\n".join(rows).encode(), "a.rsf")
    assert [(each.height_m, each.cell_m, len(each.points_m)) for each in found] == [(80, 50, 6), (120, 50, 6)]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (GRID.rpartition("\n")[0], "cut short"),
        (GRID[:-9], "line 5 is not a row"),
        (GRID.replace(" 250", "  25"), "line 2: the sectors need shares"),
        (GRID.replace("2 2 0 0 100", "2 2 0 0 70"), "do not lie 70 m apart"),
        ("x,y\n1,2", "line 1 is not a row"),
    ],
    ids=range(5),
)
def test_a_bad_file_is_refused_with_its_place(text, said):
    with pytest.raises(InputError, match=said):
        read_resources(text.encode(), "a.wrg")


@pytest.mark.slow
def test_windkit_reads_what_we_write(tmp_path):
    import windkit

    (grid,) = read_resources(GRID.encode(), "a.wrg")
    (tmp_path / "a.wrg").write_bytes(wrg_text(grid).encode())
    theirs = windkit.read_wwc(tmp_path / "a.wrg", crs=32632)
    assert np.unique(theirs["A"]) == approx(SCALES)
    assert (np.unique(theirs["k"]), np.unique(theirs["height"])) == (2, 80)
