"""Checks the records, and gives every slot of every turbine its state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from windvitals.config.states import State
from windvitals.methods.filters.comparison import compare_filters
from windvitals.methods.filters.frozen import is_power_held
from windvitals.methods.filters.idle import setpoint_notes
from windvitals.methods.filters.labelling import (
    fit_screen,
    idle_filters,
    ignored_setpoints,
    label_with_reasons,
)
from windvitals.methods.filters.north_notes import rule_north_notes, sector_north_notes
from windvitals.methods.filters.ordered_stops import fault_seconds
from windvitals.methods.fitting.storage import from_bytes, to_bytes
from windvitals.methods.records.alarms import Events, overlap
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.calendar import Span, spans_of
from windvitals.methods.records.readings import Readings
from windvitals.tasks.analyses.north import NORTH, stored_norths
from windvitals.tasks.analyses.sensors import MAST_ID, SENSORS, true_time, with_repairs
from windvitals.tasks.analyses.ties import TIES, with_tied_wind
from windvitals.tasks.engine.analysis import (
    Analysis,
    Key,
    per_baseline,
    per_month,
    per_month_or_baseline,
    per_record,
)
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.records import READINGS
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.check import Checked, checked_mast, checked_scada, note_mast
from windvitals.tasks.labels.alarms import code_verdicts, with_judged_events
from windvitals.tasks.labels.job import LabelJob
from windvitals.tasks.labels.readings import (
    bridging_notes,
    climate_notes,
    climate_of,
    has_bad_value,
    readings_of,
    weather_of,
)
from windvitals.warehouse.series import logged_events, stored_models

# Turbine-months checked at a time: about 40 MB of rows.
CHECKED_TOGETHER = 72


def label_records(run: Run, plan: Plan) -> None:
    """The baselines first, since their filters label the other months."""
    for span in spans_of(plan.due_months, run.zone) if run.config.mast else ():
        note_mast(run, span)
    for title, fitting in (("Labelling baselines", True), ("Labelling months", False)):
        pieces = plan.pieces(fitting, without=run.failed)
        run.on_workers(title, label_turbine, _jobs(run, pieces, fitting), len(pieces))


def _jobs(
    run: Run, pieces: Sequence[tuple[TurbinePlan, Span]], fitting: bool
) -> Iterator[LabelJob]:
    alike: dict[tuple[Span, float], list[TurbinePlan]] = defaultdict(list)
    for part, span in pieces:
        alike[span, part.turbine.rated_power_kw].append(part)
    fitted = {} if fitting or not pieces else stored_models(run.warehouse, FILTERS.name)
    norths = stored_norths(run) if fitting else {}
    for (span, rated_power_kw), parts in alike.items():
        mast = Checked(checked_mast(run, span) if run.config.mast else {}, {})
        mast = with_repairs(run, MAST_ID, span, mast)
        size = max(1, CHECKED_TOGETHER // len(span.months))
        for group in (parts[start : start + size] for start in range(0, len(parts), size)):
            names = {part.id: part.turbine.name for part in group}
            rows = checked_scada(run, names, rated_power_kw, span)
            for part, in_range in zip(group, rows, strict=True):
                checked = with_repairs(run, part.id, span, in_range)
                checked = with_tied_wind(run, part.turbine.name, span, checked)
                yield LabelJob(
                    part.turbine,
                    part.id,
                    span,
                    fleet=part.fleet if fitting else (),
                    signals=checked.signals,
                    impossible=checked.impossible,
                    mast=mast.signals,
                    events=logged_events(run.warehouse, part.id, span)
                    if run.config.alarms
                    else None,
                    elevation_m=run.config.site.elevation_m,
                    settings=run.config.filters,
                    true_time=true_time(run, part.turbine.name, span),
                    fitted=fitted.get(part.turbine.name),
                    rules=run.config.operating_rules,
                    north=norths.get(part.turbine.name),
                )


def label_turbine(job: LabelJob) -> Tables:
    """Labels month by month, so that a month's states do not depend on the run that made them."""
    tables, turbine, span = Tables(), job.turbine, job.span
    weather = weather_of(job)
    if job.fitted:
        climate, screen, verdicts = from_bytes(job.fitted)
    else:
        climate, screen, verdicts = climate_of(job, weather), None, code_verdicts(job)
    job = with_judged_events(tables, job, dict(verdicts))
    readings = readings_of(job, weather, climate)
    bad_value = has_bad_value(job)
    if screen is None:
        screen = fit_screen(
            readings, turbine, job.fleet, job.settings, span.zone, job.rules, job.north
        )
    months = list(span.by_month())
    logged = overlap(job.events or Events.none(), span.time)
    fault_s = fault_seconds(logged, job.signal(job.signals, "downtime_s"))
    labels = [
        label_with_reasons(
            readings[r], bad_value[r], screen, turbine, job.settings, fault_s[r], job.true_time[r]
        )
        for _, r in months
    ]
    states = np.concatenate([month.state for month in labels])
    reasons = np.concatenate([month.reason for month in labels])
    if not job.fitted:
        comparison = compare_filters(readings, bad_value, screen, turbine, job.settings, states)
        notes = [*idle_filters(readings, screen, job.settings, job.rules), *climate_notes(climate)]
        notes += sector_north_notes(screen, job.settings, job.north, job.rules, turbine)
        model = to_bytes((climate, screen, verdicts))
        tables.add("models", {"model": [model]}, stage=FILTERS.name, **job.key)
        tables.add("results.filter_comparison", comparison, **job.key)
        tables.note("turbine", notes, **job.key)

    present = [name for name in READINGS if not np.isnan(getattr(readings, name)).all()]
    impossible = {
        f"bad_{n}": values for n, values in job.impossible.items() if np.isfinite(values).any()
    }
    for month, rows in months:
        part, state = readings[rows], states[rows]
        columns = {"time": part.time, "state": state} | {n: getattr(part, n) for n in present}
        columns |= {name: values[rows] for name, values in impossible.items()}
        columns |= _without_held_power(part, state, job.impossible["power_kw"][rows])
        tables.add(
            "labels", columns | {"reason": reasons[rows]}, turbine_id=job.turbine_id, month=month
        )
        _summarise(tables, job, month, state)
        if job.settings.curtailment:
            ignored = ignored_setpoints(part, screen, turbine)
            tables.note("turbine", setpoint_notes(ignored), month=month, **job.key)
            tables.note("turbine", rule_north_notes(part, screen, turbine), month=month, **job.key)
        tables.note("turbine", bridging_notes(weather, rows, climate), month=month, **job.key)
    return tables


