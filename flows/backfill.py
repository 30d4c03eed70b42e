"""The flow that computes history."""

from datetime import date

from prefect import flow

from windvitals.config.section import month_range
from windvitals.flows.pipeline import bring_up_to_date
from windvitals.tasks.engine.plan import Period
from windvitals.tasks.engine.run import open_run
from windvitals.tasks.outputs.publish import Outcome


@flow(persist_result=False)
def backfill(site: str, from_month: str | None = None, to_month: str | None = None) -> Outcome:
    """Recomputes a range of months, and any earlier ones that are missing or out of date.

    Args:
        site: The folder that holds site.toml.
        from_month: The first month to recompute, as YYYY-MM. By default, the first with data.
        to_month: The last one. By default, the last with data.
    """
    with open_run(site, "backfill") as run:
        first, last = month_range(from_month, to_month)
        return bring_up_to_date(run, Period(last, redo_from=first or date.min))
