"""Models the whole farm's power, and keeps its control charts."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from windvitals.config.states import State
from windvitals.methods.farm.holdout import outlier_statistics
from windvitals.methods.farm.monitoring import FarmReadings, fit_farm, monitor_month
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.baseline import BASELINE_MONTHS
from windvitals.methods.records.calendar import Span, add_months
from windvitals.sql import statement
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.analyses.health import HEALTH
from windvitals.tasks.engine.analysis import Analysis, Key
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.series import baseline_curve, stored_models

TITLE = "Monitoring the farm"


@step
def monitor_farm(run: Run, plan: Plan) -> None:
    """Fits the farm's model if its baseline is due, and charts the due months."""
    members, months = _members(plan), _charted_months(plan)
    curves = [baseline_curve(run.warehouse, part.turbine.name) for part in members]
    report_progress(TITLE, 0, len(months))
    if _when_refitted(plan):
        _fit(run, _readings(run, members, curves, _farm_baseline(members, run.zone)))
    model = from_bytes(stored_models(run.warehouse, FARM.name)[None])
    for done, month in enumerate(months if model else (), start=1):
        readings = _readings(run, members, curves, Span(month, month, run.zone))
        watched, tables = monitor_month(model, readings, run.config.farm), Tables()
        tables.add("results.farm_control_chart", watched.chart, month=month)
        tables.add("farm_runs", watched.runs, month=month)
        run.write(tables)
        report_progress(TITLE, done, len(months))
    report_progress(TITLE, len(months), len(months))


def _members(plan: Plan) -> list[TurbinePlan]:
    """The farm is the turbines that ran during the earliest baseline."""
    earliest = min(plan.turbines.values(), key=lambda p: (p.baseline.provisional, p.baseline.last))
    return [plan.turbines[turbine.name] for turbine in earliest.fleet]


def _when_refitted(plan: Plan) -> list[Key]:
    return [{}] if any(part.refits for part in _members(plan)) else []


def _charted_months(plan: Plan) -> list[date]:
    return plan.months if _when_refitted(plan) else plan.due_months


def _per_charted_month(plan: Plan) -> list[Key]:
    return [{"month": month} for month in _charted_months(plan)]


def _farm_baseline(members: Sequence[TurbinePlan], zone: str) -> Span:
    """It ends with the last member's, and spans a year where there is one."""
    latest = max((part.baseline for part in members), key=lambda baseline: baseline.last)
    year_before = add_months(latest.last, 1 - BASELINE_MONTHS)
    first = max(min(part.baseline.first for part in members), min(latest.first, year_before))
    return Span(first, latest.last, zone)


def _fit(run: Run, baseline: FarmReadings) -> None:
    fit, tables = fit_farm(baseline, run.config.farm), Tables()
    tables.add("results.farm_model_comparison", fit.comparison)
    tables.add("results.farm_components", fit.components)
    tables.add("results.farm_curve", fit.curve)
    tables.add("results.farm_predictions", fit.predictions)
    tables.add("results.farm_outliers", outlier_statistics(fit.predictions))
    tables.add("models", {"model": [to_bytes(fit.model)]}, stage=FARM.name)
    tables.note("farm", fit.notes)
    run.write(tables)


def _readings(
    run: Run, parts: Sequence[TurbinePlan], curves: Sequence[PointCurve], span: Span
) -> FarmReadings:
    shape = (len(span.time), len(parts))
    wind_ms, power_kw, baseline_kw = (np.full(shape, np.nan, np.float32) for _ in range(3))
    state = np.full(shape, State.MISSING, np.int8)
    for month in span.months:
        rows = run.warehouse.arrays("farm/queries/month", month=month)
        slots, order = span.slot_of(rows["time"]), np.argsort(rows["turbine_id"], kind="stable")
        ids = rows["turbine_id"][order]
        for column, (part, curve) in enumerate(zip(parts, curves, strict=True)):
            own = order[slice(*np.searchsorted(ids, [part.id, part.id + 1]))]
            cells, own_ms = (slots[own], column), rows["normalised_wind_ms"][own]
            wind_ms[cells], power_kw[cells] = own_ms, rows["normalised_power_kw"][own]
            baseline_kw[cells] = curve.power_at(own_ms)
            state[cells] = rows["state"][own]
    return FarmReadings(
        time=span.time,
        turbines=tuple(part.turbine for part in parts),
        wind_speed_ms=wind_ms,
        power_kw=power_kw,
        baseline_kw=baseline_kw,
        state=state,
    )


FARM = Analysis(
    module=__name__,
    description="Models the whole farm's power, and charts its residual against control limits.",
    compute=monitor_farm,
    settings=lambda config: config.farm,
    needs=(FILTERS, HEALTH),
    schema=statement("farm/tables"),
    tables={
        "results.farm_control_chart": _per_charted_month,
        "farm_runs": _per_charted_month,
        "results.farm_model_comparison": _when_refitted,
        "results.farm_components": _when_refitted,
        "results.farm_curve": _when_refitted,
        "results.farm_predictions": _when_refitted,
        "results.farm_outliers": _when_refitted,
    },
    notes=_when_refitted,
    model=_when_refitted,
)
