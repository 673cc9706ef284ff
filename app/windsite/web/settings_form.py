"""The fields of a settings model, so that a new setting appears in the forms by itself."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel
from starlette.datastructures import FormData

from windsite.domain.errors import UsageError
from windsite.domain.settings import ExtrapolateSettings, FitSettings, merged
from windsite.web import forms

Shape = Literal["value", "list", "choices", "lines"]
_CHOSEN = ("turbines", "references")
_ON_THE_SERVER = ("logo",)
_UNITS = {
    "_kwh_m2": "kWh/m²",
    "_kg_m3": "kg/m³",
    "_ms": "m/s",
    "_m": "m",
    "_kw": "kW",
    "_h": "hours",
    "_db": "dB",
}
_LABELS = {
    "qc": "Automatic quality control",
    "long_term": "Long-term correction",
    "price_per_mwh": "Price per MWh",
    "capital_per_kw": "Capital per kW",
    "capital_per_rotor_m2": "Capital per m² of rotor",
    "capital_per_tower_m3": "Capital per m³ of tower",
    "operating_per_kw_year": "Operating cost per kW a year",
    "lidar_min_cnr_db": "Lidar min CNR, dB",
    "life_years": "Life, years",
}


class Setting(NamedTuple):
    """One field. `table` is "losses" for `losses.wakes`, and `choices` maps values to their labels.

    A "list" is typed with commas, "choices" are ticked or picked, and "lines" are each "name: text".
    """

    key: str
    table: str
    label: str
    hint: str
    choices: dict[str, str]
    shape: Shape


def topic(setting: Setting) -> str:
    """The heading of an assessment's setting, by the stage that takes it."""
    name = setting.key.rpartition(".")[2]
    if name in FitSettings.model_fields:
        return "Records and the long term"
    return "Height and groups" if name in ExtrapolateSettings.model_fields else "Yield"


def settings_of(model: type[BaseModel], table: str = "") -> list[Setting]:
    found = []
    for name, field in model.model_fields.items():
        key, parts = f"{table}.{name}".lstrip("."), list(_parts(field.annotation))
        if isinstance(field.default, BaseModel):
            found += settings_of(type(field.default), key)
        elif name not in _ON_THE_SERVER:
            words = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
            choices = {"true": "yes", "false": "no"} if bool in parts else {word: word for word in words}
            found.append(
                Setting(key, table, label(name), field.description or "", choices, _shape(name, parts))
            )
    return found


def _parts(annotation: object) -> Iterator[object]:
    yield annotation
    for part in get_args(annotation):
        yield from _parts(part)


def _shape(name: str, parts: list[object]) -> Shape:
    origins = set(map(get_origin, parts))
    return (
        "choices"
        if name in _CHOSEN
        else "lines"
        if dict in origins
        else "list"
        if tuple in origins
        else "value"
    )


def label(name: str) -> str:
    suffix = next((suffix for suffix in _UNITS if name.endswith(suffix)), "")
    words = name.removesuffix(suffix).replace("_", " ").capitalize()
    return _LABELS.get(name) or (f"{words}, {_UNITS[suffix]}" if suffix else words)


def fields_of(settings: Sequence[Setting], document: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What a form shows of a document."""
    fields = []
    for setting in settings:
        value: Any = document
        for name in setting.key.split("."):
            value = (value or {}).get(name)
        if setting.shape == "choices":
            fields += [(setting.key, each) for each in value or ()]
        elif setting.shape == "lines":
            fields.append((setting.key, "\n".join(f"{k}: {v}".strip() for k, v in (value or {}).items())))
        else:
            fields.append((setting.key, forms.typed(value)))
    return fields


def changes_in(
    settings: Sequence[Setting], stored: FormData, form: FormData
) -> tuple[dict[str, Any], list[str]]:
    """The settings that a form changes, and the keys to unset before those are laid over the rest."""
    changes: dict[str, Any] = {}
    changed = [each for each in settings if _entered(form, each.key) != _entered(stored, each.key)]
    for setting in changed:
        if value := _value(setting, _entered(form, setting.key)):
            for name in reversed(setting.key.split(".")):
                value = {name: value}
            changes = merged(changes, value)
    return changes, [setting.key for setting in changed]


def _entered(form: FormData, key: str) -> list[str]:
    return [text.strip().replace("\r\n", "\n") for text in forms.texts(form, key)]


def _value(setting: Setting, texts: list[str]) -> Any:
    """Text stays text. The model makes numbers of it."""
    if setting.shape == "choices" or not texts:
        return texts
    if setting.shape == "list":
        return [item.strip() for item in texts[-1].strip("[]").split(",") if item.strip()]
    if setting.shape == "lines":
        lines = [line.partition(":") for line in texts[-1].splitlines() if line.strip()]
        if not all(colon for _, colon, _ in lines):
            raise UsageError(f"{setting.label}: begin each line with a name and a colon.")
        return {name.strip(): text.strip() for name, _, text in lines}
    return texts[-1]


def snapshot(stored: FormData) -> str:
    """Goes with the form as `was`, to tell what its user changed from what someone else did."""
    return json.dumps([pair for pair in stored.multi_items() if pair[1]])


def rebased(form: FormData, stored: FormData) -> FormData:
    """What is stored now, under just those fields that the user changed."""
    try:
        was = FormData([(str(key), str(value)) for key, value in json.loads(forms.text(form, "was"))])
    except (ValueError, TypeError, RecursionError):
        return stored
    mine = {key for key in (*form, *was) if _entered(form, key) != _entered(was, key)} - {
        "was",
        "version",
        "opened",
    }
    kept = [pair for pair in stored.multi_items() if pair[0] not in mine]
    return FormData(kept + [pair for pair in form.multi_items() if pair[0] in mine])
