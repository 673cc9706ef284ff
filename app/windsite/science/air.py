"""Air density, from measurements or from the International Standard Atmosphere (ISO 2533)."""

from math import exp

_DRY_AIR_J_KG_K = 287.05
_VAPOUR_J_KG_K = 461.5
_LAPSE_K_M = 0.0065
_BAROMETRIC_EXPONENT = 9.80665 / (_DRY_AIR_J_KG_K * _LAPSE_K_M)
_ZERO_C_K = 273.15
_SEA_LEVEL_C, _SEA_LEVEL_HPA = 15.0, 1013.25


def air_density_kg_m3(temperature_c: float, pressure_hpa: float, humidity_pct: float = 0.0) -> float:
    """The density of moist air as two ideal gases: ρ = 100((p − e)/287.05 + e/461.5)/(t + 273.15).

    The vapour pressure in hPa is e = (h/100)·6.1094·exp(17.625t/(t + 243.04)).

    Range: air near the ground, with h from 0 to 100 and relative to liquid water, not ice. This is not
    checked.
    Source: Alduchov and Eskridge (1996) for Magnus's saturation pressure.

    Parameters
    ----------
    temperature_c : float
        t, °C.
    pressure_hpa : float
        p, hPa, as it is at the site and not reduced to sea level.
    humidity_pct : float, default 0
        The relative humidity h, %.

    Returns
    -------
    float
        ρ, kg/m³.
    """
    vapour_hpa = humidity_pct / 100 * 6.1094 * exp(17.625 * temperature_c / (temperature_c + 243.04))
    partial = (pressure_hpa - vapour_hpa) / _DRY_AIR_J_KG_K + vapour_hpa / _VAPOUR_J_KG_K
    return 100 * partial / (temperature_c + _ZERO_C_K)


def temperature_aloft_c(temperature_c: float, rise_m: float) -> float:
    """Air cools by 6.5 K for each kilometre."""
    return temperature_c - _LAPSE_K_M * rise_m


def pressure_aloft_hpa(pressure_hpa: float, temperature_c: float, rise_m: float) -> float:
    """The barometric formula, from the pressure and temperature at the starting height."""
    cooling = 1 - _LAPSE_K_M * rise_m / (temperature_c + _ZERO_C_K)
    return float(pressure_hpa * cooling**_BAROMETRIC_EXPONENT)


def standard_pressure_hpa(altitude_m: float) -> float:
    """The pressure of the standard atmosphere: p = 1013.25(1 − 0.0065z/288.15)^5.256.

    Range: the troposphere, up to 11,000 m. The day's weather is ignored.
    Source: the International Standard Atmosphere (ISO 2533).

    Parameters
    ----------
    altitude_m : float
        z, m above sea level.

    Returns
    -------
    float
        p, hPa.
    """
    return pressure_aloft_hpa(_SEA_LEVEL_HPA, _SEA_LEVEL_C, altitude_m)


def standard_temperature_c(pressure_hpa: float) -> float:
    """The standard atmosphere's temperature where it has this pressure."""
    cooling = (pressure_hpa / _SEA_LEVEL_HPA) ** (1 / _BAROMETRIC_EXPONENT)
    return float((_SEA_LEVEL_C + _ZERO_C_K) * cooling - _ZERO_C_K)
