"""Published statistics: Weibull k and c, or the mean speed with or without the power density."""

from collections.abc import Set
from dataclasses import replace

from windsite.domain.errors import InputError
from windsite.domain.evidence import Evidence, PeriodStatistics, StationInfo
from windsite.readers.files.source import Format, Source
from windsite.readers.series import grouping
from windsite.readers.series.reader import merge_info
from windsite.readers.summaries.records import SPEED_UNIT, Record, Records, fields_in, untimed_header_row
from windsite.readers.words.headings import stated_height_m
from windsite.readers.words.units import ASSUMED_UNIT, fold

_TAIL = rf"(?: at)?(?: \d+ m)?{SPEED_UNIT}"
PLACE_FIELDS = {
    "name": grouping.STATION_NAME,
    "latitude": grouping.LATITUDE,
    "longitude": grouping.LONGITUDE,
    "elevation_m": grouping.ELEVATION,
    "approximate": r"approximate(?: position)?",
}
PERIOD = r"period[eo]?|month|season|mois|saison|monat|mes|zeitraum"
_FIELDS = PLACE_FIELDS | {
    "height_m": grouping.HEIGHT,
    "period": PERIOD,
    "k": rf"(?:weibull )?(?:k|shape(?: factor| parameter)?(?: k)?|k shape|k weibull){_TAIL}",
    "c": rf"(?:weibull )?(?:c|a|scale(?: factor| parameter)?(?: [ca])?|c scale|[ca] weibull){_TAIL}",
    "mean": r"(?:(?:annual )?(?:mean|average|avg)(?: wind)?(?: speed)?|(?:wind )?speed(?: mean)?"
    r"|v ?m(?:ean|oy)?|vitesse(?: moyenne)?(?: du vent)?"
    rf"|mittlere (?:wind)?geschwindigkeit|velocidade? media){_TAIL}",
    "density": r"(?:(?:mean )?(?:wind )?power density|w?pd|densite de puissance|leistungsdichte"
    r"|densidade? de potencia)(?: at)?(?: \d+ m)?(?: w ?m 2)?",
}


_FIGURES = frozenset({"k", "c", "mean", "density"})


def _is_enough(fields: Set[str]) -> bool:
    return {"k", "c"} <= fields or (
        "mean" in fields and bool(fields & {"name", "period", "density", "height_m"})
    )


def figure_named(text: str) -> bool:
    """Whether a label names Weibull k or c, the mean speed or the power density."""
    return bool(fields_in([text], _FIELDS).keys() & _FIGURES)


def read_statistics(source: Source) -> list[Evidence]:
    records = Records.read(source, untimed_header_row(source, _FIELDS, _is_enough) or 0, _FIELDS)
    stations: dict[str, Evidence] = {}
    for height_m, level in _levels(records).items():
        _add_level(
            stations, level, height_m or records.preamble.height_m() or source.options.height_m, source
        )
    if not stations:
        raise InputError(
            "it has the header of a table of statistics, but no figures. Add them, or leave it out."
        )
    return [replace(s, info=merge_info(s.info, records.preamble.info())) for s in stations.values()]


def _levels(records: Records) -> dict[float | None, Records]:
    """The table once for each height that its headings name, with that height's columns."""
    levels: dict[float | None, dict[str, str]] = {}
    for heading in records.table.columns:
        for field in fields_in([heading], _FIELDS).keys() & _FIGURES:
            levels.setdefault(stated_height_m(heading), {}).setdefault(field, heading)
    if len(levels.keys() - {None}) < 2:
        return {next(filter(None, levels), None): records}
    shared = {field: heading for field, heading in records.headings.items() if field not in _FIGURES}
    return {height_m: Records(records.table, shared | own) for height_m, own in levels.items() if height_m}


def _add_level(
    stations: dict[str, Evidence], records: Records, height_m: float | None, source: Source
) -> None:
    factors = {field: records.speed_factor(field, source.options.unit) for field in ("c", "mean")}
    is_assumed = any(factor is None and field in records.headings for field, factor in factors.items())
    unknown = Evidence(assumptions=(ASSUMED_UNIT,) * is_assumed + records.table.notes)
    name = ""
    for record in records:
        name = record.text("name") or name
        figures = _figures(record, height_m, factors["c"] or 1.0, factors["mean"] or 1.0)
        station = stations.get(name, unknown)
        if figures and figures not in station.statistics:
            if any((s.height_m, s.period) == (figures.height_m, figures.period) for s in station.statistics):
                raise record.refusal(
                    f"it gives other {figures.period} figures for the same station and height"
                )
            info = merge_info(station.info, place_in(record))
            stations[name] = replace(station, info=info, statistics=(*station.statistics, figures))


def place_in(record: Record) -> StationInfo:
    return StationInfo(
        name=record.text("name") or None,
        latitude=record.number("latitude", -90, 90),
        longitude=record.number("longitude", -180, 180),
        elevation_m=record.number("elevation_m", -450, 9000),
        approximate_position=fold(record.text("approximate"))
        in ("yes", "y", "true", "1", "x", "oui", "ja", "si"),
    )


def _figures(
    record: Record, height_m: float | None, c_factor: float, mean_factor: float
) -> PeriodStatistics | None:
    k, c_ms = record.number("k", 0.3, 20), record.number("c", 0.05, 50, c_factor)
    mean_ms, density_wm2 = (
        record.number("mean", 0.05, 45, mean_factor),
        record.number("density", 0.001, 50_000),
    )
    if k is None and c_ms is None and mean_ms is None and density_wm2 is None:
        return None
    if mean_ms is None and (k is None or c_ms is None):
        raise record.refusal("it needs both Weibull k and c, or the mean speed")
    height_m = record.number("height_m", 0.5, 1000) or height_m
    return PeriodStatistics(height_m, record.period(), k, c_ms, mean_ms, density_wm2)


FORMAT = Format(
    "published statistics",
    lambda source: untimed_header_row(source, _FIELDS, _is_enough) is not None,
    read_statistics,
)
