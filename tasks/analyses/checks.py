"""Holds each turbine-month's loaded rows against the user's own expectations."""

from collections.abc import Iterator, Sequence

import pandas as pd

from windvitals.config.checks import OwnExpectation
from windvitals.config.notes import Note, Severity
from windvitals.methods.records.calendar import Span
from windvitals.tasks.engine.analysis import Analysis
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.warehouse.series import counted_rows


def check_own_suite(run: Run, plan: Plan) -> None:
    """A month at a time, so that a mean or a share does not depend on the run that took it."""
    if not (listed := CHECKS.settings(run.config)):
        return
    for name, part in plan.turbines.items():
        for month in sorted(part.due):
            rows = counted_rows(run.warehouse, part.id, Span(month, month, run.zone))
            run.note(_notes(run, rows, listed), "turbine", turbine=name, month=month)


def _notes(run: Run, rows: pd.DataFrame, listed: Sequence[OwnExpectation]) -> Iterator[Note]:
    is_info = {own.wording: own.is_info for own in listed}
    for breach in run.validator.own(rows, listed):
        count = len(breach.rows)
        found = f"{count} records break it" if count else f"It is {breach.observed}"
        message = f"Your expectation is not met: {breach.description.rstrip('.')}. {found}."
        severity: Severity = "info" if is_info[breach.description] else "warning"
        yield Note("own_expectation", severity, message, count)
    lacking = {column for own in listed for column in own.columns if rows[column].isna().all()}
    if lacking and len(rows):
        message = f"There are no values of {', '.join(sorted(lacking))} for your expectations."
        yield Note("own_expectation", "info", message)


CHECKS = Analysis(
    module=__name__,
    description="Holds the loaded rows against the user's own expectations.",
    compute=check_own_suite,
    settings=lambda config: tuple(own for own in config.checks.expectations if not own.discard),
    tables={},
)
