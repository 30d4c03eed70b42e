"""Turns the monthly tables into findings."""

from functools import partial

from windvitals.methods.farm.findings import shared_findings
from windvitals.methods.findings.history import History, find
from windvitals.methods.findings.sensors import doubted, sensor_findings
from windvitals.methods.findings.vanes import vane_findings
from windvitals.sql import statement
from windvitals.tasks.analyses.farm import FARM
from windvitals.tasks.analyses.fleet import FLEET
from windvitals.tasks.analyses.losses import LOSSES
from windvitals.tasks.analyses.sensors import SENSORS
from windvitals.tasks.analyses.warranty import WARRANTY, warranty_months
from windvitals.tasks.engine.analysis import Analysis, per_site
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables, priced
from windvitals.tasks.inputs.renamed import last_months
from windvitals.warehouse.series import monthly_rows


@step
def draw_findings(run: Run, plan: Plan) -> None:
    """Made anew from all months, since a later one can move or withdraw a finding."""
    history, spells = read_history(run, plan), monthly_rows(run.warehouse, "sensor_spells")
    of_sensors, glitches = sensor_findings(
        spells, plan.months[-1], run.zone, run.config.sensors.min_hours
    )
    outcome = find(history, run.config.findings)
    shared = shared_findings(monthly_rows(run.warehouse, "farm_runs"), plan.months[-1])
    found = [*doubted(outcome.findings, spells), *shared, *of_sensors]
    vane_days = run.warehouse.frame("findings/queries/vane_days")
    found += vane_findings(history.fleet, vane_days, found, run.config.findings.vane_jump_deg)
    tables, rows = Tables(), []
    for finding in found:
        rows.append(priced(finding, run.config.site.price_per_mwh))
        months = rows[-1].pop("months")
        tables.add_rows("results.finding_months", months, finding_id=finding.finding_id)
    tables.add_rows("results.findings", rows)
    for turbine, month, note in (*outcome.notes, *glitches):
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
    )


FINDINGS = Analysis(
    module=__name__,
    description="Says what needs attention, since when, at what cost, and how sure that is.",
    compute=draw_findings,
    settings=lambda config: (config.findings, config.sensors, config.site.price_per_mwh),
    needs=(SENSORS, LOSSES, FLEET, FARM, WARRANTY),
    schema=statement("findings/tables"),
    tables={"results.findings": per_site, "results.finding_months": per_site},
    notes=per_site,
)
