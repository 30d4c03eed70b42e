"""The charts on which a finding opens, from the published exhibits."""

import math
import re
import shlex
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

from windvitals.report.period import Period
from windvitals.report.published import Published, Row, by_turbine
from windvitals.report.wording import month_name, words

# So many findings have their charts in the report, the latest first. `explain` draws any.
MAX_CHARTED = 300
# Finer than a chart can show, even of an air pressure.
DIGITS = 5
# An axis in per cent spans at least this on each side of 0, so that noise looks like noise.
MIN_PERCENT = 3.0
# An axis of power starts at 0 if it goes below this share of its top, or a cap looks like a stop.
FROM_ZERO_SHARE = 0.7
EPOCH = date(1970, 1, 1)
CAUSES = {
    "pitch": "The blades' pitch",
    "rotor_speed": "The rotor speed",
    "power_limit": "A power limit",
    "yaw": "The nacelle stands askew to the wind",
    "time_of_day": "Something at certain hours",
    "sector": "Something in one wind sector",
    "heat": "Heat",
    "rotor": "The turbine itself, not its anemometer",
    "anemometer": "The anemometer",
    "unknown": "Not known",
}


@dataclass(frozen=True)
class Series:
    """One series of a chart. In a chart over days, `x` counts them from 1970."""

    name: str
    role: str
    style: str
    x: Sequence[float | None]
    y: Sequence[float | None]


@dataclass(frozen=True)
class Chart:
    """A figure of `parts.exhibits`. A series with the role `shaded` runs from each x to its y."""

    title: str
    caption: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    is_daily: bool = False
    onset: date | None = None
    # The name and first day of each of the journal's events.
    events: Sequence[tuple[str, date]] = ()

    @property
    def drawn(self) -> dict[str, Any]:
        """What exhibit.js needs."""
        lines = [s for s in self.series if s.role != "shaded"]
        shades = [s for s in self.series if s.role == "shaded"]
        return {
            "x_label": self.x_label,
            "y_label": self.y_label,
            "is_daily": self.is_daily,
            "onset": self.onset if self.is_daily else None,
            "events": self.events,
            "series": [vars(s) | {"x": _rounded(s.x), "y": _rounded(s.y)} for s in lines],
            "shaded": [pair for s in shades for pair in zip(s.x, s.y, strict=True)],
            "y_range": _y_range(lines, self.y_label),
        }


def report_charts(
    published: Published, findings: Sequence[Row], period: Period
) -> dict[str, list[Chart]]:
    """The charts of the latest findings, as far as the report's month could know them."""
    latest = sorted(findings, key=lambda f: (f.is_current, f.last_month), reverse=True)
    is_whole = period.is_latest and not any(finding.is_cut for finding in findings)
    return read_charts(published, latest[:MAX_CHARTED], None if is_whole else period.month)


def read_charts(
    published: Published, findings: Sequence[Row], month: date | None = None
) -> dict[str, list[Chart]]:
    """The charts of each finding that has any, by its id.

    With a `month`, charts over days end with it, and then lose their fits and their captions, which
    rest on the later days too. A finding that went on after it keeps no other chart.
    """
    by_id = {finding.finding_id: finding for finding in findings}
    until = month and (month + timedelta(days=31)).replace(day=1)
    rows = published.rows("evidence/series", findings=list(by_id), until=until)
    journal = published.rows("evidence/events", month=month or date.max)
    events: dict[str | None, list[tuple[str, date]]]
    events = {turbine: _events(own) for turbine, own in by_turbine(journal).items()}
    events[None] = _events([row for row in journal if row.is_site_wide])
    charts = defaultdict(list)
    for (finding_id, _), group in groupby(rows, lambda row: (row.finding_id, row.exhibit)):
        own, finding = list(group), by_id[finding_id]
        first, is_daily = own[0], any(row.is_daily for row in own)
        is_cut = month is not None and (finding.is_cut or any(row.is_cut for row in own))
        series = [
            Series(row.name, row.role, row.style, row.x, row.y)
            for row in own
            if row.x and not (is_cut and (row.role == "fit" or (len(row.x) == 1 and row.is_cut)))
        ]
        if series and (is_daily or not is_cut):
            caption = f"Up to the end of {month_name(month)}." if month and is_cut else None
            texts = first.title, caption or first.caption, first.x_label, first.y_label
            marks = _within(events.get(finding.turbine, []), series) if is_daily else []
            charts[finding_id].append(Chart(*texts, series, is_daily, finding.onset_date, marks))
    return dict(charts)


def cause_text(cause: str) -> str:
    """A finding's cause in words."""
    return CAUSES.get(cause, words(cause).capitalize())


def explain_command(finding_id: str) -> str:
    """The command that writes the finding's page, with the id quoted if a shell needs that."""
    quoted = shlex.quote(finding_id)
    # Windows knows double quotes only.
    if quoted != finding_id and re.fullmatch(r"[\w ./()#&,'-]+", finding_id):
        quoted = f'"{finding_id}"'
    return f"windvitals explain SITE {'-- ' * finding_id.startswith('-')}{quoted}"


def _events(journal: Sequence[Row]) -> list[tuple[str, date]]:
    return list(dict.fromkeys((row.event, row.first_day) for row in journal))


def _within(events: Sequence[tuple[str, date]], series: Sequence[Series]) -> list[tuple[str, date]]:
    days = [x for one in series for x in one.x if x is not None]
    return [(name, day) for name, day in events if min(days) <= (day - EPOCH).days <= max(days)]


def _rounded(values: Sequence[float | None]) -> list[float | None]:
    """Whole numbers as such, which saves two characters each."""
    known = (
        None if v is None or not math.isfinite(v) else float(f"{v:.{DIGITS}g}") for v in values
    )
    return [int(v) if v is not None and v.is_integer() else v for v in known]


def _y_range(series: Sequence[Series], label: str) -> list[float] | None:
    """None leaves it to the chart, which fills its height with whatever it is given."""
    values = [y for one in series for y in _rounded(one.y) if y is not None]
    if values and label.endswith("(%)") and min(values) <= MIN_PERCENT:
        low, high = min(*values, -MIN_PERCENT if min(values) < 0 else 0), max(*values, MIN_PERCENT)
    elif values and label.endswith("(kW)") and 0 < min(values) < FROM_ZERO_SHARE * max(values):
        low, high = 0, max(values)
    else:
        return None
    return [round(low - (high - low) / 15, 2), round(high + (high - low) / 15, 2)]
