"""Keeps the libraries from sending anything off the machine."""

import os


def switch_off_telemetry() -> None:
    """Call before importing Prefect or Great Expectations. Child processes inherit it."""
    os.environ["DO_NOT_TRACK"] = "1"
    os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
