"""What the ground does to a farm's wind, for a terminal."""

from windsite.cli.terminal import figure, say, table
from windsite.results.farm import Farm


def print_terrain(farm: Farm) -> None:
    if farm.result is None or (terrain := farm.result.siting.terrain) is None:
        return
    rows = [
        (
            each.name,
            figure(each.elevation_m),
            f"{each.speed_up:+z.1%}",
            f"{each.uncertainty:.1%}",
            figure(each.slope, ".2f"),
            figure(each.rix, ".1%"),
            figure(each.lee_share, ".0%"),
            "steep" if each.steep else "",
        )
        for each in (terrain.mast, *terrain.turbines)
        if each
    ]
    headings = ["Place", ">Ground m", ">Speed-up", ">Uncertainty", ">Slope", ">RIX", ">In a lee", ""]
    table(headings, rows, f"The ground, and the wind at {terrain.height_m:g} m")
    if farm.cross_predictions:
        _print_cross_predictions(farm)


def _print_cross_predictions(farm: Farm) -> None:
    rows = [
        (
            each.target,
            each.source,
            each.height_m,
            f"{each.measured_ms:.2f}",
            f"{each.predicted_ms:.2f}",
            f"{each.error:+z.1%}",
            f"{each.error_without_terrain:+z.1%}",
        )
        for each in farm.cross_predictions
    ]
    headings = [
        "Station",
        "From",
        ">Height\nm",
        ">Measured\nm/s",
        ">Predicted\nm/s",
        ">Error",
        ">Terrain\nignored",
    ]
    table(headings, rows, "Each station predicted from the other")
    if not all(each.long_term for each in farm.cross_predictions):
        say("Not all are corrected to the long term, so different years may be part of the error.")
