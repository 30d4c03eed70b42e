"""Prefect flows: the order of the steps."""

from windvitals.config.offline import switch_off_telemetry

switch_off_telemetry()
