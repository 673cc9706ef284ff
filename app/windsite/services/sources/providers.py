"""What to ask NASA POWER and Open-Meteo, and how many values a reply has for each day."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any

from windsite.services.queue.environment import Environment
from windsite.services.sources.definitions import WeatherPoint

_POWER_VARIABLES = ("WS50M", "WD50M", "T2M", "PS")
_METEO_VARIABLES = ("wind_speed_100m", "wind_direction_100m", "temperature_2m", "surface_pressure")
Question = tuple[str, dict[str, Any]]


@dataclass(frozen=True)
class Provider:
    """`ask` gives the address and its parameters. The first of the `variables` is the wind speed."""

    title: str
    first_day: date
    variables: tuple[str, ...]
    ask: Callable[[Environment, WeatherPoint, date, date], Question]
    days_with_values: Callable[[Any, str], list[date]]

    def count(self, reply: Any) -> Counter[date]:
        """A day without a speed counts as empty, since nothing can be made of the rest."""
        days = [self.days_with_values(reply, variable) for variable in self.variables]
        windy = set(days[0])
        return Counter(day for hours in days for day in hours if day in windy)


def _ask_power(settings: Environment, point: WeatherPoint, first: date, last: date) -> Question:
    return settings.nasa_power_url, {
        "parameters": ",".join(_POWER_VARIABLES),
        "community": "RE",
        "latitude": point.latitude,
        "longitude": point.longitude,
        "start": f"{first:%Y%m%d}",
        "end": f"{last:%Y%m%d}",
        "format": "JSON",
        "time-standard": "UTC",
    }


def _power_days(reply: Any, variable: str) -> list[date]:
    empty = None, reply["header"].get("fill_value", -999)
    values = reply["properties"]["parameter"][variable]
    return [date.fromisoformat(stamp[:8]) for stamp, value in values.items() if value not in empty]


def _ask_meteo(settings: Environment, point: WeatherPoint, first: date, last: date) -> Question:
    key = settings.open_meteo_api_key
    return settings.open_meteo_url, {
        "latitude": point.latitude,
        "longitude": point.longitude,
        "start_date": str(first),
        "end_date": str(last),
        "hourly": ",".join(_METEO_VARIABLES),
        "timezone": "GMT",
        "wind_speed_unit": "ms",
        "models": "era5",
        **({"apikey": key.get_secret_value()} if key else {}),
    }


def _meteo_days(reply: Any, variable: str) -> list[date]:
    hours = zip(reply["hourly"]["time"], reply["hourly"][variable], strict=True)
    return [date.fromisoformat(stamp[:10]) for stamp, value in hours if value is not None]


PROVIDERS = {
    "nasa-power": Provider("NASA POWER", date(2001, 1, 1), _POWER_VARIABLES, _ask_power, _power_days),
    "open-meteo": Provider("Open-Meteo", date(1940, 1, 1), _METEO_VARIABLES, _ask_meteo, _meteo_days),
}
