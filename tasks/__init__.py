"""The steps of a run, joining the warehouse to the methods."""

from windvitals.config.offline import switch_off_telemetry
from windvitals.config.old_paths import keep_old_paths

switch_off_telemetry()
keep_old_paths()
