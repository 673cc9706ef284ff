"""One site's results, for a terminal."""

from windsite.cli.terminal import bullets, energy, figure, say, table
from windsite.reports.wording.grouping import basis
from windsite.results.extrapolate import ResourceResult
from windsite.results.fit import FitResult
from windsite.results.site import Site
from windsite.results.yields import YieldResult

_MOST_CANDIDATES = 10


def print_site(site: Site) -> None:
    _verdict(site)
    bullets("Findings", [f"[{f.id}] {f.message}" for f in site.fit.findings if f.stands], "bold red")
    bullets("Warnings", site.warnings, "bold yellow")
    _atlas(site)
    _fits(site.fit)
    _resource(site.resource)
    _matching(site.resource)
    _yields(site.yields)
    _candidates(site.yields)
    bullets("Assumptions", site.assumptions)
    bullets("Left out", [f"{part.replace('_', ' ')}: {why}" for part, why in site.omitted.items()])


def _verdict(site: Site) -> None:
    row, measured = site.standing, site.fit.measured
    say(f"{row.name}{' (simulated data)' if row.simulated else ''}", "bold")
    group = f"Group {row.group}{', borderline' if row.borderline else ''}"
    say(f"{group} ({site.resource.classification.potential}). Rank {row.rank} of {site.ranked_sites}.")
    say(
        f"At {row.comparison_height_m:g} m: {row.mean_speed_ms:.2f} m/s, {row.power_density_wm2:,.0f} W/m², "
        f"{row.energy_density_kwh_m2:,.0f} kWh/m² a year, ± {row.uncertainty:.0%}."
    )
    say(basis(row))
    records = f" from {measured.records:,} records" if measured.records else ""
    how = "Modelled" if site.fit.record.evidence == "atlas" else "Measured"
    say(f"{how} at {measured.height_m:g} m: {measured.mean_speed_ms:.2f} m/s{records}.")
    if long_term := site.fit.long_term:
        say(
            f"Long term at {long_term.height_m:g} m: {long_term.mean_speed_ms:.2f} m/s, "
            f"against {long_term.reference} (R² {long_term.r2:.2f})."
        )
    say(site.resource.shear.description)
    say(f"Confidence: {row.confidence}. {row.confidence_reason}")
    if row.next_step:
        say(f"Next step: {row.next_step}")


def _atlas(site: Site) -> None:
    if pair := site.atlas:
        rows = [
            (r.height_m, f"{r.atlas_ms:.2f}", f"{r.measured_ms:.2f}", f"{r.error:+.1%}") for r in pair.rows
        ]
        title = f"The atlas of {pair.atlas}, over flat ground, beside the measurements of {pair.mast}"
        table([">Height m", ">Atlas m/s", ">Measured m/s", ">Difference"], rows, title)


def _fits(fit: FitResult) -> None:
    rows = [
        (
            name,
            f"{f.k:.3f}",
            f"{f.c_ms:.3f}",
            figure(f.r2, ".4f"),
            figure(f.rmse, ".4f"),
            figure(f.power_density_error, "+z.1%"),
        )
        for name, f in fit.fits.items()
    ]
    if rows:
        headings = ["Method", ">k", ">c m/s", ">R²", ">RMSE", ">Power error"]
        table(headings, rows, f"Weibull fits at {fit.measured.height_m:g} m")
    periods = []
    for period in fit.periods:
        best = period.fits.get(period.best_by_shape or "") or next(iter(period.fits.values()), None)
        figures = f"{period.mean_speed_ms:.2f}", figure(period.power_density_wm2)
        shape = (f"{best.k:.2f}", f"{best.c_ms:.2f}") if best else (None, None)
        periods.append((period.period, *figures, *shape, period.best_by_shape, period.best_by_power))
    if len(periods) > 1:
        headings = ["Period", ">m/s", ">W/m²", ">k", ">c m/s", "Best by shape", "Best by power"]
        table(headings, periods, "Fits by period (k and c of the best by shape)")


def _resource(resource: ResourceResult) -> None:
    headings = [">Height\nm", ">Mean\nm/s", ">Power\nW/m²", ">Energy\nkWh/m²", ">k", ">c\nm/s"]
    rows = [
        (
            row.height_m,
            f"{row.mean_speed_ms:.2f}",
            figure(row.power_density_wm2),
            figure(row.energy_density_kwh_m2),
            figure(row.k, ".2f"),
            figure(row.c_ms, ".2f"),
            f"{row.most_frequent_speed_ms:.1f}",
            f"{row.most_energetic_speed_ms:.1f}",
        )
        for row in resource.resource
        if row.period == "annual"
    ]
    table([*headings, ">Most frequent\nm/s", ">Most energetic\nm/s"], rows, "The year, by height")


def _matching(resource: ResourceResult) -> None:
    matching = resource.matching
    rows = [
        (r.rated_speed_ms, figure(r.usable_energy_kwh_m2), f"{r.usable_ratio:.1%}") for r in matching.rows
    ]
    table([">Rated m/s", ">Usable kWh/m²", ">Share"], rows, f"An ideal turbine at {matching.height_m:g} m")
    own = f", and for this site {matching.site_rated_speed_ms:g} m/s" if matching.site_rated_speed_ms else ""
    say(
        f"It runs {matching.operating_hours:,.0f} h a year. "
        f"The advised rated speed for the group is {matching.group_rated_speed_ms:g} m/s{own}."
    )


def _yields(yields: YieldResult) -> None:
    rows = [
        (
            t.turbine,
            t.hub_height_m,
            energy(t.gross_mwh),
            f"{t.capacity_factor:.1%}",
            figure(t.operating_hours),
            energy(t.net.p50_mwh),
            energy(t.net.p90_mwh),
            figure(t.economics.cost_per_mwh),
        )
        for t in yields.turbines
    ]
    if rows:
        headings = [
            "Turbine",
            ">Hub\nm",
            ">Gross\nMWh",
            ">Capacity\nfactor",
            ">Hours",
            ">P50\nMWh",
            ">P90\nMWh",
        ]
        table([*headings, f">{yields.turbines[0].economics.currency}\nper MWh"], rows, "Yearly yields")


def _candidates(yields: YieldResult) -> None:
    fits_class = {True: "yes", False: "no", None: "unknown"}
    rows = [
        (
            c.turbine,
            figure(c.rated_power_kw),
            c.hub_height_m,
            f"{c.capacity_factor:.1%}",
            energy(c.p50_mwh),
            figure(c.cost_per_mwh),
            fits_class[c.suitable],
        )
        for c in yields.candidates[:_MOST_CANDIDATES]
    ]
    if rows:
        headings = [
            "Turbine",
            ">kW",
            ">Hub\nm",
            ">Capacity\nfactor",
            ">P50\nMWh",
            ">Cost\nper MWh",
            "Meets\nclass",
        ]
        table(headings, rows, f"Turbine comparison: the cheapest {len(rows)} of {len(yields.candidates)}")
    if best := yields.recommended:
        say(f"Recommended: {best.turbine} at {best.hub_height_m:g} m.")
