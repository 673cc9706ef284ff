import json
import lzma
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsite.store import results


@given(st.floats(allow_nan=False, allow_infinity=False) | st.decimals(-999, 999, places=5).map(float))
def test_a_number_keeps_seven_digits(number):
    assert json.loads(results.shortened(json.dumps([number]))) == [float(f"{number:.7g}")]


def test_text_and_whole_numbers_are_not_shortened():
    document = {"name": 'Béja "1.23456789"\0', "records": 123456789, "share": 1.0, "none": None}
    assert repr(json.loads(results.shortened(json.dumps(document)))) == repr(document)


@pytest.mark.parametrize("pack", [results.pack, lzma.compress, zlib.compress])
def test_every_packing_opens(pack):
    assert results.unpack(pack(b'{"k":2.1}')) == b'{"k":2.1}'
