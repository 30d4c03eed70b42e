"""A turbine's alarm log, held against what the turbine did."""

from dataclasses import replace

import numpy as np

from windvitals.methods.filters.conduct import (
    Activity,
    Verdict,
    activity_of,
    judge_codes,
    judge_month,
)
from windvitals.methods.records.alarms import Events
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.labels.job import LabelJob


def _activity(job: LabelJob, rows: slice) -> Activity:
    wind_ms, power_kw = (job.signal(job.signals, n)[rows] for n in ("wind_speed_ms", "power_kw"))
    margin_ms = job.settings.start_margin_ms
    return activity_of(job.span.time[rows], wind_ms, power_kw, job.turbine, margin_ms)


def code_verdicts(job: LabelJob) -> tuple[tuple[str, Verdict], ...]:
    """What the baseline shows of each alarm code."""
    return tuple(judge_codes(job.events or Events.none(), _activity(job, slice(None))).items())


def with_judged_events(tables: Tables, job: LabelJob, baseline: dict[str, Verdict]) -> LabelJob:
    """The job with its log as each month's records bear it out. `tables` takes those events."""
    if job.events is None:
        return job
    months = []
    for month, rows in job.span.by_month():
        events, notes = judge_month(job.events, _activity(job, rows), baseline)
        if count := len(events.code):
            columns = events.columns | {"position": np.arange(count)}
            tables.add("judged_events", columns, turbine_id=job.turbine_id, month=month)
        tables.note("turbine", notes, month=month, **job.key)
        months.append(events)
    return replace(job, events=Events.joined(months))
