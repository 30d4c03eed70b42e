"""Raises a fall that the turbines share."""

import pandas as pd

from windvitals.methods.findings.ageing import with_falls
from windvitals.methods.findings.finding import Finding
from windvitals.tasks.explaining.inquiry import Inquiry
from windvitals.warehouse.series import monthly_rows


def with_shared_falls(inquiry: Inquiry, findings: list[Finding]) -> list[Finding]:
    """From the published tables `ageing` and `farm_ageing`."""
    tables = ("results.ageing", "results.farm_ageing")
    ageing = pd.concat([monthly_rows(inquiry.run.warehouse, t) for t in tables], ignore_index=True)
    return with_falls(ageing, findings, inquiry.run.config.findings.min_change_pct)
