"""Everything that a report shows, read from the published tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from windvitals.report.period import Period
from windvitals.report.published import Published, Row, by_turbine

# Beyond these, the tables are the better place to look.
MAX_ALARMS = 8
MAX_NOTES_PER_CHECK = 10


@dataclass(frozen=True)
class Span:
    """The farm over the report's month, or over the twelve months that end with it."""

    totals: Row
    causes: Sequence[Row]
    alarms: Sequence[Row]
    indices: Mapping[str, Row]
    control_chart: Sequence[Row]


@dataclass(frozen=True)
class TurbinePage:
    """One turbine's section."""

    facts: Row
    findings: Sequence[Row]
    history: Sequence[Row]
    records: Sequence[Row]
    curves: Sequence[Row]
    deviations: Sequence[Row]
    methods: Sequence[Row]
    verification: Sequence[Row]
    dynamic_health: Sequence[Row]
    dynamic_curves: Sequence[Row]


@dataclass(frozen=True)
class Contents:
    """The rows behind one report. Turbines are in the order of their names."""

    site: Row
    period: Period
    month: Span
    year: Span
    year_before: Row
    turbines: Sequence[TurbinePage]
    ranking: Sequence[Row]
    findings: Sequence[Row]
    dynamic_health: Sequence[Row]
    farm_models: Sequence[Row]
    states: Sequence[Row]
    strategies: Sequence[Row]
    notes: Sequence[Row]

    @property
    def months(self) -> list[date]:
        """Every month from the first with 10-minute results to the last, gaps included."""
        known = {row.month for turbine in self.turbines for row in turbine.history}
        if not known:
            return []
        first, last = min(known), max(known)
        months = (date(y, m, 1) for y in range(first.year, last.year + 1) for m in range(1, 13))
        return [month for month in months if first <= month <= last]

    @property
    def places(self) -> dict[str, int]:
        """Each turbine's number on the page. Links use it, since a name may be any text."""
        return {page.facts.turbine: place for place, page in enumerate(self.turbines)}


def read_contents(published: Published, period: Period) -> Contents:
    """Only the monthly indices and the findings grow with the site's history."""
    month, first = period.month, period.year_start

    def rows(query: str, most: int = 0) -> list[Row]:
        latest = period.is_latest
        return published.rows(query, month=month, first=first, is_latest=latest, most=most)

    ranking = [turbine for turbine in rows("turbines") if turbine.is_due]
    findings, dynamic_health = rows("findings"), rows("dynamic_health")
    parts = {
        "findings": by_turbine(findings),
        "records": by_turbine(published.records(month) if month else []),
        "dynamic_health": by_turbine(dynamic_health),
    }
    for name in ("history", "curves", "deviations", "methods", "verification", "dynamic_curves"):
        parts[name] = by_turbine(rows(name))
    before = month and month.replace(year=month.year - 1)
    return Contents(
        site=rows("site")[0],
        period=period,
        month=_span(published, month, month),
        year=_span(published, first, month),
        year_before=published.rows("totals", first=before, month=before)[0],
        turbines=[
            TurbinePage(facts, **{name: part[facts.turbine] for name, part in parts.items()})
            for facts in sorted(ranking, key=lambda facts: _natural_order(facts.turbine))
        ],
        ranking=ranking,
        findings=findings,
        dynamic_health=dynamic_health,
        farm_models=rows("farm_models"),
        states=rows("states"),
        strategies=rows("strategies"),
        notes=rows("notes", MAX_NOTES_PER_CHECK),
    )


def _span(published: Published, first: date | None, month: date | None) -> Span:
    def rows(query: str) -> list[Row]:
        return published.rows(query, first=first, month=month, most=MAX_ALARMS)

    indices = {row.turbine: row for row in rows("indices")}
    return Span(rows("totals")[0], rows("causes"), rows("alarms"), indices, rows("control_chart"))


def _natural_order(name: str) -> str:
    """T2 before T10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
