"""What a reader must know beside a farm's figures."""

from collections.abc import Iterator

from windsite.analysis.extrapolate.profile import Profile
from windsite.analysis.farm.checks import closest_pair
from windsite.analysis.farm.money import count_rows
from windsite.analysis.farm.setting import Setting
from windsite.analysis.yields.density import AirDensity
from windsite.analysis.yields.stage import ONSHORE_COSTS
from windsite.analysis.yields.suitability import class_warning, site_class
from windsite.analysis.yields.turbine_choice import cautions, design_note
from windsite.domain.farms import MOST_COMPARED, WAKE_MODELS
from windsite.results.farm import Flow
from windsite.science.turbine_physics import has_thrust
from windsite.science.turbines import ThreeSpeedTurbine

_NEAR_WAKE_ROTORS = 2.0


def warnings(setting: Setting, flow: Flow) -> Iterator[str]:
    yield from _evidence_warnings(setting)
    yield from cautions(setting.turbine, setting.hub_height_m, setting.offshore)
    if unfit := _class_warning(setting, max(each.mean_speed_ms for each in flow.turbines)):
        yield f"{setting.turbine.name}: {unfit}"
    if not setting.climate.directions_known:
        yield (
            "The site has no wind directions, so the wind is assumed to come equally from all sides. The "
            "wake loss is less sure, and no layout can be fitted to the prevailing wind."
        )
    yield from _spacing_warnings(setting)
    if setting.offshore:
        yield ONSHORE_COSTS
    yield from _count_warnings(setting)


def assumptions(setting: Setting) -> Iterator[str]:
    plan, turbine, settings = setting.plan, setting.turbine, setting.settings
    yield (
        f"Wakes follow {WAKE_MODELS[plan.wake_model]}, as computed by PyWake. Blockage and the wakes of "
        "other farms are left out."
    )
    yield f"Ambient turbulence is {setting.wakes.turbulence:.1%}, {_turbulence_source(setting)}."
    yield f"Directions are {setting.climate.direction_source}."
    yield f"Air density is {AirDensity(setting.fit, settings.air_density_kg_m3).source}."
    if not has_thrust(turbine):
        yield f"{turbine.name} has no thrust curve, so its thrust is estimated from its power curve."
    if isinstance(turbine, ThreeSpeedTurbine):
        yield f"{turbine.name} has an idealised three-speed curve, which overstates the yield in light winds."
    if setting.named_turbine.rotor_diameter_m not in (None, setting.rotor_m):
        yield f"The rotor is taken as {setting.rotor_m:g} m, in place of {turbine.name}'s own."
    if turbine.reference_design:
        yield design_note(turbine)
    if not (plan.hub_height_m or settings.hub_height_m or turbine.hub_height_m):
        yield f"{turbine.name} has no stated hub height, and is placed at {setting.hub_height_m:g} m."
    if settings.losses.wakes:
        yield f"The computed wake loss replaces the {settings.losses.wakes:.1%} of the setting losses.wakes."
    if plan.area:
        yield "Towers stand inside the area, but blades may reach over its edge."
    yield "Each turbine costs what it would alone: roads and cables do not depend on the layout."
    yield from plan.notes


def _evidence_warnings(setting: Setting) -> Iterator[str]:
    confidence = setting.confidence
    if setting.fit.record.simulated:
        yield "The data are simulated, so these figures are only an illustration."
    elif confidence.grade in ("low", "very low"):
        first = (
            f"Confidence in the wind at the hub is {confidence.grade}, so these figures are a first guide."
        )
        yield " ".join([first, *confidence.reasons[:1]])
    if any(finding.verdict is None for finding in setting.fit.findings):
        yield "The site's record has findings that nobody has judged yet. They bear on these figures too."


def _spacing_warnings(setting: Setting) -> Iterator[str]:
    if (pair := closest_pair(setting.plan.layout)) is None:
        return
    rotors, least = pair[2] / setting.rotor_m, setting.plan.spacing_rotors
    apart = f"Turbines {pair[0]} and {pair[1]} stand {rotors:.1f} rotors apart"
    if rotors < _NEAR_WAKE_ROTORS - 1e-4:
        yield f"{apart}. Wake models do not hold under two rotors, and makers seldom allow under three."
    elif rotors < least - 1e-4:
        yield f"{apart}, which is under the spacing of {least:g}. Ask the maker about their loads."


def _turbulence_source(setting: Setting) -> str:
    if setting.plan.turbulence:
        return "as given"
    if setting.measured_turbulence and setting.fit.turbulence:
        return f"as measured at {setting.fit.turbulence.height_m:g} m and carried to the hub"
    return f"assumed as usual {'at sea' if setting.offshore else 'on land'}, since none was measured"


def _class_warning(setting: Setting, windiest_ms: float) -> str | None:
    top = Profile(setting.fit, setting.resource.shear).at(setting.fit.measured.height_m)
    found = site_class(setting.fit, setting.hub_height_m, windiest_ms, windiest_ms / top.wind().mean_speed_ms)
    return class_warning(found, setting.turbine.iec_class)


def _count_warnings(setting: Setting) -> Iterator[str]:
    rows, costs = count_rows(setting, setting.plan.trials), setting.settings.costs
    if not rows:
        return
    best = max(rows, key=lambda row: row.net_present_value)
    price = f"{costs.price_per_mwh:g} {costs.currency}/MWh"
    if best.net_present_value < 0:
        yield f"No number of turbines pays here at {price}."
    elif best.count != len(setting.plan.layout):
        yield f"At today's wind and {price}, {best.count} turbines would pay best. Search again to use them."
    elif best.count == MOST_COMPARED:
        yield f"Counts over {MOST_COMPARED} were not compared, and more turbines may pay. Give a count."
