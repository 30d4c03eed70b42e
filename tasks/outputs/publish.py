"""Checks the result tables, publishes them, and tells of the findings."""

import json
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
from prefect import get_run_logger

from windvitals.config.errors import WindvitalsError
from windvitals.config.offline import is_server_temporary
from windvitals.sql import identifier
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.progress import report_progress
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import retried_step, step
from windvitals.tasks.outputs.news import tell_news
from windvitals.tasks.outputs.notify import announce_results, new_findings, remembered
from windvitals.tasks.outputs.report import REPORT_FILE, render_report
from windvitals.tasks.outputs.restate import record_restatements
from windvitals.warehouse.catalogue import published_tables
from windvitals.warehouse.figures import mark_published
from windvitals.warehouse.publishing import RESULTS_FILE, newest, publish

TITLE = "Publishing"
CHECKED = ("availability", "health_index")


@dataclass(frozen=True)
class Outcome:
    """What a flow returns. `set_aside` has a message for all that it had to leave undone."""

    results: Path
    report: Path
    months: tuple[date, ...]
    set_aside: tuple[str, ...]
    new_findings: int


@step
def check_results(run: Run) -> None:
    """Stops the run if a table contradicts itself."""
    report_progress(TITLE, 0, 3)
    run.warehouse.execute("results/drop_repeated_notes")
    frames = {name: run.warehouse.frame(f"checks/{name}") for name in CHECKED}
    faults = [
        f"{breach.column} of {name} {breach.description} "
        f"({frames[name].turbine[row]}, {frames[name].month[row]:%Y-%m})"
        for name in CHECKED
        for breach in run.validator.results(name, frames[name])
        for row in breach.rows[:1]
    ]
    tables = published_tables(run.warehouse.connection)
    keys = pd.DataFrame({"repeated_keys": [_repeated_keys(run, t.name, t.key) for t in tables]})
    for breach in run.validator.keys(keys):
        faults += [f"{tables[row].name} {breach.description}" for row in breach.rows]
    if faults:
        raise WindvitalsError(
            f"The results failed their own checks and were not published: {'; '.join(faults)}. "
            "Run `windvitals backfill`; if this stays, it is a fault in windvitals."
        )


@retried_step
def publish_tables(run: Run, plan: Plan) -> list[str]:
    """Returns a message for each thing that was set aside, or that could not be replaced."""
    report_progress(TITLE, 1, 3)
    set_aside = [message for (message,) in run.warehouse.rows("results/set_aside")]
    run.end("set_aside" if set_aside else "done")
    ids = {name: part.id for name, part in plan.turbines.items()}
    record_restatements(run)
    held = publish(run.warehouse, run.config.site.name, ids, plan.months, run.out, run.scratch)
    mark_published(run.warehouse, run.run_id)
    return [*set_aside, *held]


@step
def write_report(run: Run) -> list[str]:
    """The tables are out by now, so a failure here is a message and not a failed run."""
    report_progress(TITLE, 2, 3)
    if newest(run.out / RESULTS_FILE).name != RESULTS_FILE:
        return [f"{REPORT_FILE} still shows the earlier results too."]
    try:
        render_report(run.out)
    except Exception as error:
        get_run_logger().exception("The report was not written")
        return [f"The tables are published, but the report was not written: {error}"]
    return []


@step
def announce(run: Run, set_aside: list[str], due: date | None = None) -> Outcome:
    """Tells of the findings that are news, and of data that lacks the month that is `due`."""
    rows = run.warehouse.table("results/announced_findings").to_pylist()
    new = new_findings(rows, json.loads(run.warehouse.setting("announced") or "[]"))
    announce_results(run.folder, rows, new, set_aside)
    # A server that is thrown away after the run has told nobody.
    if not is_server_temporary():
        run.warehouse.remember("announced", json.dumps(remembered(rows)))
    set_aside = [*set_aside, *tell_news(run, rows, set_aside, due)]
    report_progress(TITLE, 3, 3)
    months = tuple(sorted(run.computed))
    return Outcome(
        newest(run.out / RESULTS_FILE), run.out / REPORT_FILE, months, tuple(set_aside), len(new)
    )


def _repeated_keys(run: Run, table: str, key: tuple[str, ...]) -> int:
    columns = ", ".join(["0", *(identifier(name) for name in key if name != "site")])
    names = {"table": identifier(table), "key": columns}
    return int(run.warehouse.rows("publish/repeated_keys", names)[0][0])
