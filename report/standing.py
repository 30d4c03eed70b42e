"""How one site stands in its published tables: how far its data reaches, and a month's figures."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Literal

from windvitals.config.section import clock_in
from windvitals.report.attention import Attention, assess
from windvitals.report.frame import read_frame
from windvitals.report.period import STUB_HOURS, choose_period
from windvitals.report.published import Published, open_published
from windvitals.report.wording import day_name, month_name

Status = Literal["done", "set_aside", "failed"]


@dataclass(frozen=True)
class Reach:
    """How far a site's published records go."""

    name: str
    zone: str
    # The month that its own report is on, and the UTC end of its last record.
    month: date | None
    data_until: datetime | None
    set_aside: tuple[str, ...]
    # Of sources that match no file, which may be why data is late.
    unmatched: tuple[str, ...]

    def lacks_end_of(self, month: date) -> bool:
        """Whether the records end early. An export cut in another time zone may lack a day."""
        following = (month + timedelta(days=31)).replace(day=1)
        end = datetime(following.year, following.month, 1, tzinfo=clock_in(self.zone))
        until = self.data_until
        return until is None or end - until.replace(tzinfo=UTC) > timedelta(hours=STUB_HOURS)

    def lateness(self, due: date) -> str | None:
        """A sentence, if the month that is due is not all there."""
        if not self.lacks_end_of(due):
            return None
        if self.data_until is None:
            return f"It has no 10-minute records of {month_name(due)}, nor any before."
        last = (self.data_until - timedelta(seconds=1)).replace(tzinfo=UTC)
        day = day_name(last.astimezone(clock_in(self.zone)).date())
        late = f"Its data ends on {day}, before the end of {month_name(due)}."
        return " ".join([late, *self.unmatched])


@dataclass(frozen=True)
class Figures:
    """A site's columns of `portfolio_sites` for one month."""

    turbines: int | None = None
    rated_power_kw: float | None = None
    currency: str | None = None
    energy_kwh: float | None = None
    lost_kwh: float | None = None
    underperformance_kwh: float | None = None
    lost_value: float | None = None
    budget_kwh: float | None = None
    actual_kwh: float | None = None
    available_hours: float | None = None
    unavailable_hours: float | None = None
    coverage: float | None = None

    @property
    def all_lost_kwh(self) -> float:
        """To known causes and to confirmed underperformance, as far as they are known."""
        return (self.lost_kwh or 0) + (self.underperformance_kwh or 0)


@dataclass(frozen=True)
class Standing:
    """A site in a portfolio. `attention` is of `judged`: the month, or else the site's last."""

    name: str
    folder: Path
    status: Status
    message: str | None = None
    reach: Reach | None = None
    figures: Figures = field(default_factory=Figures)
    price_per_mwh: float | None = None
    attention: Attention | None = None
    judged: date | None = None


def read_reach(out: Path) -> Reach:
    """Of the results published in `out`."""
    with open_published(out) as published:
        [site], months = published.rows("site"), published.rows("months")
        last = max((row.month for row in months if row.recorded_hours), default=None)
        ends = published.rows("portfolio/last_record", month=last)
        set_aside, unmatched = (
            tuple(row.message for row in published.rows(f"portfolio/{query}"))
            for query in ("set_aside", "unmatched")
        )
    month = choose_period(months, None).month
    until = ends[0].data_until if ends else None
    return Reach(site.name, site.timezone, month, until, set_aside, unmatched)


def read_month(out: Path, month: date) -> tuple[Figures, float | None, Attention, date | None]:
    """The figures, price and findings that the site's own report gives, and the findings' month."""
    with open_published(out) as published:
        months = published.rows("months")
        stub = choose_period(months, None).stub
        recorded = (row.month for row in months if row.recorded_hours and row.month != stub)
        judged = max((one for one in recorded if one <= month), default=None)
        period = choose_period(months, judged)
        frame = read_frame(published, period)
        totals, site = frame.totals["month"], frame.site
        attention = assess(frame.findings, frame.ranking, totals, frame.notes, period)
        rated_kw = sum(turbine.rated_power_kw or 0 for turbine in frame.ranking)
        size = len(frame.ranking), rated_kw, (site.currency or "").strip().upper() or None
        if judged != month:
            return Figures(*size), site.price_per_mwh, attention, period.month
        weak_kwh = attention.underperformance_kwh
        lost_mwh = ((totals.lost_kwh or 0) + (weak_kwh or 0)) / 1000
        value = None if site.price_per_mwh is None else lost_mwh * site.price_per_mwh
        losses = totals.energy_kwh, totals.lost_kwh, weak_kwh, value
        [hours] = published.rows("portfolio/hours", month=month)
        time = hours.available_hours, hours.unavailable_hours, totals.coverage
        figures = Figures(*size, *losses, *_budget(published, month), *time)
        return figures, site.price_per_mwh, attention, month


def _budget(published: Published, month: date) -> tuple[float | None, float | None]:
    if "budget" not in (row.analysis for row in published.rows("analyses")):
        return None, None
    steps = {row.step: row.energy_kwh for row in published.rows("budget/month", month=month)}
    return steps.get("budget"), steps.get("actual")
