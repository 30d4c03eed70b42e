"""Compares the turbines with each other, and turns the history into findings."""

from datetime import date

import pandas as pd
import pyarrow as pa

from windvitals.methods.farm.monitoring import shared_findings
from windvitals.methods.findings.history import History, find
from windvitals.methods.fleet.comparison import compare_month, compare_year
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import QUALITY, Tables, priced
from windvitals.warehouse.rows import clear, clear_matching


@step
def compare_fleet(run: Run, plan: Plan) -> None:
    """From the first due month on, because each month knows who was sick before it."""
    months = [month for month in plan.months if plan.due_months and month >= plan.due_months[0]]
    clear_matching(run.warehouse, "fleet_months", [{"month": month} for month in months])
    for done, month in enumerate(months, start=1):
        days = _read(run, "fleet_days", month, month)
        compared = compare_month(days, _read(run, "fleet_months"), plan.fleet)
        tables = Tables()
        tables.add("fleet_months", compared)
        run.write(tables)
        _set_fleet_columns(run, "results.health_index", "month", compared)
        report_progress("Comparing the fleet", done, len(months))
    for year in sorted({month.year for month in months}):
        compared = compare_year(_read(run, "fleet_months", date(year, 1, 1), date(year, 12, 1)))
        _set_fleet_columns(run, "results.health_index_yearly", "year", compared.assign(year=year))


@step
def draw_findings(run: Run, plan: Plan) -> None:
    """Made anew from the monthly tables, which takes moments and cannot go stale."""
    history = History(
        turbines=plan.fleet,
        fleet=_read(run, "fleet_months"),
        health=_read(run, "results.health_index"),
        availability=_read(run, "results.availability"),
        losses=_read(run, "results.energy_loss"),
    )
    outcome = find(history, run.config.findings)
    findings = [
        *outcome.findings,
        *shared_findings(_read(run, "farm_runs"), max(plan.months, default=None)),
    ]
    tables = Tables()
    tables.add_rows(
        "results.findings", [priced(f, run.config.site.price_per_mwh) for f in findings]
    )
    for turbine, month, note in outcome.notes:
        tables.note("findings", [note], turbine=turbine, month=month)
    with run.warehouse.transaction():
        clear(run.warehouse, "results.findings")
        clear_matching(run.warehouse, QUALITY, [{"stage": "findings"}])
        run.write(tables)


def _read(run: Run, table: str, first: date = date.min, last: date = date.max) -> pd.DataFrame:
    return run.warehouse.frame("tables/read_months", {"table": table}, first=first, last=last)


def _set_fleet_columns(run: Run, table: str, period: str, compared: pd.DataFrame) -> None:
    if len(compared):
        names = {"table": table, "period": period}
        rows = pa.Table.from_pandas(compared, preserve_index=False)
        run.warehouse.execute("fleet/queries/set_fleet_columns", names, compared=rows)
