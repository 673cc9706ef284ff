"""The language files, and headings as the services of each country write them."""

from itertools import combinations

import pytest

from tests.readers.helpers import series_text, station
from windsite.readers.words import lexicon
from windsite.readers.words.headings import describe_heading
from windsite.readers.words.vocabulary import bearings_deg, month_number

EXCLUSIVE = (
    "speed",
    "direction",
    "temperature",
    "pressure",
    "humidity",
    "mean",
    "std",
    "max",
    "min",
    "about",
)


def test_no_word_has_two_meanings():
    assert not {
        w for one, other in combinations(EXCLUSIVE, 2) for w in lexicon.words(one) & lexicon.words(other)
    }


def test_keys_are_known_and_lists_are_whole():
    known = {*lexicon.languages()[0], "m_s", "km_h", "knots", "metres"}
    assert {key for language in lexicon.languages() for key in language} <= known
    assert {len(months) for months in lexicon.in_order("months")} == {12}
    assert {len(points) for points in lexicon.in_order("points")} == {4}


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("测风塔70米风速（米/秒）", ("speed", "mean", 70, "m/s")),
        ("十分鐘最高陣風風速（公里/小時）", ("speed", "max", None, "km/h")),
        ("최대 순간풍속 시각(hhmi)", ("other", "max", None, None)),
        ("Скорость ветра на высоте 50 м, м/с", ("speed", "mean", 50, "m/s")),
        ("Ortalama Rüzgâr Hızı (m/sn)", ("speed", "mean", None, "m/s")),
        ("Høyeste vindkast", ("speed", "max", None, None)),
        ("Μέση ταχύτητα ανέμου", ("speed", "mean", None, None)),
        ("Kecepatan angin rata-rata (knot)", ("speed", "mean", None, "knots")),
        ("سرعة الرياح (م/ث)", ("speed", "mean", None, "m/s")),
        ("Kastepistelämpötila", ("other", "mean", None, None)),
        ("海面気圧", ("other", "mean", None, None)),
    ],
)
def test_headings(heading, meaning):
    guess = describe_heading(heading)
    assert (guess.kind, guess.statistic, guess.height_m, guess.unit and guess.unit.label) == meaning


@pytest.mark.parametrize(
    "points",
    [
        "ne se sw",
        "no so sw",
        "ne se so",
        "no zo zw",
        "св юв юз",
        "东北 东南 西南",
        "北東 南東 南西",
        "kd gd gb",
    ],
)
def test_compass_points(points):
    assert bearings_deg(points.split()) == [45, 135, 225]


def test_english_settles_shared_abbreviations():
    assert [month_number(word) for word in ("mar", "marras", "jui", "okt", "mast")] == [3, 11, None, 10, None]


@pytest.mark.parametrize(
    ("heading", "page"), [("Rüzgar hızı", "cp1254"), ("Prędkość", "cp1250"), ("風速", "big5")]
)
def test_the_code_page_that_gives_known_words(heading, page):
    assert station(series_text(heading, [5, 6]).encode(page)).series.channels[0].name == heading
