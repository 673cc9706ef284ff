"""Farms for the web's tests."""

from tests.services.terrain.making import asc, ground, hill
from windsite.domain.farms import FarmOptions
from windsite.services.farms.defining import FarmRequest, Upload, add_farm

TURBINE = "V112/3075"
HILL = asc(ground(hill(150, 300))).encode()
LAYOUT = b"name,x_m,y_m\nT1,0,0\nT2,600,0\n"


def add_pair(store, name="Pair", site="Ridge", hill=False, **options):
    """Two turbines, 1.5 km east of the mast."""
    request = FarmRequest(
        name=name,
        site=site,
        options=FarmOptions(turbine=TURBINE, **options),
        layout=Upload("pair.csv", LAYOUT),
        mast=(-1500, 0),
        terrain=[Upload("hill.asc", HILL)] if hill else [],
    )
    return add_farm(store, request)
