"""Unpacking a file and handing each part to the first format that recognises it."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import PurePosixPath
from zoneinfo import available_timezones

from windsite.domain.errors import InputError, UsageError
from windsite.domain.evidence import Evidence
from windsite.domain.reading import FileContents, ReadOptions
from windsite.readers import limits, loggers, summaries, weather
from windsite.readers.files import decoding, documents, markup, workbooks
from windsite.readers.files.cells import cell_type
from windsite.readers.files.source import Format, Source
from windsite.readers.files.unpacking import Unpacker, is_zip, member_names
from windsite.readers.series.reader import read_series
from windsite.readers.terrain import atlas
from windsite.readers.weather import epw
from windsite.readers.words.units import SPEED_UNITS, parse_unit
from windsite.science.turbines import Turbine


def _is_long_series(source: Source) -> bool:
    """Stamps and numbers, far down the file, spare it the tests for every kind of summary."""
    rows = source.rows[200:210]
    return bool(rows) and all(
        row[1:] and ":" in row[0] and list(map(cell_type, row[:2])) == ["date", "number"] for row in rows
    )


_LONG = Format("time series table", _is_long_series, read_series)
_GENERAL = Format("time series table", lambda source: True, read_series)
_FORMATS = (epw.FORMAT, atlas.FORMAT, *loggers.FORMATS, *weather.FORMATS, _LONG, *summaries.FORMATS, _GENERAL)
_MAX_NOTE_LINES = 60


def source_of(data: bytes, name: str, options: ReadOptions | None) -> Source:
    options = options or ReadOptions()
    check_options(options)
    limits.check_file_size(len(data), name)
    return Source(data, name, options)


def read_contents(source: Source) -> FileContents:
    with naming(source.name):
        return _read_packed(source, Unpacker(len(source.data)), depth=0)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before a refusal. Damage that no reader foresaw is a refusal too."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error
    except MemoryError as error:
        raise InputError(f"{name}: there is too little memory to read it. Split it, by year say.") from error
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
        NotImplementedError,
    ) as error:
        raise InputError(
            f"{name}: it is damaged, or is not laid out as its format should be "
            f"({type(error).__name__}: {str(error)[:100]}). Export it again."
        ) from error


def check_options(options: ReadOptions) -> None:
    """Refuse an unknown unit or time zone, with `UsageError`."""
    if options.unit is not None and not parse_unit(options.unit, "speed"):
        raise UsageError(f"{options.unit!r} is not a unit of speed; the units are {SPEED_UNITS}.")
    for heading, mapping in options.columns.items():
        if mapping.unit and mapping.kind != "other" and not parse_unit(mapping.unit, mapping.kind):
            raise UsageError(f"{mapping.unit!r} is not a known unit for the column {heading!r}.")
    if options.time_zone is not None and options.time_zone not in available_timezones():
        raise UsageError(f"{options.time_zone!r} is not a time zone; give a name such as Europe/Paris.")


def _read_packed(source: Source, unpacker: Unpacker, depth: int) -> FileContents:
    limits.check_count(depth, limits.MAX_PACKING_DEPTH, "layers of packing")
    if (content := unpacker.decompress(source.data)) is not None:
        name = source.name[: -len(source.suffix)] if source.suffix in (".gz", ".bz2", ".xz") else source.name
        source, content = replace(source, data=content, name=name), None
        return _read_packed(source, unpacker, depth + 1)
    if source.data.startswith(workbooks.OLD_EXCEL_MAGIC):
        return _read_workbook(source, workbooks.sheets_as_text(source.data))
    if not is_zip(source.data):
        return _read_plain(source)
    archive = unpacker.open_zip(source.data)
    if workbooks.is_workbook(archive):
        workbooks.check_extent(archive, unpacker)
        try:
            texts = workbooks.sheets_as_text(source.data)
        except InputError:
            texts = workbooks.sheets_as_text(workbooks.repacked(archive))
        return _read_workbook(source, texts)
    members = {name: partial(unpacker.member, archive, name) for name in member_names(archive)}

    def read_member(name: str) -> FileContents:
        member = replace(source, data=members[name](), name=name, siblings=members)
        return _read_packed(member, unpacker, depth + 1)

    return _combine(*_read_parts({name: partial(read_member, name) for name in members}))


def _read_workbook(source: Source, texts: Mapping[str, bytes]) -> FileContents:
    """Short sheets that hold no table may describe the others, with a height or a unit."""
    sheets = {name: replace(source, data=text) for name, text in texts.items()}
    read, refusals = _read_parts({name: partial(_read_plain, replace(s)) for name, s in sheets.items()})
    notes = [sheets[name].lines for name in refusals if len(sheets[name].lines) <= _MAX_NOTE_LINES]
    if remarks := tuple(line.strip() for lines in notes for line in lines if line.strip()):
        read = {name: _read_plain(replace(sheets[name], remarks=remarks)) for name in read}
    largest_first = sorted(refusals, key=lambda name: -len(sheets[name].data))
    return _combine(read, {name: refusals[name] for name in largest_first})


def _read_plain(source: Source) -> FileContents:
    if not source.data or source.data.isspace():
        raise InputError("it is empty. Download or export it again.")
    doubts = decoding.doubts(source.data)
    chosen = next(candidate for candidate in _FORMATS if candidate.matches(source))
    if chosen is _GENERAL and (rows := documents.as_rows(source.json) or markup.as_rows(source)):
        return _read_plain(source.with_rows(rows))
    records = chosen.read(source)
    stations = tuple(record for record in records if isinstance(record, Evidence))
    turbines = tuple(record for record in records if isinstance(record, Turbine))
    own_notes = [*(record for record in records if isinstance(record, str)), *doubts]
    notes = dict.fromkeys([*(note for station in stations for note in station.assumptions), *own_notes])
    return FileContents(chosen.name, stations, turbines, tuple(notes))


def _read_parts(
    parts: Mapping[str, Callable[[], FileContents]],
) -> tuple[dict[str, FileContents], dict[str, str]]:
    read, refusals = {}, {}
    for name, read_part in parts.items():
        try:
            with naming(name):
                read[name] = read_part()
        except InputError as error:
            refusals[name] = str(error)
    return read, refusals


def _combine(read: dict[str, FileContents], refusals: dict[str, str]) -> FileContents:
    if not read:
        reasons = " ".join(list(refusals.values())[:3]) or "It is empty."
        raise InputError(f"nothing in it can be read. {reasons}")
    parts = read.values()
    stations = [(name, station) for name, part in read.items() for station in part.stations]
    if _are_different_places([station for _, station in stations if station.info.name is None]):
        stations = [(name, _named(station, PurePosixPath(name).stem)) for name, station in stations]
    notes = [note for part in parts for note in part.assumptions]
    return FileContents(
        format=", ".join(dict.fromkeys(part.format for part in parts)),
        stations=tuple(station for _, station in stations),
        turbines=tuple(turbine for part in parts for turbine in part.turbines),
        assumptions=tuple(dict.fromkeys([*notes, *(f"Left out {reason}" for reason in refusals.values())])),
    )


def _are_different_places(stations: list[Evidence]) -> bool:
    """Parts that give other speeds for the same channel at the same times are not one station's."""
    series = [station.series for station in stations if station.series]
    for one, other in pairwise(series):
        speeds = [c.name for c in one.channels if c.kind == "speed" and c.name in other.values]
        if speeds:
            gaps = (one.values[speeds[0]] - other.values[speeds[0]]).dropna()
            if (gaps != 0).sum() > 0.5 * min(len(one.values), len(other.values)):
                return True
    return False


def _named(station: Evidence, name: str) -> Evidence:
    return replace(station, info=replace(station.info, name=station.info.name or name))
