"""Tests each upgrade and repair of the journal, before against after."""

from collections.abc import Mapping
from dataclasses import fields, replace
from datetime import date
from functools import lru_cache

import pandas as pd

from windvitals.config.notes import Note
from windvitals.methods.events.changes import TESTED_KINDS, Toggle
from windvitals.methods.events.design import Design
from windvitals.methods.events.records import Reader, Records
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.turbine import Turbine
from windvitals.sql import statement
from windvitals.tasks.analyses.findings import FINDINGS
from windvitals.tasks.comparing.inputs import READS_KEPT, SIGNALS, farm_of, read_toggles, records_of
from windvitals.tasks.comparing.rows import Designs, EventRows, designs_of, rows_of
from windvitals.tasks.engine.analysis import Analysis, Key, per_site
from windvitals.tasks.engine.plan import Plan, TurbinePlan, signature
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.warehouse.database import Arrays
from windvitals.warehouse.rows import clear_matching
from windvitals.warehouse.series import labelled

TITLE = "Testing upgrades and repairs"
TABLES = ("event_designs", *(f"results.{table.name}" for table in fields(EventRows)))


@step
def judge_events(run: Run, plan: Plan) -> None:
    """An event keeps its rows while its design is the same and none of its months is due."""
    events = [event for event in run.config.events if event.kind in TESTED_KINDS]
    done = dict(run.warehouse.rows("events/queries/designs"))
    with run.warehouse.transaction():
        for name in done.keys() - {event.name for event in events}:
            _clear(run, name)
    if not events:
        return
    findings = run.warehouse.table("events/queries/findings", {"findings": "results.findings"})
    farm = farm_of(run.folder, run.config, plan.fleet, plan.months, findings.to_pylist())
    unread = (toggle for toggle in farm.toggles.values() if isinstance(toggle, str))
    run.note([Note("toggle_file", "warning", message) for message in unread], "events")
    read = _reader(run, plan)
    for number, event in enumerate(events):
        report_progress(TITLE, number, len(events))
        designs = designs_of(farm, event)
        signed = signature(event, designs, farm.config.site.price_per_mwh)
        if done.get(event.name) != signed or _reads_due_months(designs, plan):
            tables = Tables()
            for table, rows in vars(rows_of(farm, event, designs, read)).items():
                tables.add(f"results.{table}", pd.DataFrame(rows).dropna(axis=1, how="all"))
            tables.add("event_designs", {"signature": [signed]}, event=event.name)
            with run.warehouse.transaction():
                _clear(run, event.name)
                run.write(tables)
    report_progress(TITLE, len(events), len(events))


def _clear(run: Run, event: str) -> None:
    for table in TABLES:
        clear_matching(run.warehouse, table, [{"event": event}])


def _reads_due_months(designs: Designs, plan: Plan) -> bool:
    spans = [design.span for design in designs.values() if isinstance(design, Design)]
    return not spans or any(s.first <= month <= s.last for s in spans for month in plan.due_months)


def _reader(run: Run, plan: Plan) -> Reader:
    @lru_cache(READS_KEPT)
    def columns(number: int, span: Span) -> Arrays:
        return labelled(run.warehouse, range(number, number + 1), span, SIGNALS)[number]

    def read(turbine: Turbine, span: Span) -> Records:
        return records_of(turbine, columns(plan.turbines[turbine.name].id, span))

    return read


def _with_toggle_files(run: Run, site: Plan) -> list[TurbinePlan]:
    """Each month's signature also covers its toggle periods, so an edit makes the month due."""
    toggles = read_toggles(run.folder, run.config)
    periods = {month: _periods_in(toggles, month, run.zone) for month in site.months}
    return [
        replace(part, signatures={m: signature(s, periods[m]) for m, s in part.signatures.items()})
        for part in site.turbines.values()
    ]


def _periods_in(toggles: Mapping[str, Toggle | str], month: date, zone: str) -> str:
    span, parts = Span(month, month, zone), []
    for toggle in toggles.values():
        if isinstance(toggle, str):
            parts.append(toggle.encode())
            continue
        for periods in (toggle.on, toggle.off):
            parts.append(
                periods[(periods[:, 0] < span.end) & (periods[:, 1] > span.start)].tobytes()
            )
    return signature(parts)


def _cleared_by_event(plan: Plan) -> list[Key]:
    """Which events are stale shows only once the findings are drawn, so the step clears them."""
    return []


EVENTS = Analysis(
    module=__name__,
    description="Measures what each upgrade and repair did to the annual energy.",
    compute=judge_events,
    settings=lambda config: (
        config.events,
        config.filters,
        config.operating_rules,
        config.site.price_per_mwh,
    ),
    needs=(FINDINGS,),
    schema=statement("events/tables"),
    tables=dict.fromkeys(TABLES, _cleared_by_event),
    notes=per_site,
    own_turbines=_with_toggle_files,
)
