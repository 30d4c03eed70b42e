"""Records the published figures that a run changes, and why."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from windvitals.methods.records.calendar import month_of, months_between
from windvitals.readers.sources.exports import read_export
from windvitals.tasks.engine.code import code_hash
from windvitals.tasks.engine.plan import signature
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.old_settings import flattened
from windvitals.tasks.inputs.periods import listed
from windvitals.tasks.outputs.differences import (
    Difference,
    finding_differences,
    month_differences,
    stated_months,
)
from windvitals.warehouse.changes import Cause, Change, log_changes
from windvitals.warehouse.figures import Figures, present_figures, published_figures

MAX_REASONS = 4
NO_KNOWN_CHANGE = (
    "no export or setting changed: further months were computed, a failed turbine is back, or a "
    "file of positions or warranted curves changed"
)
# These change no energy, availability or finding.
IDLE_SETTINGS = (
    *("run.", "site.name", "site.currency", "site.price_per_mwh", "dynamics."),
    *("meter", "reanalysis", "budget.", "contracts", "notify."),
)


@dataclass(frozen=True)
class Reason:
    """A change in one month's input, or without a month, in how all are computed."""

    cause: Cause
    text: str
    month: date | None = None


def record_restatements(run: Run) -> None:
    """Call it just before publishing. Rows of a run that never published are made again."""
    warehouse = run.warehouse
    old = published_figures(warehouse, run.out)
    published = int(warehouse.setting("published_run") or 0)
    if old and warehouse.rows(
        "restatements/queries/own_run", run_id=old.run_id, started_at=old.started_at
    ):
        published = max(published, old.run_id)
    with warehouse.transaction():
        warehouse.execute("restatements/queries/drop_unpublished", published=published)
        warehouse.execute("restatements/queries/drop_published_changes", published=published)
        log_changes(
            warehouse, run.run_id, list(_changes_of_method(run, has_published=published > 0))
        )
        tables = Tables()
        rows = list(_restatements(run, old)) if old else []
        tables.add_rows("results.restatements", rows, run_id=run.run_id)
        run.write(tables)


def _restatements(run: Run, old: Figures) -> Iterator[dict[str, object]]:
    new = present_figures(run.warehouse)
    if not (stated := stated_months(old, new, month_of(old.started_at, run.zone))):
        return
    last_published = max(month for _, month in old.months)
    later_kwh = dict(run.warehouse.rows("restatements/queries/later_losses", last=last_published))
    reasons = _reasons(run)
    has_more_months = any(month > max(stated) for _, month in new.months)
    is_growing = has_more_months and all(r.month and r.month > max(stated) for r in reasons)
    for difference in (
        *month_differences(old, new, stated),
        *finding_differences(old, new, stated, later_kwh),
    ):
        # Each further month sizes a finding anew, and may confirm it.
        if difference.is_of_a_standing_finding and is_growing:
            continue
        own = _bearing_on(run, difference, reasons)
        row = {name: value for name, value in vars(difference).items() if name != "last_month"}
        yield row | {
            "cause": ", ".join(sorted({reason.cause for reason in own})),
            "reason": listed(list(dict.fromkeys(reason.text for reason in own)), MAX_REASONS),
        }


def _reasons(run: Run) -> list[Reason]:
    found: dict[Reason, None] = {}
    for cause, text, first, last in run.warehouse.rows("restatements/queries/changes"):
        months = (
            months_between(month_of(first, run.zone), month_of(last, run.zone)) if first else [None]
        )
        found |= {Reason(cause, text, month): None for month in months}
    # Settings and versions first, so that a long list of files does not hide them.
    return sorted(found, key=lambda reason: reason.month is not None)


def _bearing_on(run: Run, difference: Difference, reasons: Sequence[Reason]) -> list[Reason]:
    """What changed in the figure's own months or everywhere; failing that, in other months."""
    if difference.turbine in run.failed:
        return [Reason("other", f"{difference.turbine} failed in this run and is left out")]
    first, last = difference.month, difference.last_month
    if direct := [r for r in reasons if r.month is None or first <= r.month <= last]:
        return direct
    if reasons:
        texts = listed(list(dict.fromkeys(reason.text for reason in reasons)), MAX_REASONS)
        return [Reason("data", f"it rests on other months too, such as its baseline: {texts}")]
    return [Reason("other", NO_KNOWN_CHANGE)]


def _changes_of_method(run: Run, has_published: bool) -> Iterator[Change]:
    """The settings and the code, against those of the last run that came this far."""
    modules = [read_export.__module__, *(analysis.module for analysis in run.analyses)]
    code, settings = signature(run.version, [code_hash(m) for m in modules]), _settings(run)
    if has_published and run.warehouse.setting("code") != code:
        yield Change("version", f"windvitals was updated (now {run.version})")
    before = json.loads(run.warehouse.setting("settings") or json.dumps(settings))
    if keys := sorted(key for key in before | settings if before.get(key) != settings.get(key)):
        yield Change("setting", f"{listed(keys)} changed in site.toml")
    run.warehouse.remember("code", code)
    run.warehouse.remember("settings", json.dumps(settings))


def _settings(run: Run) -> dict[str, object]:
    """What site.toml sets, under keys such as `site.timezone` and `scada[2].stamp`."""
    tables = {}
    given = run.config.model_dump(mode="json", exclude_unset=True, by_alias=True)
    for name, value in given.items():
        if isinstance(value, list):
            for place, table in enumerate(value):
                table.pop("files", None)
                tables[f"{name}[{place + 1}]" if place else name] = table
        else:
            tables[name] = value
    return {k: v for k, v in flattened(tables).items() if not k.startswith(IDLE_SETTINGS)}
