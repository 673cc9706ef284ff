"""Rules for leaving records out, such as "Spd80 when T < 1 and RH > 95". They are parsed, never run."""

import re
from dataclasses import dataclass

_LONGEST = 500
_NAME = r"""(?:"[^"]+"|'[^']+'|[^\s,"'<>=!]+)"""
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_HEAD = re.compile(rf"(?i)(?:leave out\s+)?(?P<sensors>{_NAME}(?:\s*,\s*{_NAME})*)\s+when\s+")
_CONDITION = re.compile(
    rf"(?i)(?P<sensor>{_NAME})(?:\s*(?P<test><=|>=|==?|!=|<|>)\s*(?P<value>{_NUMBER})"
    rf"|\s+between\s+(?P<low>{_NUMBER})\s+and\s+(?P<high>{_NUMBER}))(?:\s+(?P<link>and|or)\s+|$)"
)
_FORM = 'Write it like "Spd80 when T < 1 and RH > 95", with a name that has spaces in quotes'


@dataclass(frozen=True)
class Condition:
    """`test` is <, <=, >, >=, = or != with one number, or "between" with two."""

    sensor: str
    test: str
    numbers: tuple[float, ...]


@dataclass(frozen=True)
class Rule:
    """Leaves out the `sensors` wherever all the conditions of any one case hold."""

    sensors: tuple[str, ...]
    cases: tuple[tuple[Condition, ...], ...]


def parse_rule(text: str) -> Rule:
    """Raises `ValueError`, naming the place. "and" binds tighter than "or"."""
    text = text.strip()
    if len(text) > _LONGEST:
        raise ValueError(f"a rule may have {_LONGEST} characters. Split it into several")
    if not (head := _HEAD.match(text)):
        raise ValueError(f'the rule {text!r} does not begin with its sensors and "when". {_FORM}')
    cases: list[list[Condition]] = [[]]
    position = head.end()
    while position < len(text):
        if not (match := _CONDITION.match(text, position)):
            raise ValueError(f"the rule {text!r} cannot be read from {text[position:]!r} on. {_FORM}")
        cases[-1].append(_condition(match))
        cases += [[]] * ((match["link"] or "").lower() == "or")
        position = match.end()
    return Rule(tuple(map(_unquoted, re.findall(_NAME, head["sensors"]))), tuple(map(tuple, cases)))


def _condition(match: re.Match[str]) -> Condition:
    numbers = tuple(float(match[key]) for key in ("value", "low", "high") if match[key])
    return Condition(_unquoted(match["sensor"]), (match["test"] or "between").replace("==", "="), numbers)


def _unquoted(name: str) -> str:
    return name[1:-1] if name[0] in "\"'" else name


def checked_rules(rules: dict[str, str]) -> dict[str, str]:
    """For settings. An empty text switches a shared rule off."""
    for name, text in rules.items():
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,40}", name):
            raise ValueError(f"the rule name {name[:60]!r} must be up to 40 letters, digits, - and _")
        if text.strip():
            parse_rule(text)
    return rules
