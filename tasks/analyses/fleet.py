"""Each turbine against its sound neighbours, by month and year."""

from datetime import date

import pandas as pd
import pyarrow as pa

from windvitals.methods.fleet.comparison import PUBLISHED_COLUMNS, compare_month, compare_year
from windvitals.methods.ties.intervals import with_tie_errors
from windvitals.tasks.analyses.health import HEALTH
from windvitals.tasks.analyses.pairs import PAIRS
from windvitals.tasks.analyses.ties import TIES, WIND_TIES
from windvitals.tasks.engine.analysis import Analysis, Key
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.series import monthly_rows


@step
def compare_fleet(run: Run, plan: Plan) -> None:
    """Fills `fleet_months`, and the fleet's columns of the health indices."""
    # The jobs per turbine are done, and the steps from here on need the workers' memory.
    run.workers.close()
    months, warehouse = _compared_months(plan), run.warehouse
    for done, month in enumerate(months, start=1):
        days = monthly_rows(warehouse, "fleet_days", month, month)
        compared = compare_month(days, monthly_rows(warehouse, "fleet_months"), plan.fleet)
        compared = with_tie_errors(compared, monthly_rows(warehouse, WIND_TIES, month, month))
        tables = Tables()
        tables.add("fleet_months", compared)
        run.write(tables)
        _set_fleet_columns(run, plan, "results.health_index", compared, month=month)
        report_progress("Comparing the fleet", done, len(months))
    for year in sorted({month.year for month in months}):
        rows = monthly_rows(warehouse, "fleet_months", date(year, 1, 1), date(year, 12, 1))
        _set_fleet_columns(run, plan, "results.health_index_yearly", compare_year(rows), year=year)


def _compared_months(plan: Plan) -> list[date]:
    """From the first due month on, because each month knows who was at fault before it."""
    return [month for month in plan.months if month >= plan.due_months[0]]


def _per_compared_month(plan: Plan) -> list[Key]:
    return [{"month": month} for month in _compared_months(plan)]


def _set_fleet_columns(
    run: Run, plan: Plan, table: str, compared: pd.DataFrame, **period: object
) -> None:
    """A turbine that was not compared gets NULL."""
    ratios = compared.set_index("turbine")[list(PUBLISHED_COLUMNS)].astype(float)
    ratios = ratios.reindex(pd.Index(list(plan.turbines), name="turbine")).reset_index()
    rows = pa.Table.from_pandas(ratios.assign(**period), preserve_index=False)
    names = {"table": table, "period": next(iter(period))}
    run.warehouse.execute("fleet/queries/set_fleet_columns", names, compared=rows)


FLEET = Analysis(
    module=__name__,
    description="Holds each turbine against its sound neighbours, in the health indices.",
    compute=compare_fleet,
    needs=(TIES, HEALTH, PAIRS),
    tables={"fleet_months": _per_compared_month},
)
