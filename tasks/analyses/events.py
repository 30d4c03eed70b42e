"""To be written."""

from windvitals.tasks.analyses.findings import FINDINGS
from windvitals.tasks.engine.analysis import Analysis

EVENTS = Analysis(
    module=__name__,
    description="To be written.",
    compute=lambda run, plan: None,
    needs=(FINDINGS,),
    tables={},
)
