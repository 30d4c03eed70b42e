"""The steps of a run, joining the warehouse to the methods."""

from windvitals.config.offline import switch_off_telemetry

switch_off_telemetry()
