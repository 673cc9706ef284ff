"""A JSON document of records as a table, so that every reader of text serves it too."""

from collections.abc import Iterator
from typing import Any

from windsite.readers import limits

_MAX_DEPTH = 6
_Rows = list[list[str]]


def as_rows(document: Any) -> _Rows:
    """The longest list of records, or set of equally long lists, under lines for the facts around it."""
    table = max(_tables(document, 0), key=len, default=[])
    facts = _flat(document) if isinstance(document, dict) else {}
    return [*([f"{key}: {text}"] for key, text in facts.items() if text), *table] if table[1:] else []


def _tables(node: Any, depth: int) -> Iterator[_Rows]:
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        records = [_flat(item) for item in node]
        headings = list(dict.fromkeys(key for record in records for key in record))
        limits.check_shape(len(records), len(headings))
        yield [headings, *([record.get(key, "") for key in headings] for record in records)]
    elif isinstance(node, dict):
        lists = {key: items for key, items in node.items() if isinstance(items, list) and items}
        lists = {key: items for key, items in lists.items() if not isinstance(items[0], dict | list)}
        if len(lists) > 1 and len(set(map(len, lists.values()))) == 1:
            yield [list(lists), *([*map(_text, row)] for row in zip(*lists.values(), strict=True))]
    inner = (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) and not node[1:] else ()
    )
    for child in inner if depth < _MAX_DEPTH else ():
        yield from _tables(child, depth + 1)


def _flat(record: dict[str, Any], above: str = "", depth: int = 0) -> dict[str, str]:
    """Nested keys are joined, as in "wind speed". GeoJSON's wrapper adds nothing to a name."""
    flat: dict[str, str] = {}
    for key, value in record.items():
        name = above if key == "properties" else f"{above} {key}".strip()
        if isinstance(value, dict) and depth < _MAX_DEPTH:
            flat |= _flat(value, name, depth + 1)
        elif not isinstance(value, dict | list):
            flat[name] = _text(value)
    return flat


def _text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).split())
