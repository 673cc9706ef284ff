"""The farm stage: from a layout at a site to its net yield and its cost of energy."""

from dataclasses import replace
from math import hypot
from statistics import stdev

from windsite.analysis.farm.checks import check_layout
from windsite.analysis.farm.flow import compute_flow, flow_inputs, loss
from windsite.analysis.farm.ground import Ground
from windsite.analysis.farm.money import count_rows, farm_economics
from windsite.analysis.farm.remarks import assumptions, warnings
from windsite.analysis.farm.search import choose_layout
from windsite.analysis.farm.setting import Setting
from windsite.analysis.farm.wakes import Advance, part_of, unheeded
from windsite.analysis.uncertainty import speed_term
from windsite.analysis.yields.net import net_yield
from windsite.domain.farms import FarmPlan
from windsite.results.decision import LossStep, NetYield, UncertaintyTerm
from windsite.results.farm import FarmResult, Flow
from windsite.science.periods import HOURS_PER_YEAR
from windsite.science.turbine_physics import has_thrust

# Shares of the wake loss. They are judgements: the least doubt in any wake model, and what each guess adds.
_LEAST_WAKE_DOUBT = 0.2
_GUESS_DOUBT = 0.15
_ROSE_DOUBT = 0.25


def assess_farm(
    setting: Setting, ground: Ground, earlier: Flow | None = None, advance: Advance = unheeded
) -> tuple[FarmPlan, FarmResult]:
    """The plan, with its layout chosen if it had none, and its yield. `earlier` is used if it still holds."""
    if not setting.plan.layout:
        setting = replace(setting, plan=choose_layout(setting, ground, lambda share: advance(0.8 * share)))
        advance = part_of(advance, 4, 5)
    layout = setting.plan.layout
    if earlier is None or earlier.inputs != flow_inputs(setting, layout, ground):
        check_layout(setting, ground)
        earlier = compute_flow(setting, layout, ground, advance)
    return setting.plan, _result(setting, earlier)


def _result(setting: Setting, flow: Flow) -> FarmResult:
    turbine, count = setting.turbine, len(flow.turbines)
    net, capacity_mw = _net(setting, flow), count * turbine.rated_power_kw / 1000
    economics = farm_economics(setting, count, net.p50_mwh)
    rose = setting.climate.in_sectors(12)
    shares = zip(rose.sectors_deg.tolist(), rose.shares.sum(axis=1).tolist(), strict=True)
    return FarmResult(
        turbine=turbine.name,
        rated_power_kw=turbine.rated_power_kw,
        rotor_diameter_m=setting.rotor_m,
        hub_height_m=setting.hub_height_m,
        capacity_mw=capacity_mw,
        wake_model=setting.plan.wake_model,
        turbulence=setting.wakes.turbulence,
        air_density_kg_m3=setting.wind.air_density_kg_m3,
        gross_mwh=net.gross_mwh,
        waked_mwh=net.gross_mwh - net.losses[0].lost_mwh,
        wake_loss=net.losses[0].fraction,
        p50_mwh=net.p50_mwh,
        p90_mwh=net.p90_mwh,
        capacity_factor=net.p50_mwh / capacity_mw / HOURS_PER_YEAR,
        cost_per_mwh=economics.cost_per_mwh,
        net=net,
        economics=economics,
        confidence=setting.confidence,
        flow=flow,
        counts=count_rows(setting, setting.plan.trials),
        rose=list(shares) if rose.directions_known else [],
        north_deg=setting.north_deg,
        mast=setting.mast,
        warnings=[*warnings(setting, flow), *flow.siting.warnings],
        assumptions=[*assumptions(setting), *flow.siting.assumptions],
        version=setting.version,
    )


def _net(setting: Setting, flow: Flow) -> NetYield:
    """The computed wakes come first, and take the place of the loss that the settings give for them."""
    gross_mwh = sum(each.gross_mwh for each in flow.turbines)
    waked_mwh = sum(each.waked_mwh for each in flow.turbines)
    site = setting.hub_height_m, setting.fit, setting.resource.shear, setting.without_wakes
    net = net_yield(waked_mwh, flow.sensitivity, *site, _terms(setting, flow))
    wakes = LossStep(
        name="Turbine interaction", fraction=loss(gross_mwh, waked_mwh), lost_mwh=gross_mwh - waked_mwh
    )
    others = [step for step in net.losses if step.name != "Wakes"]
    return net.model_copy(update={"gross_mwh": gross_mwh, "losses": [wakes, *others]})


def _terms(setting: Setting, flow: Flow) -> tuple[UncertaintyTerm, ...]:
    siting, wake_loss = flow.siting, flow.model_losses[setting.plan.wake_model]
    left = max(1 - wake_loss, 0.01)
    terms = [
        speed_term("Horizontal extrapolation", siting.speed_uncertainty, siting.basis, flow.sensitivity),
        _wake_term(setting, flow, wake_loss, left),
    ]
    if not setting.climate.directions_known:
        share = hypot(flow.direction_spread, _ROSE_DOUBT * wake_loss / left)
        basis = "directions are not known, and they decide which turbines shade which"
        terms.append(UncertaintyTerm(name="Wind direction", of_speed=None, of_energy=share, basis=basis))
    return tuple(term for term in terms if term.of_energy > 1e-9)


def _wake_term(setting: Setting, flow: Flow, wake_loss: float, left: float) -> UncertaintyTerm:
    losses = flow.model_losses.values()
    guessed = {"turbulence": not setting.knows_turbulence, "thrust": not has_thrust(setting.turbine)}
    guesses = [name for name, is_guess in guessed.items() if is_guess]
    models = max(stdev(losses), _LEAST_WAKE_DOUBT * wake_loss)
    basis = f"three wake models give losses of {min(losses):.1%} to {max(losses):.1%}"
    return UncertaintyTerm(
        name="Wakes",
        of_speed=None,
        of_energy=hypot(models, *(_GUESS_DOUBT * wake_loss for _ in guesses)) / left,
        basis=f"{basis}, with estimated {' and '.join(guesses)}" if guesses else basis,
    )
