import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsite.domain.errors import UsageError
from windsite.domain.rules import Condition, Rule, parse_rule
from windsite.domain.settings import FitSettings, validated


def test_and_binds_tighter_than_or():
    rule = parse_rule(
        "Leave out Spd80, 'WS 2, top' when T<-1.5 AND \"Rel hum\" >= 95 or Dir between 350 and 20"
    )
    cold = Condition("T", "<", (-1.5,)), Condition("Rel hum", ">=", (95,))
    assert rule == Rule(("Spd80", "WS 2, top"), (cold, (Condition("Dir", "between", (350, 20)),)))


@pytest.mark.parametrize(
    "text",
    [
        "Spd80",
        "Spd80 when",
        "Spd80 when T < 1 and",
        "Spd80 when T < RH",
        "Spd80 when T < 1,5",
        "a when __import__('os') > 1",
        "a when b < 1 " + "or b < 1 " * 60,
    ],
)
def test_anything_else_is_refused_when_the_settings_are_saved(text):
    with pytest.raises(UsageError, match="rule"):
        validated(FitSettings, {"rules": {"mine": text}}, "Here")


@given(
    st.lists(
        st.sampled_from(["a", " when ", " and ", " or ", "<", "1", " ", '"', ",", " between ", "\n"]),
        max_size=12,
    )
)
def test_any_text_gives_a_whole_rule_or_a_refusal(words):
    try:
        rule = parse_rule("a when a<1" + "".join(words))
    except ValueError as error:
        assert "Write it like" in str(error)
    else:
        assert rule.sensors and all(rule.cases)
