"""A site's air density at hub height, from the best source that it has."""

from collections.abc import Mapping
from statistics import fmean

from windsite.results.fit import FitResult
from windsite.science import air
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3
from windsite.science.periods import MONTHS, months_of

# Weather moves a monthly mean pressure by less than this; a reduction to sea level moves it more.
_REDUCED_PRESSURE_RATIO = 1.03


class AirDensity:
    """The setting; else measured air; else the standard atmosphere at the elevation; else 1.225 kg/m³."""

    def __init__(self, fit: FitResult, fixed_kg_m3: float | None) -> None:
        self._air, self._elevation_m = fit.air, fit.record.elevation_m
        self._southern, self._set_kg_m3 = fit.record.southern, fixed_kg_m3
        self._temperatures = fit.air.temperature_c if fit.air else {}
        self._pressures = fit.air.pressure_hpa if fit.air else {}
        self._pressure_reduced = self._looks_reduced()
        if self._pressure_reduced:
            self._pressures = {}

    def _looks_reduced(self) -> bool:
        if not self._pressures or self._elevation_m is None:
            return False
        expected_hpa = air.standard_pressure_hpa(self._elevation_m)
        return fmean(self._pressures.values()) > _REDUCED_PRESSURE_RATIO * expected_hpa

    @property
    def source(self) -> str:
        """Where the density comes from, to complete "Air density is …"."""
        if self._set_kg_m3 is not None:
            return f"set to {self._set_kg_m3:g} kg/m³"
        if self._pressures and self._temperatures:
            humid = self._air and self._air.humidity_pct
            measured = "temperature, pressure and humidity" if humid else "temperature and pressure"
            return f"taken from measured {measured}, carried to hub height"
        if self._pressures:
            return "taken from measured pressure and the standard temperature, carried to hub height"
        if self._elevation_m is None:
            return "assumed to be 1.225 kg/m³, since neither the pressure nor the elevation is known"
        other = "measured temperature" if self._temperatures else "the standard atmosphere"
        note = " (the recorded pressure seems reduced to sea level)" if self._pressure_reduced else ""
        return f"taken from the elevation of {self._elevation_m:.0f} m and {other}{note}"

    def at(self, height_m: float, period: str) -> float:
        if self._set_kg_m3 is not None:
            return self._set_kg_m3
        temperature_c = self._mean(self._temperatures, period)
        if self._air and temperature_c is not None:
            temperature_c = air.temperature_aloft_c(temperature_c, height_m - self._air.temperature_height_m)
        pressure_hpa = self._pressure_hpa(height_m, period, temperature_c)
        if pressure_hpa is None:
            return STANDARD_AIR_DENSITY_KG_M3
        if temperature_c is None:
            return air.air_density_kg_m3(air.standard_temperature_c(pressure_hpa), pressure_hpa)
        humidity_pct = self._mean(self._air.humidity_pct, period) if self._air else None
        return air.air_density_kg_m3(temperature_c, pressure_hpa, humidity_pct or 0.0)

    def _pressure_hpa(self, height_m: float, period: str, hub_temperature_c: float | None) -> float | None:
        measured_hpa = self._mean(self._pressures, period)
        if self._air is None or measured_hpa is None:
            return (
                None if self._elevation_m is None else air.standard_pressure_hpa(self._elevation_m + height_m)
            )
        rise_m = height_m - self._air.pressure_height_m
        if hub_temperature_c is None:
            return air.pressure_aloft_hpa(measured_hpa, air.standard_temperature_c(measured_hpa), rise_m)
        return air.pressure_aloft_hpa(
            measured_hpa, air.temperature_aloft_c(hub_temperature_c, -rise_m), rise_m
        )

    def _mean(self, monthly: Mapping[str, float], period: str) -> float | None:
        """The mean over the period's months, or over all months measured if it has none of them."""
        names = (MONTHS[month - 1] for month in months_of(period, self._southern))
        values = [monthly[name] for name in names if name in monthly] or list(monthly.values())
        return fmean(values) if values else None
