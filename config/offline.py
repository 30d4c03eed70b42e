"""What a process and its children know through the environment: no telemetry, and their server."""

import os

TEMPORARY_SERVER = "WINDVITALS_TEMPORARY_SERVER"


def switch_off_telemetry() -> None:
    """Call before importing Prefect or Great Expectations. Child processes inherit it."""
    os.environ["DO_NOT_TRACK"] = "1"
    os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
    os.environ["GX_ANALYTICS_ENABLED"] = "false"


def is_server_temporary() -> bool:
    """Whether the Prefect server was started for this command alone, and keeps nothing."""
    return bool(os.environ.get(TEMPORARY_SERVER))
