"""The month's tables as the sheets of a workbook."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

from windvitals.config.states import Category
from windvitals.methods.records.calendar import add_months, month_start
from windvitals.report import owner, wording
from windvitals.report.attention import assess
from windvitals.report.frame import Frame, read_frame
from windvitals.report.period import choose_period
from windvitals.report.published import Parameter, Published, open_published
from windvitals.report.spreadsheet import Sheet, write_sheets

# Each sheet's query in sql/workbook/report.sql, and the analysis whose tables it reads.
SHEETS = {
    "Budget": ("budget", "budget"),
    "Budget by month": ("budget_months", "budget"),
    "Long-term yield": ("yield", "budget"),
    "Farm by month": ("meter", "metering"),
    "Contracts": ("contracts", "contracts"),
    "Contract stops": ("contract_stops", "contracts"),
    "To allocate": ("unallocated", "contracts"),
    "Stops": ("stops", "stops"),
    "Turbines": ("turbines", "losses"),
    "Losses": ("losses", "losses"),
    "Alarms": ("alarms", "losses"),
    "Data quality": ("notes", "losses"),
}
# The columns that hold a code, and its words.
NAMED: dict[str, Callable[[str], str]] = {"Cause": wording.cause_name, "Source": owner.source_name}
FINDINGS = (
    *("Turbine", "Kind", "Certainty", "Cause", "First month", "Last month", "Size (%)"),
    *(
        "Lost (MWh)",
        "Lost this month (MWh)",
        "Unconfirmed, up to (MWh)",
        "Evidence",
        "Advice",
        "ID",
    ),
)


def write_workbook(out: Path, path: Path, month: date | None = None) -> None:
    """A month's workbook, by default the last, from the tables published in `out`."""
    with open_published(out) as published:
        frame = read_frame(published, choose_period(published.rows("months"), month))
        analyses = {row.analysis for row in published.rows("analyses")}
        sheets = [_findings(frame), *_tables(published, frame, analyses)]
        summary = Sheet("Summary", ("Item", "Value"), list(_summary(published, frame, analyses)))
    write_sheets(path, [summary, *(sheet for sheet in sheets if sheet.rows)], frame.site.currency)


def _summary(published: Published, frame: Frame, analyses: set[str]) -> Iterator[tuple[str, str]]:
    site, period, totals = frame.site, frame.period, frame.totals["month"]
    attention = assess(frame.findings, frame.ranking, totals, frame.notes, period)
    yield "Site", site.name
    yield "Month", wording.month_name(period.month) if period.month else "No results"
    yield "Energy at the turbines", wording.energy(totals.energy_kwh)
    yield "Availability by time", wording.share(totals.time_availability)
    yield "Data coverage", wording.share(totals.coverage)
    yield from owner.owner_lines(published, period, site.currency, analyses)
    yield "Turbines", attention.headline
    yield from (("Mind", caveat) for caveat in attention.caveats)
    yield "Times", f"On the clock of {site.timezone}"
    yield "Made by", f"windvitals {site.version or ''}".strip()


def _findings(frame: Frame) -> Sheet:
    """Unconfirmed energy has a column of its own, so that no sum claims it."""
    rows, first = [], frame.period.year_start
    for f in (f for f in frame.findings if f.is_current or f.last_month >= first):
        lost, of_month = (kwh and kwh / 1000 for kwh in (f.lost_kwh, f.month_lost_kwh))
        certainty = "unconfirmed" if f.is_unconfirmed else "confirmed"
        told = (f.turbine or "Whole site", wording.words(f.kind), certainty, f.cause)
        sizes = (None, None, lost) if f.is_unconfirmed else (lost, of_month, None)
        months = (f.first_month, f.last_month, f.size_pct and f.size_pct / 100)
        rows.append((*told, *months, *sizes, f.evidence, f.advice, f.finding_id))
    return Sheet("Findings", FINDINGS, rows)


def _tables(published: Published, frame: Frame, analyses: set[str]) -> Iterator[Sheet]:
    month, zone = frame.period.month, frame.site.timezone
    if month is None:
        return
    given: dict[str, Parameter] = {
        "start": str(month_start(month, zone)),
        "end": str(month_start(add_months(month, 1), zone)),
        **frame.period.parameters,
    }
    for name, (query, analysis) in SHEETS.items():
        if analysis in analyses:
            headings, rows = published.table(f"workbook/{query}", **given)
            shown = [_shown(dict(zip(headings, row, strict=True)), zone) for row in rows]
            choices = {"Category": [c.value for c in Category]} if query == "unallocated" else {}
            yield Sheet(name, headings, shown, choices)


def _shown(row: dict[str, Any], zone: str) -> list[object]:
    if "Step" in row:
        row["Step"] = owner.step_name(row["Step"], row["Basis"])
    row |= {heading: name(row[heading]) for heading, name in NAMED.items() if heading in row}
    return [owner.local_time(v, zone) if isinstance(v, datetime) else v for v in row.values()]
