"""A made-up mast, its files as loggers and describers write them, and what becomes of them."""

import json

import numpy as np
import pandas as pd

from tests.store.helpers import csv, put
from windsite.analysis.quality.setups.applying import apply_setups
from windsite.domain.reading import ReadOptions
from windsite.readers import read_for_store
from windsite.services.assessment.sites import station_evidence
from windsite.services.intake.merging import Draft
from windsite.store.evidence import Packed

CHANGE = "2021-02-15"
HEIGHTS = {"Spd80m": 80, "Spd60m": 60, "Spd40m": 40}


def mast(seed=0, days=90):
    """A power law with an exponent of 0.2, and 1.5% of noise on each cup."""
    random, count = np.random.default_rng(seed), 24 * days
    hours = np.arange(count)
    wind = 8 + 2.5 * np.sin(hours / 17) + 2 * np.sin(hours / 5.3) + random.normal(0, 0.4, count)
    columns = {cup: wind * (z / 80) ** 0.2 * random.normal(1, 0.015, count) for cup, z in HEIGHTS.items()}
    columns["Dir78m"] = (hours * 3.7 + random.normal(0, 10, count)) % 360
    return pd.DataFrame(
        columns, pd.date_range("2021-01-01", periods=count, freq="h", name="Timestamp")
    ).round(3)


def logged(speeds, slope, true_slope=0.765, offset=0.35):
    return (speeds - offset) * slope / true_slope + offset


def nrg(table, slopes=None, serials=None, heights=None, model="Cup"):
    """A SymphoniePRO export of the cups in a table, as they stand."""
    text = (
        "Export Parameters\nSite Properties\nSite Description:\tmast\nTime Zone:\tUTC+00:00\nSensor History\n"
    )
    columns = {}
    for channel, cup in enumerate((name for name in table if name.startswith("Spd")), 1):
        height = (HEIGHTS | (heights or {}))[cup]
        text += f"Channel:\t{channel}\nType:\tAnemometer\nDescription:\t{model}\nHeight:\t{height}\n"
        text += f"Serial Number:\t{(serials or {}).get(cup, '')}\nBearing:\t0\n"
        text += f"Scale Factor:\t{(slopes or {}).get(cup, 0.765)}\nOffset:\t0.35\nUnits:\tm/s\n\n"
        columns[f"Ch{channel}_Anem_{height:.2f}m_N_Avg_m/s"] = table[cup]
    return (text + "Data\n" + pd.DataFrame(columns).round(4).to_csv(sep="\t")).encode()


def point(
    column, height_m=80, start=None, end=None, kind="wind_speed", certificate=None, mounting=(), **config
):
    dates = {"date_from": start, "date_to": end}
    columns = [{"column_name": column, "statistic_type_id": "avg"}, *config.pop("more", ())]
    return {
        "name": f"{column} at {height_m}",
        "measurement_type_id": kind,
        "height_m": height_m,
        "logger_measurement_config": [{"column_name": columns, **dates, **config}],
        "sensor": [{"calibration": [certificate] if certificate else [], **dates}],
        "mounting_arrangement": list(mounting),
    }


def description(*points, clocks=(), date=None):
    place = {"name": "mast", "measurement_point": points, "logger_main_config": clocks}
    return json.dumps({"date": date, "measurement_location": [place]}).encode()


def _named(files):
    for number, data in enumerate(files):
        data = data if isinstance(data, bytes) else csv(data)
        yield data, f"file{number}.{'json' if data.startswith(b'{') else 'txt'}"


def applied(store, *files):
    for data, name in _named(files):
        put(store, data, name, station="mast")
    return apply_setups(station_evidence(store, "mast"))


def merged(*files):
    """As `applied`, without a database."""
    draft = Draft()
    for data, name in _named(files):
        draft.add(read_for_store(data, name, ReadOptions()).stations[0], overwrite=False)
    return apply_setups(Packed(draft.facts, draft.channels, [b.parquet for b in draft.encode()], {}).unpack())


def column(result, start):
    values = result.evidence.series.values
    [name] = [name for name in values if name == start] or [name for name in values if name.startswith(start)]
    return values[name].to_numpy()


def done(result):
    return [(finding.kind, finding.action) for finding in result.findings]
