"""A month of measurements as Parquet, with what the tables say about it."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import cast

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

_TIME = "time"


@dataclass(frozen=True)
class Block:
    """`daily_means` holds a channel's key, the day, its mean speed and its number of records."""

    month: date
    records: int
    first_record: datetime
    last_record: datetime
    sha256: str
    parquet: bytes
    daily_means: list[tuple[str, date, float, int]]


def _stamps(frame: pd.DataFrame) -> np.ndarray:
    return cast(pd.DatetimeIndex, frame.index).tz_convert(None).to_numpy("datetime64[us]")


def by_month(frame: pd.DataFrame) -> Iterator[tuple[date, pd.DataFrame]]:
    months, starts = np.unique(_stamps(frame).astype("datetime64[M]"), return_index=True)
    for month, start, end in zip(months, starts, [*starts[1:], len(frame)], strict=False):
        yield month.item(), frame.iloc[start:end]


def encode(month: date, frame: pd.DataFrame, speed_keys: Collection[str]) -> Block:
    """Columns are written in the order of their keys, so that equal values give an equal hash."""
    stamps = _stamps(frame)
    values = frame.to_numpy(np.float64)
    columns = {str(key): values[:, i] for i, key in enumerate(frame.columns.tolist())}
    keys = sorted(key for key in columns if not np.isnan(columns[key]).all())
    table = pa.table({_TIME: pa.array(stamps, pa.timestamp("us", "UTC")), **{k: columns[k] for k in keys}})
    sink = pa.BufferOutputStream()
    pq.write_table(
        table,
        sink,
        compression="zstd",
        use_dictionary=keys,
        column_encoding={_TIME: "DELTA_BINARY_PACKED"},
        write_statistics=False,
        store_schema=False,
    )
    parquet = sink.getvalue().to_pybytes()
    days = (stamps.astype("datetime64[D]") - np.datetime64(month)).astype(np.intp)
    means = [row for key in keys if key in speed_keys for row in _daily_means(key, month, days, columns[key])]
    first, last = (stamps[i].item().replace(tzinfo=UTC) for i in (0, -1))
    return Block(month, len(frame), first, last, hashlib.sha256(parquet).hexdigest(), parquet, means)


def _daily_means(
    key: str, month: date, days: np.ndarray, speeds_ms: np.ndarray
) -> Iterator[tuple[str, date, float, int]]:
    valid = np.isfinite(speeds_ms)
    counts, sums = np.bincount(days[valid]), np.bincount(days[valid], speeds_ms[valid])
    for day, (count, total) in enumerate(zip(counts.tolist(), sums.tolist(), strict=True), 1):
        if count:
            yield key, month.replace(day=day), total / count, count


def decode(parquets: Sequence[bytes], keys: Sequence[str] | None = None) -> pd.DataFrame:
    """Consecutive blocks as one frame, with the columns `keys`, or else those that they hold."""
    months = [pq.ParquetFile(pa.BufferReader(parquet)) for parquet in parquets]
    if keys is None:
        keys = list(dict.fromkeys(key for month in months for key in month.schema.names if key != _TIME))
    starts = np.cumsum([0, *(month.metadata.num_rows for month in months)])
    values, stamps = np.full((len(keys), starts[-1]), np.nan), np.empty(starts[-1], "datetime64[us]")

    def fill(month: pq.ParquetFile, start: int) -> None:  # A month at a time, so that values are held once.
        table = month.read(use_threads=False)
        rows, held = slice(start, start + table.num_rows), set(table.column_names)
        stamps[rows] = table[_TIME].to_numpy()
        for row, key in zip(values, keys, strict=True):
            if key in held:
                row[rows] = table[key].to_numpy()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(fill, months, starts))
    return pd.DataFrame(values.T, index=pd.DatetimeIndex(stamps, tz="UTC"), columns=list(keys), copy=False)
