"""Clears what a plan replaces, and signs off what it has finished."""

from windvitals.config.errors import WindvitalsError
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import QUALITY, Tables
from windvitals.warehouse.ledger import enter
from windvitals.warehouse.rows import clear, clear_matching

RECORDS = ("labels", "estimates")
BY_MONTH = (
    "results.filter_summary",
    "results.health_index",
    "results.availability",
    "results.energy_loss",
    "results.alarm_losses",
    "results.power_curves",
    "model_errors",
    "fleet_days",
)
BY_YEAR = ("results.health_index_yearly", "results.verification")
BY_TURBINE = ("models", "results.filter_comparison")
BY_SITE = (
    "fleet_months",
    "farm_runs",
    "results.farm_control_chart",
    "results.farm_model_comparison",
    "results.farm_components",
    "results.farm_curve",
)


@step
def clear_due(run: Run, plan: Plan) -> None:
    """Removes every row that the run is about to compute again."""
    warehouse = run.warehouse
    due = [part for part in plan.turbines.values() if part.due]
    with warehouse.transaction():
        if plan.starts_afresh:
            clear(warehouse, *RECORDS, *BY_MONTH, *BY_YEAR, *BY_TURBINE, *BY_SITE)
            clear_matching(warehouse, "ledger", [{"kind": "scada"}])
            clear_matching(warehouse, QUALITY, [{"stage": "turbine"}, {"stage": "mast"}])
        enter(warehouse, "scada", {(p.turbine.name, month): None for p in due for month in p.due})
        slots = [{"turbine_id": part.id, "month": month} for part in due for month in part.due]
        for table in RECORDS:
            clear_matching(warehouse, table, slots)
        _clear_results(run, due)
        tables = Tables()
        tables.add("unpublished", {"month": plan.due_months})
        run.write(tables)
    run.computed.update(plan.due_months)


@step
def drop_failed(run: Run, plan: Plan) -> None:
    """A turbine that failed part of the way shows no results for its due months."""
    failed = [part for name, part in plan.turbines.items() if name in run.failed]
    if failed and len(failed) == len(plan.turbines):
        [(reason,), *_] = run.warehouse.rows("results/turbine_failures")
        raise WindvitalsError(f"Every turbine failed, so nothing was published. {reason}")
    with run.warehouse.transaction():
        _clear_results(run, failed)


@step
def sign_off(run: Run, plan: Plan) -> None:
    """Marks the due months as finished, except where a turbine or its neighbour failed."""
    finished = {
        (name, month): part.signatures[month]
        for name, part in plan.turbines.items()
        if run.failed.isdisjoint((name, *part.neighbours))
        for month in part.due
    }
    with run.warehouse.transaction():
        clear(run.warehouse, "results.model_comparison")
        run.warehouse.execute("curves/queries/model_comparison")
        enter(run.warehouse, "scada", finished)


def _clear_results(run: Run, parts: list[TurbinePlan]) -> None:
    warehouse = run.warehouse
    months = [{"turbine": p.turbine.name, "month": month} for p in parts for month in p.due]
    years = {(p.turbine.name, month.year) for p in parts for month in p.due}
    refitted = [{"turbine": part.turbine.name} for part in parts if part.refits]
    of_baseline = [turbine | {"month": None} for turbine in refitted]
    periods = [{"turbine": name, "period": str(year)} for name, year in years]
    periods += [t | {"period": period} for t in refitted for period in ("baseline", "warranted")]
    for table in BY_MONTH:
        clear_matching(warehouse, table, months)
    for table in BY_YEAR:
        clear_matching(warehouse, table, [{"turbine": name, "year": year} for name, year in years])
    for table in BY_TURBINE:
        clear_matching(warehouse, table, refitted)
    clear_matching(warehouse, "results.power_curves", periods)
    clear_matching(warehouse, "model_errors", of_baseline)
    for keys in (months, of_baseline):
        clear_matching(warehouse, QUALITY, [{**key, "stage": "turbine"} for key in keys])
