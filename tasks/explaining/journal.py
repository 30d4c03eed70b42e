"""Holds the findings against the site's journal: the work near them, and the notes on them."""

from functools import cache

from windvitals.methods.changes.indices import Indices
from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import turbine_indices
from windvitals.methods.journal.acknowledging import acknowledged, acknowledging_notes
from windvitals.methods.journal.coinciding import with_coinciding_loss
from windvitals.methods.journal.timing import concerns
from windvitals.methods.journal.work import beside_work
from windvitals.tasks.analyses.journal import journal_entries
from windvitals.tasks.explaining.inquiry import Inquiry


def with_events(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Also adds a loss that a new anemometer would hide."""
    run, history = inquiry.run, inquiry.history
    if not (events := run.config.events):
        return findings

    @cache
    def indices() -> dict[str | None, Indices]:
        return {own.turbine: own for own in turbine_indices(history)}

    entries = journal_entries(run, inquiry.plan)
    for entry in entries:
        if abs(entry.wind_change_pct) > 0 and (own := indices().get(entry.turbine)):
            findings = with_coinciding_loss(findings, own, entry.first_day, run.config.findings)
    size = len(inquiry.plan.fleet)
    findings = [
        beside_work(f, [event for event in events if concerns(event, f, size)], entries)
        for f in findings
    ]
    notes, remarks = acknowledging_notes(events, findings)
    inquiry.tables.note("journal", remarks)
    return [
        acknowledged(f, notes[f.finding_id], history.availability, indices().get(f.turbine))
        if f.finding_id in notes
        else f
        for f in findings
    ]
