"""Makes a finding's months, energy and sentence agree with its `onset_date`."""

import calendar
import math
from dataclasses import replace
from datetime import date

from windvitals.methods.findings.finding import Finding, FindingMonth
from windvitals.methods.findings.series import gives_size, stretch_of
from windvitals.methods.findings.wording import day_text, energy_text, month_text, period_text
from windvitals.methods.records.calendar import months_between


def dated(finding: Finding) -> Finding:
    """The finding with `first_month` the month of its onset, and an evidence that gives the day.

    A day cannot be the onset if the finding had been detected, or had counted hours, in an earlier
    month. It gives way to that of the daily figures, or to none.
    """
    daily = finding.daily_onset
    days = (finding.onset_date, daily.day if daily and daily.is_sharp else None)
    day = next((day for day in days if day and _can_begin(finding, day)), None)
    finding = replace(finding, onset_date=day)
    if day is None:
        return _said(finding, _undated(finding))
    moved = _from_day(finding, day)
    sentence = f"It began on {day_text(day)}"
    if daily and daily.day == day and daily.earliest < daily.latest:
        between = f"between {day_text(daily.earliest)} and {day_text(daily.latest)}"
        sentence = f"It began about {day_text(day)} ({between})"
    if moved.first_month < finding.first_month and _is_uncounted(moved):
        return _said(moved, f"{sentence}, and is counted from {month_text(finding.first_month)}.")
    return moved if day_text(day) in moved.evidence else _said(moved, f"{sentence}.")


def _can_begin(finding: Finding, day: date) -> bool:
    month = day.replace(day=1)
    counted = any(part.hours > 0 for part in finding.months if part.month < month)
    return month <= min(finding.detected_month, finding.last_month) and not counted


def _from_day(finding: Finding, day: date) -> Finding:
    """Without the months before that day, and with those from it to the former first month."""
    first = day.replace(day=1)
    if not finding.months:
        return replace(finding, first_month=first)
    opening = finding.months[0]
    blank = {name: 0 * getattr(opening, name) for name in ("lost_kwh", "hours", "unknown_hours")}
    size_pct = opening.size_pct if math.isnan(opening.hours) else math.nan
    added = [FindingMonth(m, size_pct, **blank) for m in months_between(first, opening.month)[:-1]]
    months = _resized(finding, [*added, *(m for m in finding.months if m.month >= first)], day)
    gone_kwh = sum(m.lost_kwh for m in finding.months if not math.isnan(m.lost_kwh))
    gone_kwh -= sum(m.lost_kwh for m in months if not math.isnan(m.lost_kwh))
    lost_kwh = finding.lost_kwh - gone_kwh
    evidence = finding.evidence.replace(
        f" {energy_text(finding.lost_kwh)}", f" {energy_text(lost_kwh)}", 1
    )
    if math.isnan(opening.hours):
        old, new = (
            period_text(month, finding.last_month, finding.ongoing)
            for month in (finding.first_month, first)
        )
        evidence = evidence.replace(old, new, 1)
    return replace(
        finding, first_month=first, months=tuple(months), lost_kwh=lost_kwh, evidence=evidence
    )


def _resized(finding: Finding, months: list[FindingMonth], day: date) -> list[FindingMonth]:
    """A step counts for the days from its onset in that month, and in full in the next."""
    stretch = stretch_of(finding.series)
    if not stretch or stretch.is_gradual or not gives_size(finding.series, finding.size_pct):
        return months
    arrived = next(month for month in finding.series if month.month == stretch.full)
    step_pct = 100 * (arrived.fitted_ratio / arrived.level_before - 1)
    # The size includes further steps, or another change came at once: the monthly fit stands.
    if not math.isclose(step_pct, finding.size_pct, abs_tol=1e-3):
        return months
    sized_on_kwh = {month.month: month.sized_on_kwh for month in finding.series}
    length = calendar.monthrange(day.year, day.month)[1]

    def resized(part: FindingMonth) -> FindingMonth:
        is_first = part is months[0]
        if part.month not in sized_on_kwh or not (is_first or part.month <= stretch.full):
            return part
        share = (length - day.day + 1) / length if is_first else 1
        factor = (1 + finding.size_pct / 100) ** -share - 1
        return replace(part, lost_kwh=sized_on_kwh[part.month] * factor)

    return [resized(part) for part in months]


def _is_uncounted(finding: Finding) -> bool:
    """Whether its first month adds nothing to hours or an energy that it does count."""
    return any(m.hours == 0 or (m.lost_kwh == 0 != finding.lost_kwh) for m in finding.months[:1])


def _undated(finding: Finding) -> str:
    """Why a change has no day. What has been there from the start says so itself."""
    stretch = stretch_of(finding.series)
    if stretch is None:
        return ""
    if stretch.is_gradual:
        return "A drift has no first day."
    return "The daily figures are too noisy to fix the day on which it began."


def _said(finding: Finding, sentence: str) -> Finding:
    return replace(finding, evidence=f"{finding.evidence} {sentence}".strip())
