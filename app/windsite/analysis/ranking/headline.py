"""An assessment reduced to the figures that a ranking shows."""

from windsite import __version__
from windsite.results.headline import Headline
from windsite.results.site import Assessment


def headline(assessment: Assessment) -> Headline:
    fit, resource = assessment.fit, assessment.resource
    lead = next(iter(assessment.yields.turbines), None)
    best = assessment.yields.recommended
    priced = best or lead
    compared = ("annual", resource.comparison_height_m)
    year = next(row for row in resource.resource if (row.period, row.height_m) == compared)
    return Headline(
        **resource.classification.model_dump(exclude={"potential"}),
        energy_density_kwh_m2=resource.energy_density_kwh_m2,
        comparison_height_m=resource.comparison_height_m,
        mean_speed_ms=resource.mean_speed_ms,
        power_density_wm2=resource.power_density_wm2,
        most_frequent_speed_ms=year.most_frequent_speed_ms,
        most_energetic_speed_ms=year.most_energetic_speed_ms,
        uncertainty=resource.uncertainty,
        confidence=resource.confidence.grade,
        confidence_reason=next(iter(resource.confidence.reasons), ""),
        evidence=fit.record.evidence,
        measured_height_m=fit.measured.height_m,
        data_days=fit.record.data_days,
        last_record=None if fit.record.typical_year else fit.record.last,
        long_term_corrected=fit.long_term is not None,
        simulated=fit.record.simulated,
        turbine=lead.turbine if lead else None,
        hub_height_m=lead.hub_height_m if lead else None,
        gross_mwh=lead.gross_mwh if lead else None,
        capacity_factor=lead.capacity_factor if lead else None,
        p50_mwh=lead.net.p50_mwh if lead else None,
        p90_mwh=lead.net.p90_mwh if lead else None,
        recommended_turbine=best.turbine if best else None,
        recommended_hub_height_m=best.hub_height_m if best else None,
        cost_per_mwh=best.economics.cost_per_mwh if best else None,
        price_per_mwh=priced.economics.price_per_mwh if priced else None,
        currency=priced.economics.currency if priced else None,
        largest_uncertainty=lead.net.largest_term if lead else None,
        next_step=lead.net.improvements[0].action if lead and lead.net.improvements else None,
        usable_ratios=[(row.rated_speed_ms, row.usable_ratio) for row in resource.matching.rows],
        operating_share=resource.matching.operating_share,
        group_rated_speed_ms=resource.matching.group_rated_speed_ms,
        site_rated_speed_ms=resource.matching.site_rated_speed_ms,
        turbine_cost_per_mwh=lead.economics.cost_per_mwh if lead else None,
        recommended_p50_mwh=best.net.p50_mwh if best else None,
        recommended_p90_mwh=best.net.p90_mwh if best else None,
        turbine_warning=" ".join(lead.warnings if lead else ()) or None,
        open_findings=sum(finding.verdict is None for finding in fit.findings),
        version=__version__,
    )
