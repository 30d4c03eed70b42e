"""Joins a finding's months to its series, so that each month's loss can be worked out again."""

import math
from dataclasses import dataclass, replace

from windvitals.methods.findings.finding import Finding, FindingMonth
from windvitals.methods.findings.series import SeriesMonth, gives_size


@dataclass(frozen=True)
class MonthWithSeries(FindingMonth, SeriesMonth):
    """A row of `finding_months` with the columns of `finding_series`."""


def with_shares(finding: Finding) -> Finding:
    """The finding with its series in its months, and the `share` that gives each month's loss.

        share = −ln(1 + lost_kwh / sized_on_kwh) / ln(1 + size)

    It differs from 1 in the month of the onset, in a drift, after a partial return, and under a
    further change. If the size does not come from the series, that has no weights or shares.
    """
    if not finding.series:
        return finding
    lost_kwh = {part.month: part.lost_kwh for part in finding.months}
    is_sized = gives_size(finding.series, finding.size_pct)

    def shared(month: SeriesMonth) -> SeriesMonth:
        if not is_sized:
            return replace(month, weight=math.nan, share=math.nan, sized_on_kwh=math.nan)
        if not (lost_kwh.get(month.month) and month.sized_on_kwh):
            return replace(month, share=0.0)
        level = -math.log1p(lost_kwh[month.month] / month.sized_on_kwh)
        return replace(month, share=level / math.log1p(finding.size_pct / 100))

    series = {month.month: shared(month) for month in finding.series}
    months = (
        MonthWithSeries(**vars(series.get(part.month, SeriesMonth(part.month))) | vars(part))
        for part in finding.months
    )
    return replace(finding, series=tuple(series.values()), months=tuple(months))
