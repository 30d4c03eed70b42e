"""Holds each turbine's heading against its neighbours', day by day, and dates its jumps."""

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from windvitals.methods.headings.differences import SIGNALS, Differences, daily_mean_deg, pointers
from windvitals.methods.headings.jumps import LOOK_BACK_DAYS, new_jumps
from windvitals.methods.headings.turns import Jump
from windvitals.methods.records.calendar import Span
from windvitals.methods.sensors.faults import WIND
from windvitals.sql import statement
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis, Key
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.database import Arrays
from windvitals.warehouse.series import labelled


@step
def follow_headings(run: Run, plan: Plan) -> None:
    """Month by month, so that a jump keeps its day and its month when later ones are added."""
    months, warehouse = _searched_months(plan), run.warehouse
    parts = [part for part in plan.turbines.values() if part.neighbours]
    if not (months and parts):
        return
    rows = warehouse.arrays("headings/queries/last_days", month=months[0], days=LOOK_BACK_DAYS)
    recent, jumps = _by_turbine(rows, parts), known_jumps(run)
    for done, month in enumerate(months, start=1):
        if month in plan.due_months:
            run.write(_days_of(run, plan, month))
        latest = _by_turbine(warehouse.arrays("headings/queries/days_of_month", month=month), parts)
        recent = {
            name: own.followed_by(latest[name], LOOK_BACK_DAYS) for name, own in recent.items()
        }
        found = new_jumps(
            {n: own for n, own in recent.items() if latest[n].days.size}, jumps, month
        )
        tables = Tables()
        tables.add_rows("heading_jumps", found)
        run.write(tables)
        jumps += found
        report_progress("Following the headings", done, len(months))


def known_jumps(run: Run) -> list[Jump]:
    """All that have been found, in the order of their days."""
    return [Jump(*row) for row in run.warehouse.rows("headings/queries/jumps")]


def differences_of(run: Run, part: TurbinePlan) -> Differences:
    """All of one turbine's days."""
    rows = run.warehouse.arrays("headings/queries/days_of_turbine", turbine=part.turbine.name)
    return _differences(rows, slice(None), part)


def _days_of(run: Run, plan: Plan, month: date) -> Tables:
    """The month's rows of `heading_days`."""
    span, ids = Span(month, month, run.zone), [part.id for part in plan.turbines.values()]
    records = labelled(run.warehouse, range(min(ids), max(ids) + 1), span, (WIND, *SIGNALS))
    local = pd.DatetimeIndex(span.time, tz="UTC").tz_convert(run.zone).tz_localize(None)
    days, starts = np.unique(local.to_numpy().astype("datetime64[D]"), return_index=True)
    pointing = {}
    for name, part in plan.turbines.items():
        own = records[part.id]
        pointing[name] = pointers(np.array([own[s] for s in SIGNALS]), own["state"], own[WIND])
    tables = Tables()
    for name, part in plan.turbines.items():
        if part.neighbours:
            others = np.array([pointing[other] for other in part.neighbours])
            deg = daily_mean_deg(pointing[name], others, starts)
            other, day = np.nonzero(np.isfinite(deg).any(axis=1))
            columns = {"day": days[day], "neighbour": np.array(part.neighbours, object)[other]}
            columns |= dict(zip(SIGNALS, deg[other, :, day].T, strict=True))
            tables.add("heading_days", columns, turbine=name, month=month)
    return tables


def _by_turbine(rows: Arrays, parts: Iterable[TurbinePlan]) -> dict[str, Differences]:
    places = pd.Series(rows["turbine"]).groupby(rows["turbine"]).indices
    return {p.turbine.name: _differences(rows, places.get(p.turbine.name, []), p) for p in parts}


def _differences(rows: Arrays, own: slice | list[int], part: TurbinePlan) -> Differences:
    deg = np.array([rows[signal][own] for signal in SIGNALS], dtype=float)
    return Differences.of_rows(part.neighbours, rows["neighbour"][own], rows["day"][own], deg)


def _searched_months(plan: Plan) -> list[date]:
    """From the first due month on, because each search starts from the jumps before it."""
    return [month for month in plan.months if plan.due_months and month >= plan.due_months[0]]


def _per_searched_month(plan: Plan) -> list[Key]:
    return [{"month": month} for month in _searched_months(plan)]


def _per_due_month(plan: Plan) -> list[Key]:
    return [{"month": month} for month in plan.due_months]


HEADINGS = Analysis(
    module=__name__,
    description="Holds each heading against the neighbours', day by day, and dates its jumps.",
    compute=follow_headings,
    needs=(FILTERS,),
    schema=statement("headings/tables"),
    tables={"heading_days": _per_due_month, "heading_jumps": _per_searched_month},
)
