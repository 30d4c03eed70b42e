"""To be written."""

from windvitals.methods.findings.finding import Finding
from windvitals.tasks.explaining.inquiry import Inquiry


def with_patterns(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    return findings
