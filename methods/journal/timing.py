"""Whether a finding began or ended near an event."""

from datetime import date, timedelta

from windvitals.config.events import Event
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.together import FARM_SHARE
from windvitals.methods.findings.wording import day_text, month_text
from windvitals.methods.records.calendar import add_months

# An onset is found to about a week, and a journal is often as far off.
NEAR = timedelta(days=14)
# These are counted from labelled records, so their months are certain. Others may be a month off.
COUNTED_KINDS = ("downtime", "derating", "icing", "data_gap")
NOUNS = {"upgrade": "upgrade", "repair": "repair", "sensor": "sensor work", "note": "note"}


def concerns(event: Event, finding: Finding, farm_size: int) -> bool:
    """Whether it is about the finding's turbine; for the whole farm's, about most turbines."""
    if finding.turbine is not None:
        return event.is_about(finding.turbine)
    return not event.turbines or len(event.turbines) >= FARM_SHARE * farm_size


def days_from_onset(event: Event, finding: Finding) -> int | None:
    """The days between the work and the onset, or the first month; None if that is not near."""
    if finding.onset_date:
        days = _days_apart(event, finding.onset_date, finding.onset_date)
        return days if days <= NEAR.days else None
    return _days_from_month(event, finding, finding.first_month)


def days_from_end(event: Event, finding: Finding) -> int | None:
    """The same for the last month of a finding that is over, and began before the work ended."""
    if finding.ongoing or (finding.onset_date or finding.first_month) >= event.last_day:
        return None
    return _days_from_month(event, finding, finding.last_month)


def event_text(event: Event) -> str:
    """Such as "the repair 'new vane' of 5 Mar 2024"."""
    is_month = event.day.day == 1 and event.last_day == _month_end(event.day)
    when = month_text(event.day) if is_month else day_text(event.day)
    if not is_month and event.last_day > event.day:
        when += f" to {day_text(event.last_day)}"
    return f"the {NOUNS[event.kind]} '{event.name}' of {when}"


def _days_from_month(event: Event, finding: Finding, month: date) -> int | None:
    days = _days_apart(event, month, _month_end(month))
    return days if days <= (1 if finding.kind in COUNTED_KINDS else 31) else None


def _days_apart(event: Event, first: date, last: date) -> int:
    return max((first - event.last_day).days, (event.day - last).days, 0)


def _month_end(month: date) -> date:
    return add_months(month, 1) - timedelta(days=1)
