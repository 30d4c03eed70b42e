"""To be written."""

from windvitals.tasks.analyses.sensors import SENSORS
from windvitals.tasks.engine.analysis import Analysis

NORTH = Analysis(
    module=__name__,
    description="To be written.",
    compute=lambda run, plan: None,
    needs=(SENSORS,),
    tables={},
)
