"""Worker processes: their start, their end, and the Prefect context that a job brings them."""

import multiprocessing
import os
import signal
import ssl
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from prefect import flow
from prefect.context import FlowRunContext, SettingsContext, get_settings_context


def start_worker() -> None:
    """Leaves Ctrl-C to the flow's process, and ends with that process, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Prefect makes two clients for each task, and each would parse all root certificates again.
    ssl.create_default_context = cache(ssl.create_default_context)  # type: ignore[assignment]


@contextmanager
def travelling_light() -> Iterator[None]:
    """Jobs submitted in this block belong to the running flow, but cost less to send.

    Prefect sends the flow along, which makes a worker import every step of it, and takes its
    settings apart and validates them again for each job.
    """
    with ExitStack() as stack:
        settings = get_settings_context()
        stack.enter_context(_WholeSettings(profile=settings.profile, settings=settings.settings))
        if running := FlowRunContext.get():
            stack.enter_context(running.model_copy(update={"flow": _stand_in}))
        yield


class _WholeSettings(SettingsContext):
    def serialize(self, include_secrets: bool = True) -> dict[str, Any]:
        return {"profile": self.profile, "settings": self.settings}


@flow(name="windvitals")
def _stand_in() -> None:
    """Never run: a worker only needs some flow to hang its task on."""


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
