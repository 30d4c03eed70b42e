"""flows/pipeline.py of release 0.1.0, which stands for a flow that a user wrote against it."""

from windvitals.tasks.assessing import assess_months
from windvitals.tasks.bookkeeping import clear_due, drop_failed, sign_off
from windvitals.tasks.describe import describe_site
from windvitals.tasks.dynamics import analyse_high_frequency
from windvitals.tasks.farm import monitor_farm
from windvitals.tasks.fleet import compare_fleet, draw_findings
from windvitals.tasks.labelling import label_records
from windvitals.tasks.load import load_exports
from windvitals.tasks.plan import Period, plan_work
from windvitals.tasks.publish import Outcome, announce, check_results, publish_tables, write_report
from windvitals.tasks.run import Run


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
