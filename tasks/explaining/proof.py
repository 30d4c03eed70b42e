"""The last step: stores every finding's evidence."""

from windvitals.methods.findings.exhibits import point_rows
from windvitals.methods.findings.finding import Finding
from windvitals.tasks.engine.analysis import per_site
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.explaining.inquiry import Inquiry

PROOF_TABLES = {"results.finding_exhibits": per_site, "results.finding_points": per_site}


def with_proof(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """Publishes the findings' exhibits."""
    for finding in findings:
        _store_exhibits(inquiry.tables, finding)
    return findings


def _store_exhibits(tables: Tables, finding: Finding) -> None:
    for place, exhibit in enumerate(finding.exhibits, start=1):
        key = {"finding_id": finding.finding_id, "exhibit": exhibit.key}
        texts = {n: getattr(exhibit, n) for n in ("title", "caption", "x_label", "y_label")}
        tables.add_rows("results.finding_exhibits", [texts], place=place, **key)
        tables.add_rows("results.finding_points", point_rows(exhibit), **key)
