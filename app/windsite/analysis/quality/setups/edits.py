"""Flags and corrections by hand, carried to the channels that moves and renamings have made."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from typing import TypeVar

from windsite.analysis.quality.sensors import companions, matching
from windsite.analysis.quality.setups.record import Period, Piece, Record
from windsite.domain.evidence import Correction, FlagPeriod

Edit = TypeVar("Edit", FlagPeriod, Correction)


def redirected(edits: Sequence[Edit], record: Record) -> tuple[Edit, ...]:
    return tuple(new for edit in edits for new in _redirected(edit, record))


def is_corrected_by_hand(record: Record, name: str, period: Period) -> bool:
    """Whether someone has seen to this already, so that our correction would come on top of theirs."""
    channels = list(record.channels.values())
    return any(
        record.channels[name] in matching(correction.sensor, channels)
        and _overlaps(correction, Piece(name, period.first, period.stop), record)
        for correction in redirected(record.evidence.corrections, record)
    )


def _redirected(edit: Edit, record: Record) -> Iterator[Edit]:
    stored = record.series.channels
    meant = matching(edit.sensor, stored)
    is_untouched = all(record.pieces[c.name] == [Piece(c.name, 0, record.size)] for c in meant)
    if is_untouched or edit.sensor.strip().casefold() == "all":
        yield edit
        return
    followers = {other for channel in meant for other in companions(channel, stored)}
    pieces = [piece for channel in meant if channel not in followers for piece in record.pieces[channel.name]]
    for name in dict.fromkeys(piece.name for piece in pieces):
        # An edit wholly outside its column's time can only mean the sensor that the column continues.
        touched = [piece for piece in pieces if piece.name == name and _overlaps(edit, piece, record)]
        yield from [_within(edit, piece, record) for piece in touched] or [replace(edit, sensor=name)]


def _within(edit: Edit, piece: Piece, record: Record) -> Edit:
    """A correction is for its own column alone. A flag with an end holds across a renaming."""
    if isinstance(edit, FlagPeriod) and edit.end:
        return replace(edit, sensor=piece.name)
    starts = [_aware(time, record) for time in (edit.start, record.moment(piece.first)) if time]
    ends = [_aware(time, record) for time in (edit.end, record.moment(piece.stop)) if time]
    edit = replace(edit, sensor=piece.name, end=min(ends, default=None))
    return replace(edit, start=max(starts)) if starts else edit


def _overlaps(edit: FlagPeriod | Correction, piece: Piece, record: Record) -> bool:
    begun = edit.start is None or _aware(edit.start, record) <= record.times[piece.stop - 1]
    return begun and (edit.end is None or _aware(edit.end, record) > record.times[piece.first])


def _aware(moment: datetime, record: Record) -> datetime:
    clock = timezone(timedelta(hours=record.evidence.info.utc_offset_h or 0))
    return moment.replace(tzinfo=moment.tzinfo or clock)
