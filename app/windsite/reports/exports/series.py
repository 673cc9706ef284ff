"""A table of measurements as CSV or Parquet."""

import io

import pandas as pd

from windsite.reports.exports.spreadsheets import inert


def series_csv_bytes(frame: pd.DataFrame, encoding: str = "utf-8-sig") -> bytes:
    text = frame.select_dtypes("category")
    safe = frame.assign(**{str(name): text[name].map(inert) for name in text}).rename(columns=inert)
    return safe.to_csv(date_format="%Y-%m-%dT%H:%M:%SZ", lineterminator="\n").encode(encoding)


def series_parquet_bytes(frame: pd.DataFrame) -> bytes:
    output = io.BytesIO()
    frame.to_parquet(output, compression="zstd")
    return output.getvalue()
