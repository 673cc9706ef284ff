"""The settings that the command line, the workers and the web pages share, and stations' overrides."""

import json
import tomllib
from collections.abc import Collection, Mapping
from functools import reduce
from pathlib import Path
from typing import Any

from windsite.domain.errors import InputError, UsageError
from windsite.domain.settings import Settings, SiteSettings, merged, validated
from windsite.services.disk import absolute, exists, read_bytes
from windsite.services.library.edits import require_version, version_of
from windsite.store import library, stations
from windsite.store.database import Store, Transaction, retrying
from windsite.store.models.library import SettingsRow


def current_settings(store: Store) -> Settings:
    with store.read() as tx:
        return validated(Settings, library.settings(tx), "The stored settings")


def stored_settings(store: Store) -> dict[str, Any]:
    """Only the keys that were set. Their version is `version_of` this."""
    with store.read() as tx:
        return library.settings(tx)


def read_settings_file(path: Path) -> dict[str, Any]:
    """The checked keys of a TOML file. A logo's path counts from the file's folder."""
    try:
        document = tomllib.loads(read_bytes(path).decode("utf-8-sig"))
    except InputError as error:
        raise UsageError(str(error)) from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{path} is not a TOML file in UTF-8: {error}.") from None
    settings = validated(Settings, document, str(path))
    document = settings.model_dump(mode="json", exclude_unset=True)
    if settings.report.logo:
        logo = absolute(settings.report.logo, path.parent)
        if not (exists(logo) and logo.is_file()):
            raise UsageError(f"{path}: the logo {logo} does not exist.")
        document["report"]["logo"] = str(logo)
    return document


def save_settings(store: Store, document: Mapping[str, Any], version: str | None = None) -> None:
    """Put these in place of the stored settings. An empty document restores the defaults."""
    settings = validated(Settings, document, "The settings")
    _check_turbines(store, settings.assessment)
    checked = settings.model_dump(mode="json", exclude_unset=True)
    with store.write() as tx:
        tx.get(SettingsRow, "settings", with_for_update=True)
        require_version(version, version_of(library.settings(tx)), "the shared settings")
        if references := settings.assessment.references:
            checked["assessment"]["references"] = [stations.meant(tx, name) for name in references]
        library.save_settings(tx, checked)
        for row in stations.every(tx):
            if row.settings:
                site_settings(tx, row.settings, f"With the own settings of station {row.name!r}")


def change_settings(
    store: Store, changes: Mapping[str, Any], unset: Collection[str] = (), version: str | None = None
) -> None:
    """Lay changes over the stored settings, less some dotted keys. The logo is a path, so it stays."""
    for key in unset:
        if not is_key(Settings().model_dump(), key):
            raise UsageError(f"There is no setting {key!r} to unset. `windsite settings show` lists them.")

    def attempt() -> None:
        stored = stored_settings(store)
        document = merged(reduce(without, unset, stored), changes)
        if dotted(document).get("report.logo") != dotted(stored).get("report.logo"):
            raise UsageError("The logo is a file on the server. Set it there, with `windsite settings load`.")
        save_settings(store, document, version)

    retrying(attempt)


def site_settings(tx: Transaction, overrides: Mapping[str, Any], where: str) -> SiteSettings:
    return validated(SiteSettings, merged(library.settings(tx).get("assessment", {}), overrides), where)


def check_overrides(
    store: Store, overrides: Mapping[str, Any], defaults: Mapping[str, Any] | None = None
) -> None:
    """Refuse bad values and unknown turbines before anything is stored. `defaults` is a settings document."""
    with store.read() as tx:
        below = (library.settings(tx) if defaults is None else defaults).get("assessment", {})
    _check_turbines(store, validated(SiteSettings, merged(below, overrides), "The options"))


def _check_turbines(store: Store, settings: SiteSettings) -> None:
    if settings.turbines:
        from windsite.services.library import turbines

        turbines.choose(turbines.catalogue(store), settings.turbines)


def parse_assignments(assignments: Collection[str]) -> dict[str, Any]:
    """`losses.wakes=0.05` as nested tables. A value is TOML, or else plain text, with commas for a list."""
    document: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not key:
            raise UsageError(f"{assignment!r} should be KEY=VALUE, such as losses.wakes=0.05.")
        key = key.removeprefix("assessment.")
        field = SiteSettings.model_fields.get(key)
        listed = field is not None and isinstance(field.default, tuple) and not text.startswith("[")
        value: Any = (
            [item.strip() for item in text.split(",") if item.strip()] if listed else _toml_value(text)
        )
        for name in reversed(key.split(".")):
            value = {name: value}
        document = merged(document, value)
    return document


def _toml_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def without(document: Mapping[str, Any], key: str) -> dict[str, Any]:
    """A copy that lacks a dotted key, and any table that this leaves empty."""
    if key in document:
        return {name: value for name, value in document.items() if name != key}
    table, _, rest = key.partition(".")
    if not isinstance(document.get(table), Mapping):
        return dict(document)
    inner = without(document[table], rest)
    return {**document, table: inner} if inner else without(document, table)


def is_key(defaults: Mapping[str, Any], key: str) -> bool:
    """A table that is empty by default, such as the rules, takes any key."""
    table, _, rest = key.partition(".")
    inner = defaults.get(table)
    return table in defaults and (
        not rest or inner == {} or (isinstance(inner, Mapping) and is_key(inner, rest))
    )


def dotted(document: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one, with keys such as `losses.wakes`."""
    flat: dict[str, Any] = {}
    for key, value in document.items():
        flat |= dotted(value, f"{prefix}{key}.") if isinstance(value, Mapping) else {prefix + key: value}
    return flat


def as_toml(settings: Settings) -> str:
    """TOML has no null, so a key that is not set becomes a comment."""
    tables: dict[str, list[str]] = {"": []}
    for path, value in dotted(settings.model_dump(mode="json")).items():
        table, _, key = path.rpartition(".")
        line = f"# {key} is not set" if value is None else f"{key} = {json.dumps(value, ensure_ascii=False)}"
        tables.setdefault(table, [f"\n[{table}]"]).append(line)
    return "\n".join(line for lines in tables.values() for line in lines)
