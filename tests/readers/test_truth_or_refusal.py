"""Any made-up table, in any dress, is read as what was put into it, or refused. Never as another number."""

import csv
import gzip
import io
import json
import random
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from tests.readers.helpers import mean_speeds, read, workbook, zipped
from windsite.domain.errors import InputError

# The time, the mean, the maximum, the deviation and the direction, then a code page that can write them.
LANGUAGES = [
    ("Timestamp", "Wind speed", "Max wind speed", "Wind speed std", "Wind direction", "cp1252"),
    ("time", "WS_avg", "WS_gust", "WS_sd", "WD_avg", "cp1252"),
    ("Date", "Vitesse moyenne", "Rafale", "Écart type vitesse", "Direction du vent", "cp850"),
    ("Zeit", "Windgeschwindigkeit", "Windböe", "Standardabweichung Wind", "Windrichtung", "cp1252"),
    ("Fecha", "Velocidad media", "Velocidad máxima", "Desviación velocidad", "Dirección", "mac_roman"),
    ("Data", "Velocità media", "Raffica", "Deviazione velocità", "Direzione del vento", "cp1252"),
    ("Datum", "Windsnelheid", "Hoogste windstoot", "Standaardafwijking wind", "Windrichting", "cp1252"),
    ("Tid", "Medelvind", "Byvind", "Standardavvikelse vind", "Vindriktning", "cp1252"),
    ("Aika", "Tuulen nopeus", "Puuskanopeus", "Tuulen keskihajonta", "Tuulen suunta", "cp1252"),
    ("Czas", "Średnia prędkość wiatru", "Poryw wiatru", "Odchylenie prędkości", "Kierunek wiatru", "cp1250"),
    ("Tarih", "Ortalama rüzgar hızı", "Maksimum rüzgar hızı", "Hız sapma", "Rüzgar yönü", "cp1254"),
    ("Дата", "Скорость ветра", "Порывы ветра", "СКО скорости", "Направление ветра", "cp1251"),
    ("时间", "平均风速", "极大风速", "风速标准差", "风向", "gbk"),
    ("日時", "平均風速", "最大瞬間風速", "風速標準偏差", "風向", "cp932"),
    ("일시", "평균풍속", "최대순간풍속", "풍속 표준편차", "풍향", "cp949"),
    ("Ngày", "Tốc độ gió", "Gió giật", "Độ lệch tốc độ", "Hướng gió", "utf-16"),
    ("Datums", "Vidējais vēja ātrums", "Vēja brāzmas", "Vēja ātrums std", "Vēja virziens", "cp1257"),
    ("תאריך", "מהירות רוח", "מהירות המשב", "סטיית מהירות", "כיוון הרוח", "utf-16"),
    ("วันที่", "ความเร็วลมเฉลี่ย", "ความเร็วลมสูงสุด", "ความเร็วลม sd", "ทิศทางลม", "utf-16"),
    # Swahili and Welsh are not in the vocabulary, so only the values can tell their statistics apart.
    ("Tarehe", "Kasi wastani", "Kasi upeo", "Kasi mkengeuko", "Mwelekeo", "cp1252"),
    ("Dyddiad", "Speed cymedrig", "Speed uchaf", "Speed gwyriad", "Cyfeiriad", "cp1252"),
]
UNITS = {"m/s": 1, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704, "0.1 m/s": 0.1, "cm/s": 0.01}
STAMPS = [
    ["%Y-%m-%d %H:%M:%S"], ["%Y-%m-%dT%H:%MZ"], ["%d/%m/%Y %H:%M"], ["%m/%d/%Y %I:%M %p"], ["%d.%m.%y %H:%M"],
    ["%d-%b-%y %H:%M"], ["%Y%m%d%H%M"], ["%Y/%m/%d", "%H:%M"], ["%d%m%Y", "%H%M"],
    ["%Y", "%m", "%d", "%H", "%M"],
]  # fmt: skip
TIME_HEADINGS = {2: ["Date", "Time"], 5: ["Year", "Month", "Day", "Hour", "Minute"]}


@dataclass
class Truth:
    stamps: pd.DatetimeIndex
    speeds_ms: np.ndarray
    height_m: int
    unit: str


