"""The three stages of an assessment: load the inputs, compute, and append the result.

The analysis is imported where it is used, so that finding nothing to do stays quick.
"""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from windsite import __version__
from windsite.analysis.ranking.odds import comparable_energy_kwh_m2
from windsite.domain.errors import InputError, NotFoundError, UnsupportedError, UsageError
from windsite.domain.settings import ExtrapolateSettings, SiteSettings, YieldSettings
from windsite.domain.stages import STAGES, Stage
from windsite.results.base import Result
from windsite.results.extrapolate import ResourceResult
from windsite.results.findings import Finding, matching
from windsite.results.fit import FitResult
from windsite.results.headline import Headline
from windsite.results.site import Assessment
from windsite.results.yields import YieldResult
from windsite.services.assessment.planning import Due, Plan, Planner, due_at, pending_for
from windsite.services.assessment.upgrades import upgrade_note
from windsite.store import evidence, history, library, results, stations
from windsite.store.database import Guard, Store, Transaction, retrying
from windsite.store.errors import StoreError
from windsite.store.models.results import AssessmentRow, StageRow
from windsite.store.models.stations import StationRow

if TYPE_CHECKING:
    from windsite.domain.evidence import Evidence
    from windsite.science.turbines import Turbine

Outcome = Literal["done", "refused", "skipped", "superseded"]
_log = logging.getLogger(__name__)


def run_stage(store: Store, station_id: int, stage: Stage, guard: Guard | None = None) -> Outcome:
    """Bring one stage up to date.

    It is "skipped", with no transaction, unless it is the station's first stale stage, and "superseded",
    with nothing stored, if its inputs changed meanwhile. "refused" stores the reason in place of a result.
    """
    with store.read() as tx:
        due = due_at(tx, station_id)
        if due is None or due.work.stage != stage:
            return "skipped"
        work, inputs = due.work, _load(tx, due.plan, stage)
    product = _compute(inputs)

    def commit() -> Outcome:
        with store.write(guard) as tx:
            stations.lock(tx, station_id)
            current = due_at(tx, station_id)
            if current is None or (current.work.stage, current.work.input_hash) != (stage, work.input_hash):
                return "superseded"
            return _record(tx, current, product)

    return retrying(commit)


def assess_station(store: Store, station_id: int) -> None:
    """Run a station's stale stages here and now. An unforeseen fault unranks it and spares the others."""
    while work := pending_for(store, station_id):
        try:
            run_stage(store, station_id, work.stage)
        except StoreError:
            raise
        except Exception as error:
            _log.debug("The %s stage of station %d failed", work.stage, station_id, exc_info=True)
            give_up(store, station_id, f"A fault in Windsite stopped its {work.stage} stage: {error!r}")
            return


def give_up(store: Store, station_id: int, reason: str) -> None:
    """Take a station's stale results out of the ranking. The stage stays pending, to be tried again."""
    with store.write() as tx:
        stations.lock(tx, station_id)
        if due := due_at(tx, station_id):
            _refuse(tx, due, "", reason)


@dataclass
class _Inputs:
    """`documents` holds the earlier stages' results, and this stage's too if it was computed before."""

    plan: Plan
    stage: Stage
    documents: dict[str, bytes]
    evidence: list[evidence.Packed] = field(default_factory=list)
    turbines: dict[str, Turbine] = field(default_factory=dict)


@dataclass(frozen=True)
class _Product:
    document: bytes = b""
    headline: Headline | None = None
    open_findings: list[Finding] = field(default_factory=list)
    refusal: str | None = None


def _load(tx: Transaction, plan: Plan, stage: Stage) -> _Inputs:
    hashes: dict[str, str] = {step: plan.hashes[step] for step in STAGES[: STAGES.index(stage) + 1]}
    inputs = _Inputs(plan, stage, results.documents_with(tx, plan.station.id, hashes))
    if stage == "fit" and stage not in inputs.documents:
        inputs.evidence = _evidence(tx, plan)
    if stage == "yield":
        inputs.turbines = library.turbines(tx)
    return inputs


def _evidence(tx: Transaction, plan: Plan) -> list[evidence.Packed]:
    rows = plan.station, *plan.references.values(), *plan.lidar.values()
    return [evidence.load(tx, row) for row in rows if row]


def _unpacked(plan: Plan, packed: list[evidence.Packed]) -> tuple[Evidence, list[Evidence], Evidence | None]:
    for role, key, named in (("reference", "references", plan.references), ("lidar", "lidar", plan.lidar)):
        for name, row in named.items():
            if row is None:
                raise InputError(f"Its {role} {name!r} is not in the store. Ingest it, or unset `{key}`.")
    site, *others = (each.unpack() for each in packed)
    lidar = others.pop() if plan.lidar else None
    return site, others, lidar


