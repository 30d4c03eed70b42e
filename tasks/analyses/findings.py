"""Turns the monthly tables into findings."""

from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from windvitals.methods.findings.finding import NOT_COLUMNS
from windvitals.methods.findings.history import History, find
from windvitals.methods.findings.lone_orders import lone_orders
from windvitals.methods.findings.sensors import doubted, sensor_faults
from windvitals.methods.findings.spells import MonthRecords, find_spells, month_extent
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.sql import statement
from windvitals.tasks.analyses.ageing import AGEING
from windvitals.tasks.analyses.controller import CONTROLLER
from windvitals.tasks.analyses.farm import FARM
from windvitals.tasks.analyses.fleet import FLEET
from windvitals.tasks.analyses.headings import HEADINGS
from windvitals.tasks.analyses.journal import JOURNAL, read_journal
from windvitals.tasks.analyses.losses import LOSSES
from windvitals.tasks.analyses.north import NORTH
from windvitals.tasks.analyses.patterns import PATTERNS
from windvitals.tasks.analyses.sensors import SENSORS
from windvitals.tasks.analyses.warranty import WARRANTY, warranty_months
from windvitals.tasks.engine.analysis import Analysis, per_month, per_site
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables, priced
from windvitals.tasks.explaining.ageing import with_shared_falls
from windvitals.tasks.explaining.inquiry import Explanation, Inquiry
from windvitals.tasks.explaining.journal import with_events
from windvitals.tasks.explaining.onsets import with_onsets
from windvitals.tasks.explaining.patterns import with_patterns
from windvitals.tasks.explaining.proof import PROOF_TABLES, with_proof
from windvitals.tasks.explaining.settings import with_settings
from windvitals.tasks.explaining.yaw import with_yaw, without_told_jumps
from windvitals.tasks.inputs.renamed import last_months
from windvitals.warehouse.series import monthly_rows

# In this order. A step names a cause only where those before it left that open.
EXPLANATIONS: tuple[Explanation, ...] = (
    with_patterns,
    with_onsets,
    with_shared_falls,
    with_settings,
    with_yaw,
    with_events,
    with_proof,
)


@step
def draw_findings(run: Run, plan: Plan) -> None:
    """Made anew from all months, since a later one can move or withdraw a finding."""
    history, spells = _with_spells(run, plan), monthly_rows(run.warehouse, "sensor_spells")
    min_hours = run.config.sensors.min_hours
    faults = sensor_faults(spells, len(plan.fleet), plan.months[-1], run.zone, min_hours)
    history = replace(history, explained_gaps=faults.unmeasured)
    outcome = find(history, run.config.findings, run.config.farm)
    found = [*doubted(outcome.findings, spells), *faults.findings]
    inquiry = Inquiry(run, plan, history)
    for explain in EXPLANATIONS:
        found = explain(inquiry, found)
    tables, rows = inquiry.tables, []
    for finding in found:
        rows.append(priced(finding, run.config.site.price_per_mwh))
        for name in NOT_COLUMNS:
            del rows[-1][name]
        tables.add_rows("results.finding_months", finding.months, finding_id=finding.finding_id)
    tables.add_rows("results.findings", rows)
    orders = lone_orders(monthly_rows(run.warehouse, "results.curtailment"), len(plan.fleet))
    remarks = without_told_jumps(inquiry, found, outcome.notes)
    for turbine, month, note in (*remarks, *faults.notes, *orders):
        tables.note("findings", [note], turbine=turbine, month=month)
    run.write(tables)


def read_history(run: Run, plan: Plan) -> History:
    """The monthly tables from which the findings are drawn."""
    return History(
        turbines=plan.fleet,
        fleet=monthly_rows(run.warehouse, "fleet_months"),
        health=monthly_rows(run.warehouse, "results.health_index"),
        availability=monthly_rows(run.warehouse, "results.availability"),
        losses=monthly_rows(run.warehouse, "results.energy_loss"),
        warranty=partial(warranty_months, run),
        renamed=last_months(run, plan),
        runs=monthly_rows(run.warehouse, "farm_runs"),
        journal=read_journal(run, plan),
    )


def _with_spells(run: Run, plan: Plan) -> History:
    """The history with the tables of this analysis, once their due months are written."""
    for month in plan.due_months:
        run.write(_spells_of(run, plan, month))
    return replace(
        read_history(run, plan),
        spells=monthly_rows(run.warehouse, "loss_spells"),
        extents=monthly_rows(run.warehouse, "month_extents"),
    )


def _spells_of(run: Run, plan: Plan, month: date) -> Tables:
    """The month's rows of `loss_spells` and `month_extents`, of the turbines that are due."""
    rows = run.warehouse.arrays("findings/queries/month", month=month, no_cause=NO_CAUSE)
    tables = Tables()
    for name, part in plan.turbines.items():
        own = slice(*np.searchsorted(rows["turbine_id"], [part.id, part.id + 1]))
        if month in part.due and own.stop > own.start:
            losses = Losses(rows["cause"][own], rows["lost_kw"][own])
            records = MonthRecords(
                rows["time"][own], rows["state"][own], rows["power_kw"][own], losses
            )
            tables.add_rows("month_extents", [month_extent(records)], turbine=name, month=month)
            for columns in find_spells(records):
                tables.add("loss_spells", columns, turbine=name, month=month)
    return tables


FINDINGS = Analysis(
    module=__name__,
    description="Says what needs attention, since when, at what cost, and how sure that is.",
    compute=draw_findings,
    settings=lambda config: (
        config.findings,
        config.farm,
        config.sensors,
        config.site.price_per_mwh,
        config.events,
    ),
    needs=(
        SENSORS,
        NORTH,
        LOSSES,
        FLEET,
        FARM,
        WARRANTY,
        CONTROLLER,
        HEADINGS,
        AGEING,
        PATTERNS,
        JOURNAL,
    ),
    schema=statement("findings/tables"),
    tables={
        "loss_spells": per_month,
        "month_extents": per_month,
        "results.findings": per_site,
        "results.finding_months": per_site,
        **PROOF_TABLES,
    },
    notes=per_site,
)
