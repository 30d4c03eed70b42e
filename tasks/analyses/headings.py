"""To be written."""

from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.engine.analysis import Analysis

HEADINGS = Analysis(
    module=__name__,
    description="To be written.",
    compute=lambda run, plan: None,
    needs=(FILTERS,),
    tables={},
)
