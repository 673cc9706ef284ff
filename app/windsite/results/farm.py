"""A wind farm's yield, and the farm as it is shown."""

from datetime import datetime
from typing import Any, Literal

from windsite.domain.farms import FarmPlan
from windsite.results.base import Result
from windsite.results.decision import Economics, NetYield
from windsite.results.quality import Confidence
from windsite.results.siting import Siting
from windsite.results.terrain import CrossPrediction

STALE = "Newer data or settings are waiting to be assessed, so this farm's figures are out of date."
_CAUSES = {
    "added": "the farm was added",
    "plan": "the farm was changed",
    "site": "new data or settings",
    "upgrade": "an upgrade of Windsite",
}


class FarmTurbine(Result):
    """`mean_speed_ms` is the free wind at the hub. `waked_mwh` is gross less wakes alone."""

    name: str
    x_m: float
    y_m: float
    mean_speed_ms: float
    gross_mwh: float
    waked_mwh: float
    wake_loss: float


class Flow(Result):
    """The costly part of a farm's yield, which holds until `inputs`, a hash of what it rests on, changes.

    `model_losses` is the wake loss by each model. `direction_spread` is the standard deviation of the
    farm's energy over the directions from which a prevailing wind might come, as a share of that energy.
    """

    inputs: str
    turbines: list[FarmTurbine]
    model_losses: dict[str, float]
    sensitivity: float
    direction_spread: float
    siting: Siting


class CountRow(Result):
    """A farm of `count` turbines. The marginal cost is that of the energy added since the row before."""

    count: int
    capacity_mw: float
    wake_loss: float
    p50_mwh: float
    cost_per_mwh: float | None
    marginal_cost_per_mwh: float | None
    net_present_value: float


class FarmResult(Result):
    """Energies are the whole farm's, in a year.

    `rose` holds (degrees, share of time) pairs from true north, which lies `north_deg` clockwise from the
    frame's y axis. It is empty where directions are not known. `mast` is in the frame.
    """

    turbine: str
    rated_power_kw: float
    rotor_diameter_m: float
    hub_height_m: float
    capacity_mw: float
    wake_model: str
    turbulence: float
    air_density_kg_m3: float
    gross_mwh: float
    waked_mwh: float
    wake_loss: float
    p50_mwh: float
    p90_mwh: float
    capacity_factor: float
    cost_per_mwh: float | None
    net: NetYield
    economics: Economics
    confidence: Confidence
    flow: Flow
    counts: list[CountRow] = []
    rose: list[tuple[float, float]] = []
    north_deg: float = 0.0
    mast: tuple[float, float] | None = None
    warnings: list[str] = []
    assumptions: list[str] = []
    version: str

    @property
    def turbines(self) -> list[FarmTurbine]:
        return self.flow.turbines

    @property
    def siting(self) -> Siting:
        return self.flow.siting


class FarmHeadline(Result):
    """What a ranking shows of a site's farm of the greatest net present value, if it has any."""

    farm: str | None = None
    farm_turbines: int | None = None
    farm_capacity_mw: float | None = None
    farm_wake_loss: float | None = None
    farm_p50_mwh: float | None = None
    farm_p90_mwh: float | None = None
    farm_cost_per_mwh: float | None = None
    farm_net_present_value: float | None = None
    farm_warning: str | None = None

    @staticmethod
    def of(name: str, result: FarmResult) -> "FarmHeadline":
        shared = ("capacity_mw", "wake_loss", "p50_mwh", "p90_mwh", "cost_per_mwh")
        return FarmHeadline(
            farm=name,
            farm_turbines=len(result.turbines),
            farm_net_present_value=result.economics.net_present_value,
            farm_warning=" ".join(result.warnings) or None,
            **{f"farm_{key}": getattr(result, key) for key in shared},
        )


class FarmPoint(Result):
    """A farm's figures at one time, and what had changed."""

    at: datetime
    cause: Literal["added", "plan", "site", "upgrade"]
    turbines: int
    wake_loss: float
    p50_mwh: float
    p90_mwh: float
    version: str

    @property
    def cause_in_words(self) -> str:
        return _CAUSES[self.cause]


class Farm(Result):
    """A stored farm. It has no `result` until it has been computed, nor while there is a `refusal`.

    `progress`, from 0 to 1, is that of a computation under way.
    """

    name: str
    slug: str
    site: str
    site_slug: str
    plan: FarmPlan
    result: FarmResult | None = None
    refusal: str | None = None
    stale: bool = False
    progress: float | None = None
    history: list[FarmPoint] = []
    cross_predictions: list[CrossPrediction] = []

    @property
    def warnings(self) -> list[str]:
        if self.result is None:
            return [self.refusal or "It is waiting to be computed."]
        return [*([STALE] if self.stale else []), *self.result.warnings]

    def document(self) -> dict[str, Any]:
        """The flat JSON of `windsite farms show`. Without a result, its figures are null."""
        blank = dict.fromkeys(FarmResult.model_fields) | {"turbine": self.plan.turbine}
        result: dict[str, Any] = self.result.model_dump(mode="json") if self.result else blank
        flow = result.pop("flow") or {"turbines": []}
        (flow.get("siting", {}).get("terrain") or {}).pop("map", None)
        return {
            **self.model_dump(mode="json", exclude={"plan", "result"}),
            **self.plan.model_dump(mode="json", include={"crs", "area", "files", "spacing_rotors", "seed"}),
            **result,
            **{key: flow.get(key) for key in ("turbines", "model_losses", "siting")},
            "warnings": self.warnings,
        }
