"""The third stage: what turbines would produce and earn at the site."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np

from windsite.analysis.extrapolate.confidence import grade
from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.yields.density import AirDensity
from windsite.analysis.yields.economics import appraise, cost_per_mwh
from windsite.analysis.yields.hub import Hub
from windsite.analysis.yields.net import net_factor, net_yield, speed_shortfall
from windsite.analysis.yields.suitability import class_warning, meets, site_class
from windsite.analysis.yields.turbine_choice import (
    cautions,
    comparisons,
    design_note,
    in_size_range,
    recommend,
    usual_hub_height_m,
)
from windsite.domain.settings import YieldSettings
from windsite.results.extrapolate import ResourceResult, Shear
from windsite.results.fit import FitResult
from windsite.results.loads import SiteClass
from windsite.results.yields import Candidate, TurbineYield, YieldResult, YieldRow
from windsite.science import weibull
from windsite.science.turbines import ThreeSpeedTurbine, Turbine

ONSHORE_COSTS = (
    "The site is at sea, where building costs far more than the default costs, which are for land."
)


def estimate_yields(
    fit: FitResult,
    resource: ResourceResult,
    settings: YieldSettings,
    turbines: Sequence[Turbine],
    catalogue: Sequence[Turbine],
) -> YieldResult:
    """Yields of the site's own `turbines`, the lead one first, and a comparison of the `catalogue`."""
    site = _Site(fit, resource.shear, settings)
    years = [site.year(each, settings.hub_height_m or usual_hub_height_m(each)) for each in turbines]
    own = list(zip(turbines, years, strict=True))
    candidates = [site.candidate(*each) for each in comparisons(catalogue, settings, fit.record.offshore)]
    candidates.sort(key=lambda each: (inf if each.cost_per_mwh is None else each.cost_per_mwh, each.turbine))
    best = recommend(candidates, site.classes)
    by_name = {each.name: each for each in catalogue}
    warnings = [text for year in years for text in _warnings(year)]
    shown = dict.fromkeys([*turbines, *([by_name[best.turbine]] if best else [])])
    notes = [design_note(each) for each in shown if each.reference_design]
    return YieldResult(
        yields=[row for turbine, year in own for row in site.rows(turbine, year)],
        turbines=years,
        candidates=candidates,
        recommended=site.year(by_name[best.turbine], best.hub_height_m) if best else None,
        air_density_source=site.density.source,
        warnings=[ONSHORE_COSTS, *warnings] if fit.record.offshore else warnings,
        assumptions=[
            f"Air density is {site.density.source}.",
            *_turbine_assumptions(turbines, settings),
            *notes,
        ],
        omitted={}
        if best
        else {"recommended": _why_no_recommendation(candidates, in_size_range(catalogue, settings))},
    )


