"""How a ranking differs from the one in the last report."""

from collections.abc import Mapping, Sequence
from typing import Any

from windsite.results.base import FIRST_VERSION
from windsite.results.headline import Change, RankedSite

_NOTABLE_SHARE = 0.005
_KINDS = ("group", "added", "removed", "energy", "rank")
_KEPT = {"name", "rank", "group", "energy_density_kwh_m2", "comparison_height_m", "version"}


def snapshot(sites: Sequence[RankedSite]) -> dict[str, Any]:
    """What is remembered of a reported ranking, by slug."""
    return {site.slug: site.model_dump(include=_KEPT) for site in sites}


def changes_between(before: Mapping[str, Any], sites: Sequence[RankedSite]) -> list[Change]:
    """At most one change a site, the weightiest kinds first."""
    slugs = {site.slug for site in sites}
    changes = [change for site in sites if (change := _change(before.get(site.slug), site))]
    changes += [
        Change(
            name=old["name"],
            slug=slug,
            kind="removed",
            summary=f"No longer ranked; it was rank {old['rank']}.",
        )
        for slug, old in before.items()
        if slug not in slugs
    ]
    return sorted(changes, key=lambda change: _KINDS.index(change.kind))


def _change(old: Mapping[str, Any] | None, site: RankedSite) -> Change | None:
    who: dict[str, Any] = {"name": site.name, "slug": site.slug}
    if old is None:
        return Change(**who, kind="added", summary=f"New, at rank {site.rank} in group {site.group}.")
    sentences: dict[Any, str] = {}
    if old["group"] != site.group:
        sentences["group"] = f"Moved from group {old['group']} to {site.group}."
    was, height_m = old["energy_density_kwh_m2"], old["comparison_height_m"]
    if abs(site.energy_density_kwh_m2 - was) > _NOTABLE_SHARE * was:
        heights = f" (at {height_m:g} m then, {site.comparison_height_m:g} m now)"
        sentences["energy"] = (
            f"Energy density went from {was:,.0f} to {site.energy_density_kwh_m2:,.0f} kWh/m²"
            f"{heights if height_m != site.comparison_height_m else ''}."
        )
    if old["rank"] != site.rank:
        sentences["rank"] = (
            f"{'Rose' if site.rank < old['rank'] else 'Fell'} from rank {old['rank']} to {site.rank}."
        )
    if sentences and old.get("version", FIRST_VERSION) != site.version:
        sentences["version"] = (
            f"Windsite was upgraded to {site.version} meanwhile, so this may be the software, not the wind."
        )
    return (
        Change(**who, kind=next(iter(sentences)), summary=" ".join(sentences.values())) if sentences else None
    )
