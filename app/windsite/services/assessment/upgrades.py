"""Tells a move in a site's figures that an upgrade caused from one that the wind did."""

from windsite.results.headline import Headline

_NOTABLE_SHARE = 0.005


def upgrade_note(old: Headline, new: Headline, same_data: bool) -> str | None:
    """What the history and the alerts say, where a new version notably moved the figures."""
    if old.version == new.version or not (moves := _moves(old, new)):
        return None
    upgrade = f"The upgrade of Windsite from {old.version} to {new.version}"
    if same_data:
        return f"{upgrade} moved {', '.join(moves)}. The software did this, not the wind."
    return f"{upgrade} came with new data, and either may have moved {', '.join(moves)}."


def _moves(old: Headline, new: Headline) -> list[str]:
    figures = (
        ("the mean speed", old.mean_speed_ms, new.mean_speed_ms, ".2f", "m/s"),
        ("the energy density", old.energy_density_kwh_m2, new.energy_density_kwh_m2, ",.0f", "kWh/m²"),
        ("P50", old.p50_mwh, new.p50_mwh, ",.0f", "MWh"),
        ("P90", old.p90_mwh, new.p90_mwh, ",.0f", "MWh"),
    )
    grades = ("the group", old.group, new.group), ("the confidence", old.confidence, new.confidence)
    return [
        f"{what} from {was:{form}} to {now:{form}} {unit}"
        for what, was, now, form, unit in figures
        if was is not None and now is not None and abs(now - was) > _NOTABLE_SHARE * was
    ] + [f"{what} from {was} to {now}" for what, was, now in grades if was != now]
