"""Holds the findings against the journal: the work near them, and the notes on them."""

from collections.abc import Sequence
from datetime import date

from windvitals.config.findings import FindingSettings
from windvitals.config.notes import Note
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import History, turbine_indices
from windvitals.methods.journal.acknowledging import acknowledged, acknowledging_notes
from windvitals.methods.journal.coinciding import with_coinciding_loss
from windvitals.methods.journal.disturbed import beside_disturbed_wind
from windvitals.methods.journal.entries import Entry
from windvitals.methods.journal.timing import concerns
from windvitals.methods.journal.work import RENEWALS, beside_work


def beside_journal(
    findings: Sequence[Finding],
    history: History,
    entries: Sequence[Entry],
    settings: FindingSettings,
) -> tuple[list[Finding], list[Note]]:
    """The findings in the light of the history's events, and notes for `data_quality`."""
    events, found, notes = history.journal.events, list(findings), []
    if not events:
        return found, []
    indices = {own.turbine: own for own in turbine_indices(history)}
    by_name = {event.name: event for event in events}
    for entry in (entry for entry in entries if entry.turbine in indices):
        own = indices[entry.turbine]
        if abs(entry.wind_change_pct) > 0:
            found = with_coinciding_loss(found, own, entry.first_day, settings)
        elif entry.kind in RENEWALS:
            work, tied_on = by_name[entry.event], _next_tie(entry, entries)
            found, remarks = beside_disturbed_wind(found, own, work, settings, tied_on)
            notes += remarks
    size = len(history.turbines)
    found = [beside_work(f, [e for e in events if concerns(e, f, size)], entries) for f in found]
    chosen, remarks = acknowledging_notes(events, found)
    return [
        acknowledged(f, chosen[f.finding_id], history.availability, indices.get(f.turbine or ""))
        if f.finding_id in chosen
        else f
        for f in found
    ], notes + remarks


def _next_tie(work: Entry, entries: Sequence[Entry]) -> date:
    """The day from which the turbine's wind speed is next tied anew, if ever."""
    tied = (e for e in entries if e.turbine == work.turbine and abs(e.wind_change_pct) > 0)
    return min((e.first_day for e in tied if e.last_day >= work.first_day), default=date.max)