def made_up(rng):
    start = pd.Timestamp(rng.randint(1940, 2024), rng.randint(1, 12), rng.randint(1, 28))
    stamps = pd.date_range(start, periods=rng.randint(30, 90), freq=rng.choice(["10min", "h", "3h", "D"]))
    unit = rng.choice(list(UNITS))
    written = np.round([rng.weibullvariate(7, 2) / UNITS[unit] + 0.3 for _ in stamps], 2)
    written[rng.sample(range(len(stamps)), rng.randint(0, 3))] = np.nan
    return Truth(stamps, written * UNITS[unit], rng.choice([10, 40, 80, 120, 170, 240]), unit)


def columns_of(truth, words, rng):
    """Headings with their units and values, in any order, and the mean among its decoys."""
    mean = truth.speeds_ms / UNITS[truth.unit]
    decoys = [
        (words[2], truth.unit, mean * [rng.uniform(1.2, 1.8) for _ in mean]),
        (words[3], truth.unit, mean * [rng.uniform(0.06, 0.2) for _ in mean]),
        (words[4], "deg", np.array([rng.uniform(0, 360) for _ in mean])),
        ("u", truth.unit, mean * [rng.uniform(-1, 1) for _ in mean]),
    ]
    columns = [(words[1], truth.unit, mean), *rng.sample(decoys, rng.randint(0, 4))]
    return rng.sample(columns, len(columns))


def dressed(truth, rng):
    *words, page = rng.choice(LANGUAGES)
    columns, spellings = columns_of(truth, words, rng), rng.choice(STAMPS)
    separator, gap = rng.choice(",;\t|"), rng.choice(["", "NaN", "-999", "-9999", "NA"])
    mark = rng.choice(".,") if separator != "," else "."
    header = TIME_HEADINGS.get(len(spellings), words[:1])
    style, above, below = rng.choice(["heading", "row", "preamble"]), [], []
    if style == "heading":
        header = header + [f"{name} {truth.height_m}m ({unit})" for name, unit, _ in columns]
    else:
        below = [[""] * len(header) + [unit for _, unit, _ in columns]]
        header = header + [name + f" {truth.height_m} m" * (style == "row") for name, _, _ in columns]
        above = [[f"Measurement height: {truth.height_m} m"], []] * (style == "preamble")
    body = [
        [stamp.strftime(spelling) for spelling in spellings]
        + [gap if np.isnan(values[i]) else f"{values[i]:.2f}".replace(".", mark) for _, _, values in columns]
        for i, stamp in enumerate(truth.stamps)
    ]
    body = body[:: rng.choice([1, 1, -1])]
    if style == "heading" and rng.random() < 0.15:
        records = [dict(zip(header, row, strict=True)) for row in body]
        shapes = [records, {"data": [{"rows": records}]}, {"columns": header, "data": body}]
        return rng.choice([*map(json.dumps, shapes), "\n".join(map(json.dumps, records))]).encode()
    return saved([*above, header, *below, *body], separator, page, rng)


def saved(rows, separator, page, rng):
    if rng.random() < 0.05:
        return workbook({"wind": rows})
    if rng.random() < 0.05:
        cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>".encode()
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text, delimiter=separator, quoting=quoting, lineterminator=rng.choice(["\n", "\r\n"])
    ).writerows(rows)
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", page]))
    return rng.choice([bytes, bytes, gzip.compress, lambda content: zipped({"a.csv": content})])(data)


def is_read(seed):
    rng = random.Random(seed)
    truth = made_up(rng)
    try:
        stations = read(dressed(truth, rng)).stations
    except InputError:
        return False
    assert len(stations) == 1, seed
    cups, values = mean_speeds(stations[0]), stations[0].series.values
    assert [cup.height_m for cup in cups] == [truth.height_m], seed
    assert values.index.tz_localize(None).tolist() == truth.stamps.tolist(), seed
    assert values[cups[0].name].to_numpy() == pytest.approx(truth.speeds_ms, nan_ok=True), seed
    return True


@pytest.mark.parametrize("seeds", [range(40), pytest.param(range(40, 640), marks=pytest.mark.slow)])
def test_the_truth_or_a_refusal_and_mostly_the_truth(seeds):
    assert np.mean([is_read(seed) for seed in seeds]) > 0.85
