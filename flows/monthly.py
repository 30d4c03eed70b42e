"""The scheduled flow."""

from prefect import flow

from windvitals.config.section import month_argument
from windvitals.flows.pipeline import bring_up_to_date
from windvitals.tasks.engine.plan import Period, last_finished_month
from windvitals.tasks.engine.run import open_run
from windvitals.tasks.outputs.publish import Outcome


@flow(persist_result=False)
def monthly(site: str, month: str | None = None) -> Outcome:
    """Loads new and changed exports, and computes every month that they touch.

    Args:
        site: The folder that holds site.toml.
        month: The last month to compute, as YYYY-MM. By default, the last finished one.
    """
    with open_run(site, "monthly") as run:
        last = month_argument("month", month) or last_finished_month(run.zone)
        return bring_up_to_date(run, Period(last))
