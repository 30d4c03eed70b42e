"""Models the whole farm's power, and keeps its control charts."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.states import State
from windvitals.methods.farm.monitoring import FarmReadings, fit_farm, monitor_month
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.baseline import BASELINE_MONTHS
from windvitals.methods.records.calendar import Span, add_months
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import QUALITY, Tables
from windvitals.warehouse.rows import clear, clear_matching
from windvitals.warehouse.series import baseline_curve, stored_models

TITLE = "Monitoring the farm"


@step
def monitor_farm(run: Run, plan: Plan) -> None:
    """The farm is the turbines that ran during the earliest baseline."""
    if not plan.due_months:
        return
    earliest = min(plan.turbines.values(), key=lambda p: (p.baseline.provisional, p.baseline.last))
    founders = [plan.turbines[turbine.name] for turbine in earliest.fleet]
    curves = [baseline_curve(run.warehouse, part.turbine.name) for part in founders]
    refits = any(part.refits for part in founders)
    months = plan.months if refits else plan.due_months
    report_progress(TITLE, 0, len(months))
    if refits:
        _fit(run, _readings(run, founders, curves, _farm_baseline(founders, run.zone)))
    model = from_bytes(stored_models(run.warehouse, "farm")[None])
    for table in ("results.farm_control_chart", "farm_runs"):
        clear_matching(run.warehouse, table, [{"month": month} for month in months])
    for done, month in enumerate(months if model else (), start=1):
        readings = _readings(run, founders, curves, Span(month, month, run.zone))
        watched, tables = monitor_month(model, readings, run.config.farm), Tables()
        tables.add("results.farm_control_chart", watched.chart, month=month)
        tables.add("farm_runs", watched.runs, month=month)
        run.write(tables)
        report_progress(TITLE, done, len(months))
    report_progress(TITLE, len(months), len(months))


def _farm_baseline(founders: Sequence[TurbinePlan], zone: str) -> Span:
    """It ends with the last founder's, and spans a year where there is one."""
    latest = max((part.baseline for part in founders), key=lambda baseline: baseline.last)
    year_before = add_months(latest.last, 1 - BASELINE_MONTHS)
    first = max(min(part.baseline.first for part in founders), min(latest.first, year_before))
    return Span(first, latest.last, zone)


def _fit(run: Run, baseline: FarmReadings) -> None:
    fit, tables = fit_farm(baseline, run.config.farm), Tables()
    fitted = {
        "results.farm_model_comparison": fit.comparison,
        "results.farm_components": fit.components,
        "results.farm_curve": fit.curve,
    }
    for table, rows in fitted.items():
        tables.add(table, rows)
    tables.add("models", {"model": [to_bytes(fit.model)]}, stage="farm")
    tables.note("farm", fit.notes)
    with run.warehouse.transaction():
        clear(run.warehouse, *fitted)
        for table in ("models", QUALITY):
            clear_matching(run.warehouse, table, [{"stage": "farm"}])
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
