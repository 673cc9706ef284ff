"""Small made-up files, and ways to look at a whole store."""

import numpy as np
import pandas as pd
from sqlalchemy import select

from windsite.domain.reading import ReadOptions
from windsite.services.assessment.planning import pending
from windsite.services.assessment.sites import station_evidence
from windsite.services.assessment.stages import assess_station
from windsite.services.intake.ingest import ingest
from windsite.services.intake.requests import IngestRequest
from windsite.store.models import schema

LOG = b"Sensor,Start,Stop,Reason\nSpd80m,2021-01-21 00:00,2021-01-22 00:00,Icing\n"


def wind(start="2021-01-20", periods=480, freq="h", heading="Spd80m", scale=8.0):
    """Speeds that depend on their time alone, so that overlapping files agree."""
    times = pd.date_range(start, periods=periods, freq=freq, name="Timestamp")
    hours = (times - pd.Timestamp("2021-01-01")) / pd.Timedelta(hours=1)
    speeds = scale * (1 + 0.5 * np.sin(hours / 7.3) + 0.3 * np.sin(hours / 1.7))
    return pd.DataFrame({heading: np.round(speeds, 2)}, index=times)


def csv(frame, preamble=""):
    return (preamble + frame.to_csv(lineterminator="\n", date_format="%Y-%m-%d %H:%M")).encode()


def statistics(**scales_ms):
    rows = "".join(f"{name},60,2,{c_ms}\n" for name, c_ms in scales_ms.items())
    return f"station,height_m,weibull_k,weibull_c_ms\n{rows}".encode()


def put(store, data, name="mast.csv", *, station=None, replace=False, reference=False, **options):
    request = IngestRequest(
        station=station, replace=replace, reference=reference, options=ReadOptions(**options)
    )
    return ingest(store, data if isinstance(data, bytes) else csv(data), name, request)


def speeds(store, station="mast", channel="Spd80m"):
    return station_evidence(store, station).series.values[channel].tolist()


def assess(store):
    for work in pending(store):
        assess_station(store, work.station_id)


def dump(store):
    """Every row of every table."""
    with store.read() as tx:
        return {
            table.name: [tuple(row) for row in tx.execute(select(table).order_by(*table.primary_key))]
            for table in schema().sorted_tables
        }
