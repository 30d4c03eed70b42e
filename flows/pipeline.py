"""The steps from exports to published results, which the flows share."""

from windvitals.tasks.engine.bookkeeping import analyse, clear_due, sign_off
from windvitals.tasks.engine.plan import Period, Plan
from windvitals.tasks.engine.planning import plan_work
from windvitals.tasks.engine.run import Run
from windvitals.tasks.inputs.load import load_exports
from windvitals.tasks.outputs.describe import describe_site
from windvitals.tasks.outputs.publish import (
    Outcome,
    announce,
    check_results,
    publish_tables,
    write_report,
)


def bring_up_to_date(run: Run, period: Period) -> Outcome:
    """Computes whatever is due, and publishes."""
    plan = compute_due(run, period)
    describe_site(run, plan)
    check_results(run)
    set_aside = publish_tables(run, plan)
    set_aside += write_report(run)
    # A backfill is about the past, so nothing is late for it.
    return announce(run, set_aside, period.last if period.redo_from is None else None)


def compute_due(run: Run, period: Period) -> Plan:
    """Loads, then runs the analyses: label, fit and assess, compare the fleet, draw findings."""
    load_exports(run, compare_content=period.redo_from is not None)
    plan = plan_work(run, period)
    clear_due(run, plan)
    for analysis in run.analyses:
        analyse(run, plan, analysis)
    run.workers.close()
    sign_off(run, plan)
    return plan
