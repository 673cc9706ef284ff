"""Known values, put into the layouts of dresses.txt, come out again with no options."""

import random
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.readers.helpers import mean_speeds, read, station
from windsite.domain.errors import InputError

FACTORS = {"m/s": 1, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704, "tenths": 0.1, "km/day": 1 / 86.4}
BLOCKS = Path(__file__).with_name("dresses.txt").read_text(encoding="utf-8").split("=== ")[1:]


def clock_fields(stamp, number):
    seconds, is_midnight = int(stamp.timestamp()), stamp.hour == 0
    return {
        "i": number, "sec": seconds, "ms": seconds * 1000, "sci": f"{seconds:.12e}", "elapsed": number * 10,
        "min": stamp.hour * 60 + stamp.minute, "hm": stamp.hour * 100 + stamp.minute,
        "doy": round(stamp.day_of_year + stamp.hour / 24, 4), "datenum": round(seconds / 86400 + 719529, 6),
        "h1900": seconds // 3600 + 613_608, "s2000": seconds - 946_684_800,
        "pm_es": "p. m." if stamp.hour > 11 else "a. m.", "pm_ko": "오후" if stamp.hour > 11 else "오전",
        "once": f"{stamp:%Y-%m-%d}" * is_midnight, "dayline": f"{stamp:%Y-%m-%d}\n" * is_midnight,
        "star": "*" * (number % 5 == 0), "newline": "\n",
    }  # fmt: skip


def weather(rng, factor, digits):
    speed, celsius = round((rng.weibullvariate(6, 2) + 0.5) / factor, digits), round(rng.uniform(4, 16), 1)
    return {
        "s": speed, "cms": round(speed * 100), "g": round(speed * rng.uniform(1.2, 1.7), 1),
        "d": rng.randrange(100, 360), "h": rng.randrange(40, 98), "p": round(rng.uniform(985, 998), 1),
        "t": celsius, "tk": round(celsius + 273.15, 2), "tf": round(celsius * 1.8 + 32, 1),
    }  # fmt: skip


def record(pattern, stamp, fields, is_last):
    # Only some systems' strftime can leave out a leading zero.
    line = re.sub(r"%-(\w)", lambda code: str(int(stamp.strftime(f"%{code[1]}"))), pattern)
    line = stamp.strftime(line).replace("{,}", "" if is_last else ",")
    return re.sub(r"\{(\w),\}", lambda name: str(fields[name[1]]).replace(".", ","), line).format(**fields)


def dressed(lines, factor, stamps):
    (pattern,) = (line for line in lines if line.startswith(">"))
    rng, digits = random.Random(1), 0 if re.search(r"\{s:\d*\.0f", pattern) else 1
    values = [weather(rng, factor, digits) for _ in stamps]
    records = [
        record(pattern[1:], stamp, own | clock_fields(stamp, i), stamp == stamps[-1])
        for i, (stamp, own) in enumerate(zip(stamps, values, strict=True))
    ]
    return "\n".join(lines).replace(pattern, "\n".join(records)) + "\n", pd.DataFrame(values)


def means(found, kind):
    return [
        found.series.values[c.name].to_numpy()
        for c in found.series.channels
        if (c.kind, c.statistic) == (kind, "mean")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("block", BLOCKS, ids=[block.split()[0] for block in BLOCKS])
def test_the_values_come_out_again(block):
    title, *lines = block.splitlines()
    name, unit, height_m, step, *has_temperature = title.split()
    stamps = pd.date_range("2020-01-13", periods=19 if name == "davis_noaa" else 60, freq=step)
    text, truth = dressed(lines, FACTORS.get(unit, 1), stamps)
    if unit == "refused":
        with pytest.raises(InputError):
            read(text)
        return
    found = station(text)
    (cup,), index = mean_speeds(found), found.series.values.index.tz_localize(None)
    assert means(found, "speed")[0] == pytest.approx(truth.s * FACTORS[unit], abs=0.001)
    assert height_m == "-" or cup.height_m == float(height_m)
    # A zone, or stamps at the interval's end, move all records alike.
    (shift,) = set(index - stamps)
    assert abs(shift) < pd.Timedelta(hours=15)
    if has_temperature:
        assert means(found, "temperature")
        assert all(np.allclose(values, truth.t, atol=0.3) for values in means(found, "temperature"))
    if re.search(r"\{d[:}]", block):
        assert any(np.allclose(values, truth.d) for values in means(found, "direction"))
