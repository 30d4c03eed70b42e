"""The rows behind the report's frame: the first screen, the turbines and the notes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from windvitals.report.period import Period
from windvitals.report.published import Parameter, Published, Row


@dataclass(frozen=True)
class Frame:
    """The rows of sql/report.sql. Every template, a section's too, has them under these names."""

    site: Row
    period: Period
    # Both by span: the report's `month`, and the `year` that ends with it.
    totals: Mapping[str, Row]
    causes: Mapping[str, Sequence[Row]]
    year_before: Row
    # The turbines, weakest first.
    ranking: Sequence[Row]
    history: Sequence[Row]
    findings: Sequence[Row]
    notes: Sequence[Row]

    @property
    def turbines(self) -> list[Row]:
        """The turbines in the order of their names."""
        return sorted(self.ranking, key=lambda row: _natural_order(row.turbine))

    @property
    def months(self) -> list[date]:
        """Every month from the first with 10-minute results to the last, gaps included."""
        known = {row.month for row in self.history}
        if not known:
            return []
        first, last = min(known), max(known)
        months = (date(y, m, 1) for y in range(first.year, last.year + 1) for m in range(1, 13))
        return [month for month in months if first <= month <= last]

    @property
    def places(self) -> dict[str, int]:
        """Each turbine's number on the page. Links use it, since a name may be any text."""
        return {row.turbine: place for place, row in enumerate(self.turbines)}


def read_frame(published: Published, period: Period) -> Frame:
    """Only the monthly indices and the findings grow with the site's history."""

    def rows(query: str, **given: Parameter) -> list[Row]:
        return published.rows(query, **period.parameters | given)

    ranking = [turbine for turbine in rows("turbines") if turbine.is_due]
    names = {turbine.turbine for turbine in ranking}
    before = period.month and period.month.replace(year=period.month.year - 1)
    return Frame(
        site=rows("site")[0],
        period=period,
        totals={span: rows("totals", first=first)[0] for span, first in period.spans.items()},
        causes={span: rows("causes", first=first) for span, first in period.spans.items()},
        year_before=rows("totals", first=before, month=before)[0],
        ranking=ranking,
        history=[row for row in rows("history") if row.turbine in names],
        findings=rows("findings"),
        notes=rows("notes"),
    )


def _natural_order(name: str) -> str:
    """T2 before T10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
