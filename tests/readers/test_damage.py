"""A damaged or oversized file gives a sound result or a refusal, and never another exception."""

import gzip
import json
import subprocess
import sys
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.helpers import CELLS, PLAIN, read, series_text, workbook, zipped
from tests.readers.loggers import test_formats as test_loggers
from tests.readers.summaries import test_formats as test_summaries
from windsite.domain.errors import InputError
from windsite.readers import limits
from windsite.readers.files import unpacking
from windsite.readers.inspection import describe

pytestmark = pytest.mark.slow
TEXTS = [
    PLAIN,
    *(getattr(test_loggers, name) for name in ("NRG", "SDR", "TOA5", "AMMONIT", "WINDCUBE", "ZX")),
    *(getattr(test_summaries, name) for name in ("STATISTICS", "FREQUENCIES", "CURVE", "TURBINES", "LOG")),
]
SAMPLES = [
    *map(str.encode, TEXTS),
    gzip.compress(PLAIN.encode(), mtime=0),
    zipped({"a": PLAIN}),
    workbook({"a": CELLS}),
]
DEBRIS = st.binary(max_size=6) | st.sampled_from(
    [b"", b"\n", b",", b"\t", b'"', b"-", b"1e308", b"9" * 20, b"nan"]
)


@pytest.mark.parametrize("sample", range(len(SAMPLES)))
@settings(max_examples=25)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), DEBRIS), min_size=1, max_size=3))
def test_damage(sample, edits):
    data = SAMPLES[sample]
    for place, length, debris in edits:
        start = int(place * len(data))
        data = data[:start] + debris + data[start + length :]
    try:
        contents = read(data)
    except InputError as refusal:
        assert str(refusal).startswith("site.csv: ")
        return
    json.dumps(describe(contents), allow_nan=False)
    for series in filter(None, (station.series for station in contents.stations)):
        assert series.values.index.is_unique and series.values.index.is_monotonic_increasing
        assert list(series.values) == [channel.name for channel in series.channels]


def test_bombs_are_refused_in_bounded_memory():
    bomb = gzip.compress(bytes(10**7)) * 1000
    for packed in (bomb, gzip.compress(bomb), zipped({f"{i}.gz": bomb[: len(bomb) // 10] for i in range(5)})):
        tracemalloc.start()
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            read(packed)
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak_bytes < 250e6


def test_large_content_that_is_no_bomb_is_unpacked_whole(monkeypatch):
    monkeypatch.setattr(unpacking, "_SMALL_BYTES", 20)
    assert read(gzip.compress(PLAIN.encode())).stations[0].series.values.shape == (4, 2)


def test_other_limits():
    nested = PLAIN.encode()
    for _ in range(5):
        nested = gzip.compress(nested)
    oversized = {
        "layers of packing": nested,
        "columns": series_text(",".join(["speed"] * 2001), [",".join("5" * 2001)] * 2),
        "cells": workbook({"a": [[1], *[[]] * 1_000_000, [*[None] * 999, 1]]}),
        "dates span": "time,speed\n1810-01-01,5\n2020-01-01,5\n",
    }
    for what, content in oversized.items():
        with pytest.raises(InputError, match=f"{what}.* the limit is"):
            read(content)
    with pytest.raises(InputError, match=r"big\.csv: .*limit"):
        limits.check_file_size(limits.MAX_FILE_BYTES + 1, "big.csv")


def test_twenty_years_in_a_hundred_columns_lie_within_the_limits():
    rows = 20 * 366 * 144
    limits.check_shape(rows, 101)
    limits.check_file_size(rows * 101 * 12, "mast.csv")


def test_importing_the_package_loads_nothing_heavy():
    code = (
        "import sys, windsite.readers.limits; sys.exit('pandas' in sys.modules or 'pyarrow' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