def _without_held_power(
    part: Readings, state: IntArray, bad_kw: FloatArray
) -> dict[str, FloatArray]:
    """A frozen power was not measured, so it is kept as read and counts as no energy."""
    held = is_power_held(part.wind_speed_ms, part.power_kw, state == State.FROZEN)
    if not held.any():
        return {}
    return {
        "power_kw": np.where(held, np.nan, part.power_kw),
        "bad_power_kw": np.where(held, part.power_kw, bad_kw),
    }


def _summarise(tables: Tables, job: LabelJob, month: date, state: IntArray) -> None:
    states, records = np.unique(state, return_counts=True)
    labels = [State(code).label for code in states]
    columns = {"state": labels, "records": records, "share": records / state.size}
    tables.add("results.filter_summary", columns, total_records=state.size, month=month, **job.key)


def _notes_of_turbines_and_mast(plan: Plan) -> list[Key]:
    return [*per_month_or_baseline(plan), *({"turbine": None, "month": m} for m in plan.due_months)]


FILTERS = Analysis(
    module=__name__,
    description="Gives every 10-minute slot of every turbine one state.",
    compute=label_records,
    settings=lambda c: (
        c.filters,
        c.operating_rules,
        c.checks.discarding,
        c.site.elevation_m,
        bool(c.alarms),
        bool(c.mast),
    ),
    needs=(SENSORS, TIES, NORTH),
    tables={
        "labels": per_record,
        "judged_events": per_record,
        "results.filter_summary": per_month,
        "results.filter_comparison": per_baseline,
    },
    notes=_notes_of_turbines_and_mast,
    model=per_baseline,
)
