"""The steps from exports to published results, which the flows share."""

from windvitals.tasks.analyses.dynamics import analyse_high_frequency
from windvitals.tasks.analyses.farm import monitor_farm
from windvitals.tasks.analyses.filters import label_records
from windvitals.tasks.analyses.fleet import compare_fleet, draw_findings
from windvitals.tasks.assessing import assess_months
from windvitals.tasks.engine.bookkeeping import clear_due, drop_failed, sign_off
from windvitals.tasks.engine.plan import Period, plan_work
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
    load_exports(run, compare_content=period.redo_from is not None)
    plan = plan_work(run, period)
    clear_due(run, plan)

    label_records(run, plan)
    assess_months(run, plan)
    drop_failed(run, plan)
    analyse_high_frequency(run, plan)
    run.workers.close()

    compare_fleet(run, plan)
    monitor_farm(run, plan)
    draw_findings(run, plan)
    sign_off(run, plan)

    describe_site(run, plan)
    check_results(run)
    set_aside = publish_tables(run, plan)
    set_aside += write_report(run)
    return announce(run, set_aside)
