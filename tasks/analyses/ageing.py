"""To be written."""

from windvitals.tasks.analyses.fleet import FLEET
from windvitals.tasks.engine.analysis import Analysis

AGEING = Analysis(
    module=__name__,
    description="To be written.",
    compute=lambda run, plan: None,
    needs=(FLEET,),
    tables={},
)
