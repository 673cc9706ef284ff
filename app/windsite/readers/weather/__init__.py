"""The formats of weather services and models."""

from windsite.readers.files.source import Format
from windsite.readers.weather import (
    coded_tables,
    dwd,
    environment_canada,
    ghcnh,
    inmet,
    iowa_mesonet,
    isd,
    knmi,
    lcd,
    meteostat,
    midas,
    nasa_power,
    ndbc,
    netcdf,
    open_meteo,
    tmy2,
    tmy3,
    wind_toolkit,
)

FORMATS: tuple[Format, ...] = (
    netcdf.FORMAT,
    *nasa_power.FORMATS,
    *open_meteo.FORMATS,
    *isd.FORMATS,
    lcd.FORMAT,
    ghcnh.FORMAT,
    ndbc.FORMAT,
    iowa_mesonet.FORMAT,
    dwd.FORMAT,
    knmi.FORMAT,
    environment_canada.FORMAT,
    inmet.FORMAT,
    tmy2.FORMAT,
    tmy3.FORMAT,
    *wind_toolkit.FORMATS,
    meteostat.FORMAT,
    midas.FORMAT,
    *coded_tables.FORMATS,
)
