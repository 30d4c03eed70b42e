"""Notes that acknowledge a finding, for as long as it does not grow."""

import difflib
import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.events import Event
from windvitals.config.notes import Note
from windvitals.config.section import turbine_key
from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding
from windvitals.methods.journal.timing import COUNTED_KINDS, event_text
from windvitals.methods.records.calendar import add_months

# To have grown, a finding must be this many times its size at the note, and so many points more.
GROWTH_FACTOR = 1.5
GROWTH_POINTS = 2.0
# A fall of the index is judged on so many recent months, and must be so many standard errors.
RECENT_MONTHS = 3
GROWTH_SIGMAS = 3.0
# Late data may move the month in a finding's id by this much.
ID_MONTHS = 3
MAX_HINTS = 3


def acknowledging_notes(
    events: Sequence[Event], findings: Sequence[Finding]
) -> tuple[dict[str, Event], list[Note]]:
    """The latest note for each finding's id, and remarks on notes that acknowledge nothing."""
    by_key = {turbine_key(finding.finding_id): finding for finding in findings}
    chosen, remarks = {}, []
    for event in sorted(events, key=lambda event: event.day):
        for name in event.acknowledges:
            if finding := by_key.get(turbine_key(name)):
                chosen[finding.finding_id] = event
            elif finding := _successor(name, event, findings):
                chosen[finding.finding_id] = event
                message = (
                    f"The note '{event.name}' acknowledges '{name}', which is taken to be the "
                    f"finding {finding.finding_id}. Write that id in site.toml."
                )
                remarks.append(Note("note_finding", "info", message))
            else:
                remarks.append(_unknown(name, event, findings))
    return chosen, [*remarks, *_hints(events, [f for f in findings if f.finding_id not in chosen])]


def acknowledged(
    finding: Finding, note: Event, availability: pd.DataFrame, indices: Indices | None = None
) -> Finding:
    """The finding as acknowledged, or with a sentence on how it has grown since the note.

    Its size at the note is the largest of its months that were over by then, and at least of its
    first two, since the first may be only a part. `indices` are its turbine's.
    """
    known = max(add_months(note.last_day, -1), add_months(finding.first_month, 1))
    sizes = _monthly_sizes(finding, availability)
    then = max((size for month, size in sizes.items() if month <= known), default=math.nan)
    since = max((size for month, size in sizes.items() if month > known), default=math.nan)
    if not _has_grown(then, since) and indices and finding.kind == "underperformance":
        then, since = _sizes_by_index(finding, indices, known)
    if _has_grown(then, since):
        sentence = f"It has grown since {event_text(note)}, from {then:.1f} to {since:.1f} %."
        return replace(finding, evidence=f"{finding.evidence} {sentence}")
    evidence = f"{finding.evidence} It is acknowledged by {event_text(note)}."
    return replace(finding, evidence=evidence, acknowledged_by=note.name)


def _has_grown(then_pct: float, since_pct: float) -> bool:
    return since_pct > GROWTH_FACTOR * then_pct and since_pct > then_pct + GROWTH_POINTS


def _monthly_sizes(finding: Finding, availability: pd.DataFrame) -> dict[date, float]:
    """In per cent, without sign: a change's size, or a month's own share of energy or time."""
    sizes = {part.month: abs(part.size_pct) for part in finding.months}
    if finding.kind in COUNTED_KINDS:
        is_gap = finding.kind == "data_gap"
        if finding.turbine is not None:
            availability = availability[availability["turbine"] == finding.turbine]
        whole = availability.groupby("month")["period_hours" if is_gap else "potential_kwh"].sum()
        sizes = {
            part.month: 100 * (part.hours if is_gap else part.lost_kwh) / total
            for part in finding.months
            if (total := whole.get(pd.Timestamp(part.month), 0)) > 0
        }
    return {month: size for month, size in sizes.items() if math.isfinite(size)}


def _sizes_by_index(finding: Finding, indices: Indices, known: date) -> tuple[float, float]:
    """The loss up to the month `known` and lately, if the index has clearly fallen; else NaN.

    A step's months all carry one size, the mean so far, which hides that it has deepened.
    """
    series, month = indices.fleet, indices.month
    first, last, end = np.array([finding.first_month, finding.last_month, known], "datetime64[M]")
    during = series.known & (month > first) & (month <= last)
    then = np.flatnonzero(during & (month <= end))
    lately = np.flatnonzero(during & (month > end))[-RECENT_MONTHS:]
    if not then.size or not lately.size:
        return math.nan, math.nan
    fall = series.value[then].mean() - series.value[lately].mean()
    if fall < GROWTH_SIGMAS * series.scale[lately[-1]] * math.sqrt(1 / then.size + 1 / lately.size):
        return math.nan, math.nan
    earlier = series.known & (month < first)
    usual = series.value[earlier].mean() if earlier.any() else -math.log1p(finding.size_pct / 100)
    level = series.value[then].mean() - usual
    return -100 * math.expm1(level), -100 * math.expm1(level - fall)


def _successor(name: str, note: Event, findings: Sequence[Finding]) -> Finding | None:
    """The one finding that was there at the note, and whose id differs only by a nearby date."""
    stem, month = _parts(name)
    near = [
        f
        for f in findings
        if month
        and (own := _parts(f.finding_id))[0] == stem
        and own[1]
        and add_months(month, -ID_MONTHS) <= own[1] <= add_months(month, ID_MONTHS)
        and f.first_month <= month <= min(add_months(f.last_month, 1), note.last_day)
    ]
    return near[0] if len(near) == 1 else None


def _parts(finding_id: str) -> tuple[str, date | None]:
    """An id without the date at its end, and that date's month."""
    key = turbine_key(finding_id)
    match = re.fullmatch(r"(.*)/([12]\d{3})-(0[1-9]|1[0-2])(-\d\d)?", key)
    return (match[1], date(int(match[2]), int(match[3]), 1)) if match else (key, None)


def _unknown(name: str, note: Event, findings: Sequence[Finding]) -> Note:
    ids = {turbine_key(finding.finding_id): finding.finding_id for finding in findings}
    near = [ids[key] for key in difflib.get_close_matches(turbine_key(name), ids, MAX_HINTS, 0.5)]
    hint = f" The nearest ids are {', '.join(near)}." if near else ""
    message = (
        f"The note '{note.name}' acknowledges '{name}', which is no finding: the id is mistyped, "
        f"or the finding was withdrawn. Correct or remove it.{hint}"
    )
    return Note("note_finding", "warning", message)


def _hints(events: Sequence[Event], findings: Sequence[Finding]) -> Iterator[Note]:
    """A remark on a turbine must not hide its loss by accident, so a note has to name the id."""
    for note in (e for e in events if e.kind == "note" and e.turbines and not e.acknowledges):
        ids = [
            f.finding_id
            for f in findings
            if f.turbine and note.is_about(f.turbine) and f.kind != "improvement"
            if f.ongoing and f.first_month <= note.last_day
        ]
        if ids:
            message = (
                f"The note '{note.name}' acknowledges nothing. If it is meant to, add the line "
                f"acknowledges = {json.dumps(ids, ensure_ascii=False)}"
            )
            yield Note("note_finding", "info", message)
