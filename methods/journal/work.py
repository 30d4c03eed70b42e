"""What the work in the journal has to do with a finding."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta

from windvitals.config.events import Event
from windvitals.methods.findings.finding import Finding, unconfirmed
from windvitals.methods.findings.wording import period_text
from windvitals.methods.journal.entries import Entry
from windvitals.methods.journal.timing import days_from_end, days_from_onset, event_text
from windvitals.methods.records.calendar import add_months

RENEWALS = ("upgrade", "repair")
# The kinds of finding that compare power with the measured wind.
ON_THE_CURVE = ("underperformance", "improvement", "anemometer_shift")
# A repair that has had this many whole months to show has not ended the finding.
MONTHS_TO_SHOW = 2
EXPECTED = "Nothing: this is what the {kind} was for. Its before-and-after test gives the gain."
DECLARE_SENSOR = (
    "If the work moved the anemometer, enter a sensor event for that day too: the wind speed is "
    "then tied anew."
)
NOT_TIED = "The anemometer may have changed then, and there was too little to tie it to."


def beside_work(finding: Finding, events: Sequence[Event], entries: Sequence[Entry]) -> Finding:
    """The finding with the events near its onset and its end. All the `events` concern it."""
    entries = [entry for entry in entries if finding.turbine in (None, entry.turbine)]
    if finding.kind == "anemometer_shift":
        finding = _until_tied(finding, events, entries)
    cures = [event for event in events if _can_end(event, finding)]
    cure = _nearest(cures, finding, days_from_end)
    # A turbine stands for its repair, but no other finding begins with what ends it.
    starts = [event for event in events if event is not cure or finding.kind == "downtime"]
    if finding.kind != "icing" and (start := _nearest(starts, finding, days_from_onset)):
        finding = _begun_with(finding, start)
    if cure and cure.name != finding.event:
        finding = _with_sentence(finding, f"It ended around {event_text(cure)}.")
    elif repair := _outlasted(finding, events):
        finding = _with_sentence(finding, f"It has gone on after {event_text(repair)}.")
    if _rests_on_untied_wind(finding, events, entries):
        finding = unconfirmed(finding, NOT_TIED)
    return finding


def advised(finding: Finding, sentence: str) -> Finding:
    """With one more sentence of advice."""
    return replace(finding, advice=f"{finding.advice or ''} {sentence}".strip())


def _nearest(
    events: Sequence[Event], finding: Finding, days_from: Callable[[Event, Finding], int | None]
) -> Event | None:
    """Work comes before a note, and for a gain an upgrade or repair before all else."""
    near = [(event, days) for event in events if (days := days_from(event, finding)) is not None]
    is_gain = finding.kind == "improvement"
    near.sort(key=lambda n: (is_gain and n[0].kind not in RENEWALS, n[0].kind == "note", n[1]))
    return next((event for event, _ in near if not event.acknowledges), None)


def _can_end(event: Event, finding: Finding) -> bool:
    if finding.kind in ("anemometer_shift", "sensor_fault"):
        return event.kind in ("sensor", "repair")
    is_fault = finding.kind not in ("improvement", "icing")
    return is_fault and (event.kind in RENEWALS or (event.kind, finding.cause) == ("sensor", "yaw"))


def _begun_with(finding: Finding, event: Event) -> Finding:
    finding = _with_sentence(finding, f"It began around {event_text(event)}.")
    if event.kind in RENEWALS and finding.kind == "improvement":
        finding = replace(finding, advice=EXPECTED.format(kind=event.kind))
    elif event.kind in RENEWALS and finding.cause in ("anemometer", "unknown"):
        finding = advised(finding, DECLARE_SENSOR) if finding.kind in ON_THE_CURVE else finding
    return replace(finding, event=event.name)


def _outlasted(finding: Finding, events: Sequence[Event]) -> Event | None:
    """The latest repair during a loss that goes on."""
    if not finding.ongoing or finding.kind not in ("underperformance", "setting_change"):
        return None
    repairs = (
        event
        for event in events
        if event.kind == "repair"
        and event.name != finding.event
        and finding.first_month < event.day
        and add_months(event.last_day, MONTHS_TO_SHOW) <= finding.last_month
    )
    return max(repairs, key=lambda event: event.day, default=None)


def _until_tied(shift: Finding, events: Sequence[Event], entries: Sequence[Entry]) -> Finding:
    """A shifted anemometer is over once the wind is tied anew, even if the index hides that."""
    tied = {entry.event for entry in entries if abs(entry.wind_change_pct) > 0}
    for event in sorted((e for e in events if e.name in tied), key=lambda event: event.day):
        last = (event.last_day - timedelta(days=1)).replace(day=1)
        is_earlier = shift.detected_month < event.day.replace(day=1)
        if is_earlier and (last < shift.last_month or (shift.ongoing and last == shift.last_month)):
            was = period_text(shift.first_month, shift.last_month, shift.ongoing)
            return replace(
                shift,
                last_month=last,
                ongoing=False,
                evidence=shift.evidence.replace(was, period_text(shift.first_month, last), 1),
                months=tuple(part for part in shift.months if part.month <= last),
            )
    return shift


def _rests_on_untied_wind(
    finding: Finding, events: Sequence[Event], entries: Sequence[Entry]
) -> bool:
    untied = {entry.event for entry in entries if entry.tied_to == "nothing"}
    return finding.kind in ON_THE_CURVE and any(
        event.name in untied and days_from_onset(event, finding) is not None for event in events
    )


def _with_sentence(finding: Finding, sentence: str) -> Finding:
    return replace(finding, evidence=f"{finding.evidence} {sentence}")