class _Site:
    """Works out each hub height once, for all the turbines that stand there."""

    def __init__(self, fit: FitResult, shear: Shear, settings: YieldSettings) -> None:
        self._fit, self._shear, self._settings = fit, shear, settings
        self._profile = Profile(fit, shear)
        self._top_mean_ms = self._profile.at(fit.measured.height_m).wind().mean_speed_ms
        self._net_factor = net_factor(settings.losses)
        self._hubs: dict[float, Hub] = {}
        self.density = AirDensity(fit, settings.air_density_kg_m3)
        self.classes: dict[float, SiteClass | None] = {}

    def _hub(self, height_m: float) -> Hub:
        if height_m not in self._hubs:
            hub = self._hubs[height_m] = Hub(self._profile.at(height_m), self.density)
            mean_ms = hub.climate.wind().mean_speed_ms
            self.classes[height_m] = site_class(self._fit, height_m, mean_ms, mean_ms / self._top_mean_ms)
        return self._hubs[height_m]

    def candidate(self, turbine: Turbine, height_m: float) -> Candidate:
        output = self._hub(height_m).output(turbine)
        p50_mwh = output.gross_mwh * self._net_factor
        return Candidate(
            **_identity(turbine, height_m),
            suitable=meets(self.classes[height_m], turbine.iec_class),
            gross_mwh=output.gross_mwh,
            capacity_factor=output.capacity_factor,
            p50_mwh=p50_mwh,
            cost_per_mwh=cost_per_mwh(turbine, height_m, p50_mwh, self._settings.costs),
        )

    def year(self, turbine: Turbine, height_m: float) -> TurbineYield:
        hub, fit = self._hub(height_m), self._fit
        output, wind = hub.output(turbine), hub.climate.wind()
        shortfall = speed_shortfall(height_m, fit, self._shear, self._settings.uncertainties)
        net = net_yield(
            output.gross_mwh, hub.sensitivity(turbine, shortfall), height_m, fit, self._shear, self._settings
        )
        shape = weibull.equivalent(wind)
        speeds_ms = np.arange(0, turbine.cut_out_ms + 1.5, 0.5)
        powers_kw = np.round(turbine.power_kw(speeds_ms, k=shape.k if shape else 2.0), 3)
        return TurbineYield(
            **_identity(turbine, height_m),
            **vars(output),
            mean_speed_ms=wind.mean_speed_ms,
            air_density_kg_m3=hub.air_density_kg_m3,
            net=net,
            economics=appraise(turbine, height_m, net.p50_mwh, self._settings.costs),
            confidence=grade(
                fit.record, height_m, self._shear.method == "measured", fit.long_term, fit.findings
            ),
            site_class=self.classes[height_m],
            class_warning=class_warning(self.classes[height_m], turbine.iec_class),
            power_curve=list(zip(speeds_ms.tolist(), powers_kw.tolist(), strict=True)),
            warnings=cautions(turbine, height_m, fit.record.offshore),
        )

    def rows(self, turbine: Turbine, year: TurbineYield) -> list[YieldRow]:
        hub = self._hub(year.hub_height_m)
        outputs = {period: hub.output(turbine, period) for period in hub.climate.periods}
        return [
            YieldRow(
                turbine=turbine.name,
                hub_height_m=year.hub_height_m,
                period=period,
                **vars(output),
                p50_mwh=output.gross_mwh * self._net_factor,
                p90_mwh=year.net.p90_mwh if period == "annual" else None,
            )
            for period, output in outputs.items()
        ]


def _identity(turbine: Turbine, height_m: float) -> dict[str, Any]:
    return {
        "turbine": turbine.name,
        "rated_power_kw": turbine.rated_power_kw,
        "rotor_diameter_m": turbine.rotor_diameter_m,
        "hub_height_m": height_m,
        "iec_class": turbine.iec_class,
        "reference_design": turbine.reference_design,
    }


def _warnings(year: TurbineYield) -> list[str]:
    return [*([f"{year.turbine}: {year.class_warning}"] if year.class_warning else []), *year.warnings]


def _turbine_assumptions(turbines: Sequence[Turbine], settings: YieldSettings) -> list[str]:
    assumptions = [
        f"{each.name} has no stated hub height, and is placed at {usual_hub_height_m(each):g} m."
        for each in turbines
        if each.hub_height_m is None and settings.hub_height_m is None
    ]
    if idealised := [each.name for each in turbines if isinstance(each, ThreeSpeedTurbine)]:
        assumptions.append(
            f"Output of {' and '.join(idealised)} comes from an idealised three-speed curve, which tends "
            "to overstate the yield in light winds."
        )
    return assumptions


def _why_no_recommendation(candidates: Sequence[Candidate], sized: Sequence[Turbine]) -> str:
    if not sized:
        return "No catalogue turbine lies in the size range."
    if not candidates:
        return "Every turbine in the size range has a doubtful curve, or is built for the sea."
    if all(each.cost_per_mwh is None for each in candidates):
        return "The wind is too light for any turbine in the size range."
    return "No turbine in the size range meets the site's IEC class."