def fit_inputs(store: Store, station: str) -> tuple[Evidence, list[Evidence], Evidence | None]:
    """A site, its references and its lidar, as the fit stage is given them."""
    with store.read() as tx:
        plan = Planner(tx).plan(stations.find(tx, station))
        packed = _evidence(tx, plan)
    return _unpacked(plan, packed)


def _compute(inputs: _Inputs) -> _Product:
    try:
        if inputs.stage == "yield":
            return _yield(inputs)
        if inputs.stage in inputs.documents:
            return _Product(results.pack(inputs.documents[inputs.stage]))
        return _Product(results.pack(_json(_fit(inputs) if inputs.stage == "fit" else _extrapolate(inputs))))
    except (InputError, NotFoundError, UnsupportedError, UsageError) as error:
        return _Product(refusal=str(error))


def _json(result: Result) -> bytes:
    return results.shortened(result.model_dump_json())


def _fit(inputs: _Inputs) -> FitResult:
    from windsite.analysis.fit.stage import fit_site

    site, references, lidar = _unpacked(inputs.plan, inputs.evidence)
    settings = SiteSettings(**inputs.plan.settings["fit"], **inputs.plan.settings["extrapolate"])
    return fit_site(site, settings, references, lidar)


def _extrapolate(inputs: _Inputs) -> ResourceResult:
    from windsite.analysis.extrapolate.stage import extrapolate_site

    fit = FitResult.model_validate_json(inputs.documents["fit"])
    return extrapolate_site(fit, ExtrapolateSettings(**inputs.plan.settings["extrapolate"]))


def _yield(inputs: _Inputs) -> _Product:
    from windsite.analysis.ranking.headline import headline
    from windsite.analysis.yields.stage import estimate_yields
    from windsite.services.library.turbines import catalogue_with, choose

    fit = FitResult.model_validate_json(inputs.documents["fit"])
    resource = ResourceResult.model_validate_json(inputs.documents["extrapolate"])
    if (document := inputs.documents.get("yield")) is None:
        settings, catalogue = YieldSettings(**inputs.plan.settings["yield"]), catalogue_with(inputs.turbines)
        turbines = choose(catalogue, settings.turbines)
        document = _json(estimate_yields(fit, resource, settings, turbines, list(catalogue.values())))
    assessment = Assessment(fit=fit, resource=resource, yields=YieldResult.model_validate_json(document))
    undecided = [finding for finding in fit.findings if finding.verdict is None]
    return _Product(results.pack(document), headline(assessment), undecided)


def _record(tx: Transaction, due: Due, product: _Product) -> Outcome:
    station, stage, input_hash = due.plan.station, due.work.stage, due.work.input_hash
    if product.refusal is not None:
        _refuse(tx, due, input_hash, product.refusal)
        return "refused"
    row = results.with_hash(tx, station.id, stage, input_hash) or results.append(
        tx,
        station_id=station.id,
        stage=stage,
        input_hash=input_hash,
        data_hash=station.data_hash,
        settings=due.plan.settings[stage],
        version=__version__,
        document=product.document,
    )
    current = due.stage_row()
    results.set_stage(tx, current, input_hash, row, None)
    if product.headline:
        in_order = [*(due.done[step] for step in STAGES[:-1]), current]
        _set_assessment(tx, station, in_order, product.headline, product.open_findings)
    return "done"


def _set_assessment(
    tx: Transaction, station: StationRow, in_order: list[StageRow], new: Headline, findings: list[Finding]
) -> None:
    note = None
    if (old := results.assessment(tx, station.id)) and old.version != new.version:
        same_data = results.get(tx, old.fit_id).data_hash == station.data_hash
        note = upgrade_note(Headline.model_validate(old.headline), new, same_data)
    energy, keyed = comparable_energy_kwh_m2(new), _keyed(findings, old.open_findings if old else None)
    row = old or AssessmentRow(station_id=station.id)
    results.set_assessment(tx, row, in_order, new, comparable_kwh_m2=energy, open_findings=keyed or None)
    if note:
        history.append_noted(tx, row, note)


def _keyed(findings: list[Finding], before: dict[str, Any] | None) -> dict[str, Any]:
    """A finding keeps its key when later data move its start, so that it raises one alert."""
    known = [Finding.model_validate(document | {"id": key}) for key, document in (before or {}).items()]
    keyed: dict[str, Any] = {}
    for finding in findings:
        same = matching(finding, (each for each in known if each.id not in keyed)) or finding
        keyed[same.id] = finding.model_dump(mode="json", exclude={"id", "trace"})
    return keyed


def _refuse(tx: Transaction, due: Due, input_hash: str, reason: str) -> None:
    results.set_stage(tx, due.stage_row(), input_hash, None, reason)
    results.unrank(tx, due.work.station_id, STAGES[STAGES.index(due.work.stage) + 1 :])
