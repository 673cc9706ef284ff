"""What to ask NASA POWER and Open-Meteo, and the values that a reply has for each day."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from windsite.services.queue.environment import Environment
from windsite.services.sources.definitions import WeatherPoint

_POWER_VARIABLES = ("WS50M", "WD50M", "T2M", "PS")
_METEO_VARIABLES = ("wind_speed_100m", "wind_direction_100m", "temperature_2m", "surface_pressure")
_METEO_HOST = "archive-api.open-meteo.com"
Question = tuple[str, dict[str, Any]]


@dataclass(frozen=True)
class Provider:
    """`ask` gives the address and its parameters. The first of the `variables` is the wind speed.

    The service may replace its values until they are `provisional_for` old.
    """

    title: str
    first_day: date
    variables: tuple[str, ...]
    ask: Callable[[Environment, WeatherPoint, date, date], Question]
    values: Callable[[Any, str], list[tuple[date, float]]]
    provisional_for: timedelta = timedelta(0)

    def by_day(self, reply: Any) -> dict[date, list[float]]:
        """A day without a speed counts as empty, since nothing can be made of the rest."""
        days: dict[date, list[float]] = defaultdict(list)
        for variable in self.variables:
            for day, value in self.values(reply, variable):
                if variable == self.variables[0] or day in days:
                    days[day].append(value)
        return days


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


def _power_values(reply: Any, variable: str) -> list[tuple[date, float]]:
    empty = None, reply["header"].get("fill_value", -999)
    values = reply["properties"]["parameter"][variable]
    return [(date.fromisoformat(stamp[:8]), value) for stamp, value in values.items() if value not in empty]


def _ask_meteo(settings: Environment, point: WeatherPoint, first: date, last: date) -> Question:
    """Only the customers' host honours a key."""
    key, url = settings.open_meteo_api_key, settings.open_meteo_url
    return url.replace(f"//{_METEO_HOST}/", f"//customer-{_METEO_HOST}/") if key else url, {
        "latitude": point.latitude,
        "longitude": point.longitude,
        "start_date": str(first),
        "end_date": str(last),
        "hourly": ",".join(_METEO_VARIABLES),
        "timezone": "GMT",
        "wind_speed_unit": "ms",
        "models": "era5",
        **({"cell_selection": point.cell_selection} if point.cell_selection else {}),
        **({"apikey": key.get_secret_value()} if key else {}),
    }


def _meteo_values(reply: Any, variable: str) -> list[tuple[date, float]]:
    hours = zip(reply["hourly"]["time"], reply["hourly"][variable], strict=True)
    return [(date.fromisoformat(stamp[:10]), value) for stamp, value in hours if value is not None]


PROVIDERS = {
    "nasa-power": Provider(
        "NASA POWER", date(2001, 1, 1), _POWER_VARIABLES, _ask_power, _power_values, timedelta(days=180)
    ),
    "open-meteo": Provider("Open-Meteo", date(1940, 1, 1), _METEO_VARIABLES, _ask_meteo, _meteo_values),
}
