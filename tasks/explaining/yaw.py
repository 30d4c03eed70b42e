"""To be written."""

from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.vanes import vane_findings
from windvitals.tasks.explaining.inquiry import Inquiry


def with_yaw(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    run, fleet = inquiry.run, inquiry.history.fleet
    days = run.warehouse.frame("findings/queries/vane_days")
    return [*findings, *vane_findings(fleet, days, findings, run.config.findings.vane_jump_deg)]
