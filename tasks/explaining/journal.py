"""Holds the findings against the site's journal."""

from windvitals.methods.findings.finding import Finding
from windvitals.methods.journal.findings import beside_journal
from windvitals.tasks.analyses.journal import journal_entries
from windvitals.tasks.explaining.inquiry import Inquiry


def with_events(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Names the work near each finding, and applies the notes that acknowledge one."""
    entries, settings = journal_entries(inquiry.run, inquiry.plan), inquiry.run.config.findings
    findings, notes = beside_journal(findings, inquiry.history, entries, settings)
    inquiry.tables.note("journal", notes)
    return findings
