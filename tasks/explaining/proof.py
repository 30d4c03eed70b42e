"""To be written."""

from windvitals.methods.findings.finding import Finding
from windvitals.tasks.explaining.inquiry import Inquiry


def with_proof(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    return findings
